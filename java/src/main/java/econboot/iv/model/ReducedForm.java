package econboot.iv.model;

import econboot.inference.ConfidenceSet;
import econboot.inference.Inversion;
import econboot.inference.Roots;
import econboot.inference.Verdict;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;

/**
 * All that a homoskedastic test needs of a model with one endogenous regressor. It is small, so a
 * result can keep it for confidence sets.
 *
 * @param instruments l
 * @param freedom m - l
 * @param ols the coefficient at a shift of zero
 * @param slope its change for a unit of shift
 */
public record ReducedForm(
    Matrix explained, Matrix residual, int instruments, int freedom, double ols, double slope) {
  public static ReducedForm of(IvModel model) {
    return new ReducedForm(
        model.moments().explained(),
        model.moments().residual(),
        model.excludedRank(),
        model.residualDegrees(),
        model.coefficients(new double[1])[0],
        model.shiftMap().get(0, 0));
  }

  /** The two matrices together. */
  public Moments moments() {
    return new Moments(explained, residual);
  }

  /** The quadratic form of (1, -shift) in a symmetric matrix, as a polynomial in the shift. */
  public static double[] polynomial(Matrix form) {
    return new double[] {form.get(0, 0), -2 * form.get(0, 1), form.get(1, 1)};
  }

  /** The Anderson-Rubin statistic at a shift. */
  public double andersonRubin(double shift) {
    double[] at = {shift};
    return freedom * moments().explainedAt(at) / moments().residualAt(at);
  }

  /** The shifts at which the Anderson-Rubin statistic is below a bound. */
  public ConfidenceSet andersonRubinBelow(double bound) {
    return ConfidenceSet.wherePolynomialIsNegative(
        polynomial(explained.plus(-bound / freedom, residual)));
  }

  /** The combination of the outcome and the regressor that is x less its regression on u. */
  public double[] purged(double shift) {
    double[] contrast = {1, -shift};
    double[] cross = residual.times(contrast);
    return Vectors.scaled(new double[] {-cross[1], cross[0]}, 1 / Vectors.dot(contrast, cross));
  }

  /** A test of the shift as one of the coefficient. */
  public Inversion inCoefficients(Inversion inShifts) {
    return inShifts.affine(ols, slope);
  }

  /**
   * Inverts a test of the shift by a search about 2SLS. Narrow pieces and gaps lie where the
   * Anderson-Rubin statistic is smallest or largest, so those shifts and some about them are
   * anchors.
   */
  public Inversion search(DoubleFunction<Verdict> test, double... furtherAnchors) {
    double variance = residual.get(1, 1) / freedom;
    // Adding the first stage's variance keeps both finite when the instruments explain nothing.
    double strength = explained.get(1, 1) + variance;
    double[] estimate = {explained.get(0, 1) / strength};
    double squares = moments().explainedAt(estimate) + moments().residualAt(estimate);
    double scale = Math.sqrt(squares / (freedom + instruments) / strength);
    DoubleStream.Builder anchors = DoubleStream.builder();
    for (double turn : Vectors.concat(Roots.of(score()), furtherAnchors)) {
      anchors.add(turn);
      for (int halvings = 1; halvings <= 6; halvings++) {
        double step = Math.scalb(turn - estimate[0], -halvings);
        anchors.add(turn - step).add(turn + step);
      }
    }
    return inCoefficients(Inversion.bySearch(test, estimate[0], scale, anchors.build().toArray()));
  }

  /** u'P times {@link #purged} x, times u'M u: a quadratic that is zero where AR turns. */
  public double[] score() {
    return polynomial(symmetric(explained.times(turn())));
  }

  /** Takes (1, -shift) to {@link #purged} times u'M u. */
  public Matrix turn() {
    return new Matrix(new double[][] {{0, -1}, {1, 0}}, 2).times(residual);
  }

  private static Matrix symmetric(Matrix matrix) {
    return matrix.plus(matrix.transpose()).scaled(0.5);
  }
}
