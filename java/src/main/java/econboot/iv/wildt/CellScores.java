package econboot.iv.wildt;

import econboot.iv.draws.DrawnForms;
import econboot.iv.draws.MomentBootstrap;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.WildStatistics;
import econboot.iv.model.EqualRows;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * The {@link SpanSums} of 2SLS for independent rows under signs, from sums by cell. Fits are equal
 * within a cell, and no sign changes a product of errors. So the products of two columns' residuals
 * sum, in a cell, to T - U U' + R R'. Here T holds the products of the errors, and U and R are the
 * reduced errors and residuals.
 *
 * <p>With {@link LaneFits} and {@link EqualRows}, the wild t on the bail cases gains 2.2 times.
 */
final class CellScores implements WildStatistics {
  private final EqualRows rows;
  private final double[][] errors;
  private final double[][] fixed;
  private final double[][][] products;
  private final int size;

  CellScores(EqualRows rows, NullColumns columns) {
    this.rows = rows;

    errors = columns.errors();
    size = errors.length;
    fixed = Vectors.map(columns.fixed(), rows::reduce);
    products = new double[size][size][];
    for (int b = 0; b < size; b++) {
      for (int d = 0; d <= b; d++) {
        products[b][d] =
            Vectors.sumsBy(
                Vectors.times(errors[b], errors[d]), rows.cells().cellOf(), rows.cells().count());
      }
    }
  }

  @Override
  public int count() {
    return DrawnForms.length(size) + DrawnForms.length(size * (size - 1));
  }

  @Override
  public long doublesPerLane() {
    long projections = rows.instruments().doublesPerLane() + rows.controls().doublesPerLane();
    return size * (rows.cells().count() + 2 * (projections + Lanes.TILE_ROWS));
  }

  @Override
  public IntFunction<double[]> compute(Lanes.Source signs, int lanes) {
    double[][][] sums = reducedErrors(signs, lanes);
    Lanes.Visitor source =
        (first, tiles) -> {
          for (int c = 0; c < size; c++) {
            for (int r = 0; r < tiles[c].length; r++) {
              System.arraycopy(sums[c][first + r], 0, tiles[c][r], 0, lanes);
            }
          }
          MomentBootstrap.addFixed(fixed, first, tiles, size - fixed.length);
        };
    LaneFits fits = new LaneFits(rows.controls(), rows.instruments(), source, size, lanes);
    Variance variance = new Variance(lanes);
    Lanes.sweep(
        rows.cells().count(),
        lanes,
        2 * size,
        (first, tiles) -> {
          source.visit(first, tiles);
          fits.split(first, tiles);
          for (int r = 0; r < tiles[0].length; r++) {
            variance.add(first + r, sums, tiles, r);
          }
        });
    IntFunction<Matrix> found = DrawnForms.ofPairs(variance.totals, size - 1, size);
    return lane -> DrawnForms.pack(fits.explained(lane), found.apply(lane));
  }

  /** The only pass over all the rows. */
  private double[][][] reducedErrors(Lanes.Source signs, int lanes) {
    int[] cellOf = rows.cells().cellOf();
    double[][][] sums = new double[size][][];
    Arrays.setAll(sums, c -> Lanes.allocate(rows.cells().count(), lanes));
    Lanes.sweep(
        cellOf.length,
        lanes,
        1,
        (first, tiles) -> {
          signs.fill(first, tiles[0]);
          for (int r = 0; r < tiles[0].length; r++) {
            int cell = cellOf[first + r];
            for (int c = 0; c < size; c++) {
              double error = errors[c][first + r] / rows.roots()[cell];
              Lanes.addScaled(sums[c][cell], error, tiles[0][r], lanes);
            }
          }
        });
    return sums;
  }

  /** For regressors a and e and columns b and d, the sum of their scores' products in each lane. */
  private final class Variance {
    private final int lanes;
    private final double[][] ofFits;
    private final double[][] ofResiduals;
    private final double[][] totals;
    private final double[] scratch;

    Variance(int lanes) {
      this.lanes = lanes;
      ofFits = Lanes.allocate(DrawnForms.length(size - 1), lanes);
      ofResiduals = Lanes.allocate(DrawnForms.length(size), lanes);
      totals = Lanes.allocate(ofFits.length * ofResiduals.length, lanes);
      scratch = Lanes.allocate(1, lanes)[0];
    }

    void add(int cell, double[][][] sums, double[][][] tiles, int r) {
      double share = 1 / (rows.roots()[cell] * rows.roots()[cell]);
      for (int b = 0; b < size; b++) {
        for (int d = 0; d <= b; d++) {
          double[] within = ofResiduals[DrawnForms.at(b, d)];
          Arrays.fill(within, products[b][d][cell]);
          Lanes.addProducts(within, tiles[b][r], tiles[d][r], lanes);
          Lanes.multiply(scratch, sums[b][cell], sums[d][cell], lanes);
          Lanes.addScaled(within, -1, scratch, lanes);
          if (d > 0) {
            double[] fitted = ofFits[DrawnForms.at(b - 1, d - 1)];
            Lanes.multiply(fitted, tiles[size + b][r], tiles[size + d][r], lanes);
            Lanes.scale(fitted, share, fitted, lanes);
          }
        }
      }
      for (int k = 0; k < totals.length; k++) {
        Lanes.addProducts(
            totals[k], ofFits[k / ofResiduals.length], ofResiduals[k % ofResiduals.length], lanes);
      }
    }
  }
}
