package econboot.iv.strength;

import econboot.dependence.Dependence;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.iv.model.RobustMoments;
import econboot.iv.model.ScoreForm;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projections;
import econboot.run.Lazy;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * Tests of the rank of the first stage, robust or classical: those of Kleibergen and Paap (2006)
 * for all endogenous regressors together, and of Sanderson and Windmeijer (2016) for each.
 */
record RankStatistics(IvModel model, Lazy<RobustMoments> moments, boolean robust) {
  /** l - g + 1. */
  int degrees() {
    return model.excludedRank() - model.endogenousCount() + 1;
  }

  /** The score test that some combination of the regressors is not explained at all. */
  double kleibergenPaapLm() {
    return weakest(ScoreForm.SCORE);
  }

  /** The Wald test of the same, as an F. */
  double kleibergenPaapF() {
    return factor() * weakest(ScoreForm.WALD) / model.excludedRank();
  }

  /** For each regressor, the F of what 2SLS on the other regressors leaves of it. */
  double[] sandersonWindmeijer() {
    IvChecks.relevant(model);
    Matrix explained = Moments.regressorBlock(model.moments().explained());
    double[] out = new double[model.endogenousCount()];
    for (int c = 0; c < out.length; c++) {
      // That residual is the combination whose fit is orthogonal to the other regressors' fits.
      double[] residuals = combination(explained.solve(model.shiftMap().row(c)));
      out[c] =
          factor() * statistic(residuals, ScoreForm.WALD, UnaryOperator.identity()) / degrees();
    }
    return out;
  }

  /** For the canonical variate that is explained least, in the directions that the others leave. */
  private double weakest(ScoreForm form) {
    double[][] variates =
        Eigen.of(Moments.regressorBlock(model.moments().explained())).vectors().rows();
    UnaryOperator<Matrix> restrict =
        all -> {
          double[][] others =
              Vectors.map(
                  Arrays.copyOfRange(variates, 1, variates.length),
                  variate -> moments.get().sums(combination(variate)));
          return new Matrix(Projections.complement(others, all.height()), all.height());
        };
    return statistic(
        combination(variates[0]), form, variates.length == 1 ? UnaryOperator.identity() : restrict);
  }

  /** The test that the instruments explain nothing of x, in some of the directions given. */
  private double statistic(double[] x, ScoreForm form, UnaryOperator<Matrix> choose) {
    double[] residuals = form.residuals(model, x);
    if (!robust) {
      double[] fitted = model.instruments().fitted(x);
      return model.rows() * Vectors.dot(fitted, fitted) / Vectors.dot(residuals, residuals);
    }
    IvChecks.moreClustersThan(model, model.excludedRank(), "excluded instruments", "It");
    Matrix directions = choose.apply(Matrix.identity(model.excludedRank()));
    Matrix variance =
        model
            .dependence()
            .requireSemidefinite(directions.sandwich(moments.get().variance(residuals)));
    double noise = IvChecks.CANCELLED * IvChecks.CANCELLED * Vectors.dot(x, x);
    double value =
        RobustMoments.factorise(variance, noise)
            .inverseForm(directions.times(moments.get().sums(x)));
    if (Double.isNaN(value)) {
      throw new Refusal("The robust variance of the first stage is singular.");
    }
    return value;
  }

  private double[] combination(double[] weights) {
    return new Matrix(model.endogenous(), model.rows()).transposeTimes(weights);
  }

  private double factor() {
    Dependence dependence = robust ? model.dependence() : Dependence.none(model.rows());
    return dependence.firstStageFactor(model.instruments().rank());
  }
}
