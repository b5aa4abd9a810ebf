package econboot.iv.model;

import econboot.data.Column;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;

/** The six Durbin-Wu-Hausman statistics: equation 2.5 of Doko Tchatoka (2014), for any g. */
public enum DwhStatistic {
  T2(0),
  T3(1),
  T4(2),
  DW1(3),
  DW2(4),
  DW3(5);

  private final int position;

  DwhStatistic(int position) {
    this.position = position;
  }

  /** This statistic among {@link #all} six. */
  public double among(double[] statistics) {
    return statistics[position];
  }

  /** All six, in order, for n rows of which m are left by the controls. */
  public static double[] all(Moments moments, int n, int m) {
    Matrix total = moments.total();
    double[] ols = moments.kClass(-1);
    double[] iv = moments.kClass(0);
    double[] gap = Vectors.minus(iv, ols);
    double olsSquares = total.quadraticForm(Moments.contrast(ols));
    double ivSquares = total.quadraticForm(Moments.contrast(iv));
    Matrix ivInverse = Moments.regressorBlock(moments.explained()).inverse();
    Matrix olsInverse = Moments.regressorBlock(total).inverse();
    // The difference of the two inverses, written as a product so that nothing cancels.
    Matrix delta = ivInverse.times(Moments.regressorBlock(moments.residual())).times(olsInverse);
    double distance = Vectors.dot(gap, delta.solve(gap));
    Matrix hausman = delta.scaled(ivSquares).plus(ivSquares - olsSquares, olsInverse);
    int g = gap.length;
    return new double[] {
      (m - 2 * g) * distance / (olsSquares - distance),
      (m - g) * distance / ivSquares,
      (m - g) * distance / olsSquares,
      n * Vectors.dot(gap, hausman.solve(gap)),
      n * distance / ivSquares,
      n * distance / olsSquares
    };
  }

  /** Refuses a model in which OLS and 2SLS cannot be compared. */
  public static void check(IvModel model) {
    IvChecks.endogenous(model);
    IvChecks.relevant(model);
    double smallest = Eigen.of(Moments.regressorBlock(model.moments().residual())).values()[0];
    if (smallest < IvChecks.CANCELLED) {
      throw new Refusal(
          "An exogeneity test needs first-stage residuals that are not collinear.",
          "The instruments reproduce a combination of "
              + Refusal.quote(Column.names(model.data().endogenous()))
              + ".",
          "Rewrite the model with that combination as a control.");
    }
    if (model.partialledRows() <= 2 * model.endogenousCount()) {
      throw new Refusal(
          "An exogeneity test needs more rows than controls and twice the endogenous regressors.",
          "The model has " + model.rows() + " rows.");
    }
    double[] statistics = all(model.moments(), model.rows(), model.partialledRows());
    // DW3 is n times the R-squared of the first-stage residuals for those of OLS.
    if (1 - DW3.among(statistics) / model.rows() < IvChecks.CANCELLED) {
      throw new Refusal(
          "An exogeneity test needs residuals in the control-function regression.",
          "The regressors and their first-stage residuals reproduce the response.",
          "Remove the instruments that are made from the response.");
    }
  }
}
