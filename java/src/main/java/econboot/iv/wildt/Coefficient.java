package econboot.iv.wildt;

import econboot.iv.draws.NullColumns;
import econboot.iv.draws.RestrictedModel;
import econboot.iv.fit.Estimator;
import econboot.iv.model.Moments;
import econboot.iv.model.Restriction;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * The combination under test and its k-class estimator, in a few numbers. Y is the OLS residuals;
 * then, if controls are part of the combination, the unit vector along their {@code dual} d; and
 * last the basis of the endogenous regressors. The controls' part is d'(y - E b).
 *
 * @param moments those of Y, in which that unit vector counts as a regressor and an instrument
 * @param restriction on the coefficients of all columns of Y but the first
 * @param freedom n - K
 * @param correction the small-sample factor of the variance
 */
record Coefficient(
    Moments moments,
    Restriction restriction,
    int endogenous,
    Estimator estimator,
    int freedom,
    double correction) {
  /**
   * The draws under one null value, as mixes of the {@link NullColumns#spanning} of Y.
   *
   * @param mixes that of the outcome, and then that of each endogenous regressor
   * @param centre the true value in the draws, as {@link Fit#estimate} counts it
   */
  record Null(double[][] mixes, double centre) {}

  /**
   * A fit of an outcome on the regressors V. Its scores are the residuals times d + ((1 - k) Mw + k
   * H) V influence.
   *
   * @param estimate the combination, less its value by OLS in the data
   * @param excess k - 1
   */
  record Fit(double estimate, double excess, double[] contrast, double[] influence) {}

  /** How many columns Y has. */
  int size() {
    return restriction.gradient().length + 1;
  }

  boolean hasControls() {
    return size() > endogenous + 1;
  }

  boolean isTwoStage() {
    return estimator == Estimator.TSLS;
  }

  /** The change in the combination that moves u by the length of the OLS residuals. */
  double unit() {
    return Math.sqrt(moments.total().get(0, 0)) * Vectors.norm(restriction.gradient());
  }

  /**
   * The other coefficients are estimated under the null, which gives u. Each regressor is regressed
   * on the instruments and u, as in {@link RestrictedModel}. The outcome is u* plus the regressors'
   * part: alone, u* would be all but collinear with them at a distant null value.
   */
  Null at(double beta0) {
    double[] shift = restriction.at(beta0);
    if (restriction.free().length > 0) {
      Moments free = restriction.moments(moments, beta0);
      shift =
          Vectors.minus(shift, restriction.free(), Vectors.scaled(free.kClass(excess(free)), -1));
    }
    double[] u = Moments.contrast(shift);
    double[][] mixes = new double[endogenous + 1][];
    mixes[0] = Arrays.copyOf(u, 2 * size());
    for (int c = 1; c <= endogenous; c++) {
      int column = size() - endogenous + c - 1;
      mixes[c] = Vectors.concat(Matrix.identity(size()).row(column), purged(u, column));
      mixes[0] = Vectors.plus(mixes[0], shift[column - 1], mixes[c]);
    }
    return new Null(mixes, Vectors.dot(ofEndogenous(restriction.gradient()), ofEndogenous(shift)));
  }

  /** From the moments of an outcome and the regressors, and their products with d. */
  Fit fit(Moments drawn, double[] withDual) {
    double excess = excess(drawn);
    Matrix equations = drawn.kClassProducts(excess);
    Matrix block = Moments.regressorBlock(equations);
    double[] shift = block.solve(Moments.outcomeColumn(equations));
    double[] slope = Vectors.minus(ofEndogenous(restriction.gradient()), ofEndogenous(withDual));
    return new Fit(
        withDual[0] + Vectors.dot(slope, shift),
        excess,
        Moments.contrast(shift),
        Vectors.concat(new double[1], block.solve(slope)));
  }

  /**
   * A column of Y less its regression on u, in the form that does not cancel if u is all but it.
   */
  private double[] purged(double[] u, int column) {
    double[] cross = moments.residual().times(u);
    double squares = Vectors.dot(u, cross);
    double[] out = Vectors.scaled(u, -cross[column] / squares);
    cross[column] = 0;
    out[column] = Vectors.dot(u, cross) / squares;
    return out;
  }

  private double[] ofEndogenous(double[] entries) {
    return Arrays.copyOfRange(entries, entries.length - endogenous, entries.length);
  }

  private double excess(Moments own) {
    return excess(estimator, own, freedom);
  }

  /** k - 1. */
  static double excess(Estimator estimator, Moments own, int freedom) {
    return estimator == Estimator.TSLS
        ? 0
        : own.limlExcess() - (estimator == Estimator.FULLER ? 1.0 / freedom : 0);
  }
}
