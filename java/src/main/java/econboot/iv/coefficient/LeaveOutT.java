package econboot.iv.coefficient;

import econboot.leaveout.LeaveOut;
import econboot.inference.ConfidenceSet;
import econboot.inference.Inversion;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.TestResult.Kind;
import econboot.iv.draws.LeaveOutDraws;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.LeaveOutMoment;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.ReducedForm;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.TallMatrix;
import econboot.edge.Values;
import java.util.Arrays;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;

/**
 * The {@link LeaveOutMoment} over its standard deviation, both taken at the null value. It needs no
 * strength of the instruments, and allows effects that differ between people.
 *
 * <p>The moment holds products of two units' errors, which enter the scores of both. So the squared
 * scores count their variance q twice. The corrected variance takes q off, but stays at least q.
 */
public final class LeaveOutT {
  private static final double ROUNDING = 1e-20;

  private LeaveOutT() {}

  /**
   * Tests beta0 in a model without rows of leverage one. Only the leave-out estimator's variance
   * can be corrected.
   */
  public static TestResult test(
      IvModel model, double beta0, Estimator estimator, boolean corrected) {
    IvChecks.oneEndogenous(model, "The leave-out t-test");
    IvChecks.nullValue(model, new double[] {beta0});
    LeaveOutMoment moment = LeaveOutMoment.of(model, estimator);
    double[] shift = model.shift(new double[] {beta0});
    double slope = moment.slope().get(0, 0);
    double offset = moment.offset()[0];
    Matrix scores =
        model
            .dependence()
            .variance(TallMatrix.of(moment.scores(shift)[0], moment.scoreSlopes()[0]));
    double[] u = model.residuals(shift);
    double[][] variances =
        corrected ? corrected(scores, model, u) : new double[][] {ReducedForm.polynomial(scores)};
    double variance = largest(variances, 0);
    double deviation =
        variance > ROUNDING * Vectors.dot(u, u) / model.rows() ? Math.sqrt(variance) : 0;
    TestResult result =
        new TestResult()
            .add(
                "t",
                "normal",
                (offset - slope * shift[0]) / deviation,
                References.twoSidedNormal());
    // The test stands even where the instruments say nothing, and no estimate exists.
    if (Math.abs(slope) > IvChecks.CANCELLED) {
      result.details().put("estimate", model.coefficients(new double[] {offset / slope}));
    }
    Values curve =
        result
            .details()
            .group("curve")
            .put("moment", offset - slope * shift[0], -slope)
            .putColumns("variances", variances)
            .put("beta0", beta0)
            .put("slope", model.shiftMap().get(0, 0));
    return result.invertedBy(Kind.ASYMPTOTIC, () -> inversion(curve));
  }

  /** The test at every null value, from the detail "curve" of its result. */
  public static Inversion inversion(Values curve) {
    PolynomialFunction moment = new PolynomialFunction(curve.numbers("moment"));
    double[][] variances = curve.columns("variances");
    return Inversion.of(
            at -> moment.value(at) / Math.sqrt(largest(variances, at)),
            References.twoSidedNormal(),
            bound -> within(bound, moment.multiply(moment), variances))
        .affine(curve.number("beta0"), curve.number("slope"));
  }

  /** The squared scores less q, and q: the mean square of v'A e when both take the same signs. */
  private static double[][] corrected(Matrix scores, IvModel model, double[] u) {
    LeaveOut matrix = model.exogenous().leaveOut();
    double[][] draws =
        LeaveOutDraws.triangles(
            model,
            LeaveOutDraws.FIXED,
            matrix.rescaledFirstStage(model.firstStageResiduals()[0]),
            matrix.rescaled(u),
            matrix.rescaled(model.endogenous()[0]));
    // The rest of the triangle's first column: v with u, and v with x.
    double[][] withV = {draws[1], draws[3]};
    Matrix twice = Dots.between(withV, withV).scaled(1.0 / withV[0].length);
    return new double[][] {
      ReducedForm.polynomial(scores.minus(twice)), ReducedForm.polynomial(twice)
    };
  }

  private static double largest(double[][] polynomials, double at) {
    return Arrays.stream(polynomials)
        .mapToDouble(coefficients -> new PolynomialFunction(coefficients).value(at))
        .max()
        .orElseThrow();
  }

  /** The union of each variance's own set. */
  private static ConfidenceSet within(
      double bound, PolynomialFunction squared, double[][] variances) {
    ConfidenceSet[] sets = new ConfidenceSet[variances.length];
    Arrays.setAll(
        sets,
        k ->
            ConfidenceSet.wherePolynomialIsNegative(
                squared
                    .subtract(new PolynomialFunction(Vectors.scaled(variances[k], bound * bound)))
                    .getCoefficients()));
    return ConfidenceSet.where(
        at -> Arrays.stream(sets).anyMatch(set -> set.contains(at)),
        Arrays.stream(sets)
            .flatMapToDouble(set -> DoubleStream.of(set.ends()))
            .filter(Double::isFinite)
            .toArray());
  }
}
