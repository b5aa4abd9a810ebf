package econboot.iv.specification;

import econboot.data.Cells;
import econboot.data.Grouping;
import econboot.iv.fit.Hful;
import econboot.iv.model.EqualRows;
import econboot.iv.model.IvModel;
import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.SquaredProjection;
import econboot.resample.Batch;
import econboot.resample.Wild;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.Optional;

/**
 * The draws of {@link JackknifeJ} where the rows of Z repeat, for one endogenous regressor x. A
 * draw's residual is e w - c - d x, with c the same within a cell. So its second and fourth powers,
 * summed by cell, need only six signed sums of each cell, and those take one pass over the rows.
 *
 * <p>The rows of a cell share their row of Q, so a sum over it stands in the place of its first.
 *
 * <p>The jackknife J on the bail cases gains 1.6 times.
 */
final class JackknifeCells {
  private static final int FEW_ROWS = 5000;
  private static final int SMALL_CELL = 24;

  /** The powers of e and x in each signed sum, and then in each that no draw changes. */
  private static final int[][] SIGNED = {{1, 0}, {1, 1}, {1, 2}, {1, 3}, {3, 0}, {3, 1}};

  private static final int[][] FIXED = {
    {0, 0}, {0, 1}, {0, 2}, {0, 3}, {0, 4}, {2, 0}, {2, 1}, {2, 2}, {4, 0}
  };

  private final IvModel model;
  private final Hful hful;
  private final SquaredProjection squared;
  private final double[] residuals;
  private final int[] firstRows;
  private final Grouping.Members members;
  private final double[][] terms;

  /** As {@code [cell][sum]}. */
  private final double[][] fixed;

  /** Each lane's fit, and its K V. */
  record Drawn(Hful.Fit[] fits, double[] variances) {}

  private JackknifeCells(
      IvModel model, Hful hful, SquaredProjection squared, double[] residuals, Cells cells) {
    this.model = model;
    this.hful = hful;
    this.residuals = residuals;
    this.squared = squared;
    firstRows = cells.firstRows();
    members = Grouping.Members.of(cells.cellOf(), cells.count());
    Heap.require(20.0 * model.rows(), "the jackknife's sums by cell");
    double[][] ofE = powers(Vectors.select(residuals, members.rows()));
    double[][] ofX = powers(Vectors.select(model.endogenous()[0], members.rows()));
    terms = new double[SIGNED.length][];
    Arrays.setAll(terms, k -> Vectors.times(ofE[SIGNED[k][0]], ofX[SIGNED[k][1]]));
    int[] cellOf = Vectors.select(cells.cellOf(), members.rows());
    double[][] sums = new double[FIXED.length][];
    Arrays.setAll(
        sums,
        k ->
            Vectors.sumsBy(
                Vectors.times(ofE[FIXED[k][0]], ofX[FIXED[k][1]]), cellOf, cells.count()));
    fixed = new Matrix(sums, cells.count()).transpose().rows();
  }

  /** For the data's residuals, if the cells are large enough to save work. */
  static Optional<JackknifeCells> of(
      IvModel model, Hful hful, SquaredProjection squared, double[] residuals) {
    if (model.rows() < FEW_ROWS
        || model.endogenousCount() != 1
        || model.instruments().wholeBasis().isPresent()) {
      return Optional.empty();
    }
    return EqualRows.cells(model, model.rows() / SMALL_CELL)
        .map(cells -> new JackknifeCells(model, hful, squared, residuals, cells));
  }

  /** Beyond what the projections hold. */
  long doublesPerLane() {
    return (long) SIGNED.length * firstRows.length
        + model.rows() / Long.SIZE
        + squared.doublesPerLane();
  }

  Drawn compute(Batch batch) {
    double[][][] signed = signedSums(batch);
    Hful.Fit[] fits = fit(signed, batch.lanes());
    return new Drawn(fits, variances(signed, hful.coefficients(fits)));
  }

  /** As {@code [cell][sum][lane]}. */
  private double[][][] signedSums(Batch batch) {
    int lanes = batch.lanes();
    Lanes.Source signs = Wild.signsInOrder(members.rows(), batch);
    double[][] buffer = Lanes.allocate(Lanes.TILE_ROWS, lanes);
    double[][][] sums = new double[firstRows.length][][];
    for (int cell = 0; cell < sums.length; cell++) {
      sums[cell] = Lanes.allocate(SIGNED.length, lanes);
      int end = members.start()[cell + 1];
      for (int first = members.start()[cell]; first < end; first += buffer.length) {
        double[][] tile = Arrays.copyOf(buffer, Math.min(buffer.length, end - first));
        signs.fill(first, tile);
        Kernel.addProduct(sums[cell], Factor.rows(terms, first), tile, 0, lanes);
      }
    }
    return sums;
  }

