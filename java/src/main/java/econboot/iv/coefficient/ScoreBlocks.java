package econboot.iv.coefficient;

import econboot.dependence.Dependence;
import econboot.iv.draws.SignedSums;
import econboot.iv.fit.LeaveOutMoment;
import econboot.iv.model.IvModel;
import econboot.iv.model.ScoreForm;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.TallMatrix;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.Arrays;

/**
 * What the robust tests of Kleibergen (2005) need of a model. Y is the OLS residuals and the
 * endogenous regressors, each of length one, and Q an orthonormal basis of the excluded
 * instruments.
 *
 * @param sums Q'Y, a row for each column of Y
 * @param variance that of those rows, end to end
 * @param unit the length of the OLS residuals
 */
record ScoreBlocks(Matrix sums, Matrix variance, double unit) {
  static ScoreBlocks of(IvModel model, ScoreForm form) {
    double[][] basis = model.exogenous().excluded().basis();
    double[][] columns = columns(model);
    double[][] residuals = Vectors.map(columns, column -> form.residuals(model, column));
    return new ScoreBlocks(
        Dots.between(columns, basis),
        model.dependence().jointVariance(products(residuals, basis), basis, residuals),
        Vectors.norm(model.olsResiduals()));
  }

  /** The same for the moments of a leave-out estimator, one for each endogenous regressor. */
  static ScoreBlocks of(IvModel model, LeaveOutMoment moment) {
    double[][] columns = columns(model);
    double[][] scores =
        Arrays.stream(columns)
            .map(moment::scoresOf)
            .flatMap(Arrays::stream)
            .toArray(double[][]::new);
    return new ScoreBlocks(
        Dots.between(columns, moment.instruments()),
        model.dependence().variance(TallMatrix.of(scores)),
        Vectors.norm(model.olsResiduals()));
  }

  /** The wild draws of {@link #sums}: each entry's, in the order of {@link #variance}. */
  static double[][] draws(IvModel model, Wild.Law law, Plan plan) {
    double[][] basis = model.exogenous().excluded().basis();
    TallMatrix scores = products(columns(model), basis);
    if (plan.draws() == 0) {
      return new double[scores.width()][0];
    }
    Dependence units = model.dependence();
    return SignedSums.draws(
        scores.sumsBy(units.unitOf(), units.units()).rows(), Wild.of(law, units, plan), plan);
  }

  /** The combination of Y that is u at a shift, of length one. */
  double[] direction(double[] shift) {
    double[] contrast = Vectors.concat(new double[] {unit}, Vectors.scaled(shift, -1));
    return Vectors.scaled(contrast, 1 / Vectors.norm(contrast));
  }

  int instruments() {
    return sums.width();
  }

  /** The covariance of the moments of two combinations of Y. */
  Matrix covariance(double[] first, double[] second) {
    int size = instruments();
    Matrix out = new Matrix(size, size);
    for (int a = 0; a < first.length; a++) {
      for (int b = 0; b < second.length; b++) {
        double factor = first[a] * second[b];
        for (int r = 0; r < size; r++) {
          double[] sum = out.row(r);
          double[] source = variance.row(a * size + r);
          for (int c = 0; c < size; c++) {
            sum[c] += factor * source[b * size + c];
          }
        }
      }
    }
    return out;
  }

  private static double[][] columns(IvModel model) {
    double[] outcome = model.olsResiduals();
    return Vectors.prepend(Vectors.scaled(outcome, 1 / Vectors.norm(outcome)), model.endogenous());
  }

  private static TallMatrix products(double[][] columns, double[][] basis) {
    return new TallMatrix(
        columns[0].length,
        columns.length * basis.length,
        (first, tile) -> {
          for (int c = 0; c < columns.length; c++) {
            for (int k = 0; k < basis.length; k++) {
              for (int r = 0; r < tile.length; r++) {
                tile[r][c * basis.length + k] = columns[c][first + r] * basis[k][first + r];
              }
            }
          }
        });
  }
}
