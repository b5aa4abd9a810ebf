package econboot.iv.fit;

import econboot.iv.model.IvModel;
import econboot.linalg.Arrowhead;
import econboot.linalg.Eigen;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.run.Heap;
import java.util.Arrays;

/**
 * The HLIM and HFUL estimators of Hausman, Newey, Woutersen, Chao and Swanson (2012), for any
 * outcome on a fixed X. With C = P - diag(h), X is turned into the orthonormal basis in which X'C X
 * is diagonal, so each outcome costs a secular equation instead of an eigendecomposition.
 */
public final class Hful {
  private final IvModel model;
  private final double[] leverages;
  private final Matrix endogenousCoordinates;
  private final Eigen spectrum;
  private final boolean fuller;

  /** HFUL if {@code fuller}, else HLIM. No row of the model may have leverage one. */
  public Hful(IvModel model, boolean fuller) {
    this.model = model;
    this.fuller = fuller;
    Projection instruments = model.instruments();
    int size = model.regressors().rank();
    Heap.require(6.0 * size * size, "the jackknife on " + size + " regressors");
    leverages = instruments.leverages();
    endogenousCoordinates = instruments.coordinates(model.endogenous());
    Matrix projected = Matrix.identity(size);
    int controls = model.controls().rank();
    projected.setBlock(
        controls, controls, endogenousCoordinates.times(endogenousCoordinates.transpose()));
    spectrum = Eigen.of(projected.minus(model.regressors().gram(leverages)));
  }

  /**
   * The fit of one outcome v.
   *
   * @param alpha the a of (X'C X - a X'X) d = X'C v - a X'v
   * @param coefficients d, in the diagonalising basis
   * @param jackknifedSquares e'C e for the residuals e = v - X d
   */
  public record Fit(double alpha, double[] coefficients, double jackknifedSquares) {}

  /** The diagonal of P. */
  public double[] leverages() {
    return leverages;
  }

  /** The diagonalising basis, one vector to a row, in that of the model's regressors. */
  public Matrix rotation() {
    return spectrum.vectors();
  }

  /** The inverse of X'C X - a X'X. */
  Matrix bread(double alpha) {
    Matrix scaled = new Matrix(rotation().height(), rotation().width());
    for (int k = 0; k < scaled.height(); k++) {
      Lanes.scale(
          scaled.row(k), 1 / (spectrum.values()[k] - alpha), rotation().row(k), scaled.width());
    }
    return rotation().transposeTimes(scaled);
  }

  /** The fit of the model's OLS residuals, and so the estimate's distance from OLS. */
  public Fit fit() {
    return fit(model.olsResiduals(), Lanes.single(model.olsResiduals()), 1)[0];
  }

  /** The fits of outcomes, one in each lane, that differ from {@code magnitudes} by signs alone. */
  public Fit[] fit(double[] magnitudes, Lanes.Source outcomes, int lanes) {
    Lanes.Sum<double[][]> inInstruments = model.instruments().coordinateSum(lanes);
    Lanes.Sum<double[][]> inRegressors = model.regressors().coordinateSum(lanes);
    Lanes.Sum<double[][]> ownTerms = model.regressors().coordinateSum(lanes);
    Lanes.sweep(
        model.rows(),
        lanes,
        1,
        (first, tiles) -> {
          outcomes.fill(first, tiles[0]);
          inInstruments.add(first, tiles[0]);
          inRegressors.add(first, tiles[0]);
          Lanes.scaleRows(tiles[0], leverages, first, tiles[0], lanes);
          ownTerms.add(first, tiles[0]);
        });
    Matrix zv = new Matrix(inInstruments.finish(), lanes);
    Matrix xv = new Matrix(inRegressors.finish(), lanes);
    // P leaves the controls as they are.
    double[][] xpv =
        Vectors.concat(
            Arrays.copyOf(xv.rows(), model.controls().rank()),
            endogenousCoordinates.times(zv).rows());
    Matrix xcv =
        rotation().times(new Matrix(xpv, lanes).minus(new Matrix(ownTerms.finish(), lanes)));
    Matrix rotated = rotation().times(xv);
    double[] vpv = Lanes.dots(zv.rows(), zv.rows(), lanes);
    double vv = Vectors.dot(magnitudes, magnitudes);
    double own = Vectors.dot(Vectors.times(magnitudes, leverages), magnitudes);
    Fit[] fits = new Fit[lanes];
    for (int lane = 0; lane < lanes; lane++) {
      fits[lane] = solve(rotated.column(lane), xcv.column(lane), vv, vpv[lane] - own);
    }
    return fits;
  }

  private Fit solve(double[] xv, double[] xcv, double vv, double vcv) {
    double[] values = spectrum.values();
    double left = vv - Vectors.dot(xv, xv);
    double[] arm = new double[xv.length];
    for (int k = 0; k < arm.length; k++) {
      arm[k] = (xcv[k] - values[k] * xv[k]) / Math.sqrt(left);
    }
    double alpha =
        Arrowhead.smallestEigenvalue(jackknifedSquares(xv, xcv, vcv) / left, arm, values);
    if (fuller) {
      double correction = (1 - alpha) / model.rows();
      alpha = (alpha - correction) / (1 - correction);
    }
    double[] coefficients = new double[xv.length];
    for (int k = 0; k < arm.length; k++) {
      coefficients[k] = (xcv[k] - alpha * xv[k]) / (values[k] - alpha);
    }
    return new Fit(alpha, coefficients, jackknifedSquares(coefficients, xcv, vcv));
  }

  /** (v - X d)'C (v - X d). */
  private double jackknifedSquares(double[] d, double[] xcv, double vcv) {
    double sum = vcv;
    for (int k = 0; k < d.length; k++) {
      sum += d[k] * (spectrum.values()[k] * d[k] - 2 * xcv[k]);
    }
    return sum;
  }
}