  private Hful.Fit[] fit(double[][][] signed, int lanes) {
    Lanes.Sum<double[][]> inInstruments = model.instruments().coordinateSum(lanes);
    Lanes.Sum<double[][]> inControls = model.controls().coordinateSum(lanes);
    Lanes.Sum<double[][]> ownInControls = model.controls().coordinateSum(lanes);
    double[][] withX = Lanes.allocate(1, lanes);
    double[][] ownWithX = Lanes.allocate(1, lanes);
    double[][] row = Lanes.allocate(1, lanes);
    for (int cell = 0; cell < firstRows.length; cell++) {
      int first = firstRows[cell];
      double leverage = hful.leverages()[first];
      double[][] outcome = {signed[cell][0]};
      inInstruments.add(first, outcome);
      inControls.add(first, outcome);
      Lanes.scale(row[0], leverage, outcome[0], lanes);
      ownInControls.add(first, row);
      Lanes.addScaled(withX[0], 1, signed[cell][1], lanes);
      Lanes.addScaled(ownWithX[0], leverage, signed[cell][1], lanes);
    }
    return hful.fit(
        hful.squares(residuals, lanes),
        new Matrix(inInstruments.finish(), lanes),
        new Matrix(Vectors.concat(inControls.finish(), withX), lanes),
        new Matrix(Vectors.concat(ownInControls.finish(), ownWithX), lanes));
  }

  private double[] variances(double[][][] signed, Matrix coefficients) {
    int lanes = coefficients.width();
    int controls = model.controls().width();
    Lanes.Addend levels =
        model.controls().expansion(Arrays.copyOf(coefficients.rows(), controls), lanes);
    double[] slopes = coefficients.row(controls);
    Lanes.Sum<SquaredProjection.Terms> pairs = squared.open(lanes);
    double[][] row = Lanes.allocate(1, lanes);
    double[] own = new double[lanes];
    for (int cell = 0; cell < firstRows.length; cell++) {
      Workers.checkpoint();
      Lanes.clear(row);
      levels.addTo(firstRows[cell], row);
      sumPowers(row[0], own, slopes, signed[cell], fixed[cell], hful.leverages()[firstRows[cell]]);
      pairs.add(firstRows[cell], row);
    }
    double[] all = pairs.finish().diagonal(lanes);
    Arrays.setAll(all, lane -> JackknifeVariance.difference(all[lane], own[lane]));
    return all;
  }

  /** Replaces each c by the cell's sum of squares, and adds h^2 times its sum of fourth powers. */
  private static void sumPowers(
      double[] row,
      double[] own,
      double[] slopes,
      double[][] signed,
      double[] fixed,
      double leverage) {
    for (int lane = 0; lane < own.length; lane++) {
      double c = row[lane];
      double d = slopes[lane];
      double cc = c * c;
      double cd = c * d;
      double dd = d * d;
      double fit2 = cc * fixed[0] + 2 * cd * fixed[1] + dd * fixed[2];
      row[lane] = fixed[5] - 2 * (c * signed[0][lane] + d * signed[1][lane]) + fit2;
      double e3Fit = c * signed[4][lane] + d * signed[5][lane];
      double e2Fit2 = cc * fixed[5] + 2 * cd * fixed[6] + dd * fixed[7];
      double eFit3 =
          cc * (c * signed[0][lane] + 3 * d * signed[1][lane])
              + dd * (3 * c * signed[2][lane] + d * signed[3][lane]);
      double fit4 =
          cc * (cc * fixed[0] + 4 * cd * fixed[1] + 6 * dd * fixed[2])
              + dd * (4 * cd * fixed[3] + dd * fixed[4]);
      own[lane] += leverage * leverage * (fixed[8] - 4 * e3Fit + 6 * e2Fit2 - 4 * eFit3 + fit4);
    }
  }

  /** From the zeroth to the fourth. */
  private static double[][] powers(double[] vector) {
    double[][] out = new double[5][];
    out[0] = Vectors.filled(vector.length, 1);
    for (int k = 1; k < out.length; k++) {
      out[k] = Vectors.times(out[k - 1], vector);
    }
    return out;
  }
}
