package econboot.iv.coefficient;

import econboot.inference.ConfidenceSet;
import econboot.inference.Inversion;
import econboot.inference.Prepared;
import econboot.inference.References;
import econboot.inference.Roots;
import econboot.inference.TestResult;
import econboot.iv.draws.LeaveOutDraws;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.LeaveOutMoment;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.ReducedForm;
import econboot.leaveout.LeaveOut;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Univariate;
import econboot.linalg.Vectors;
import econboot.projection.TallMatrix;
import java.util.Arrays;
import java.util.stream.Stream;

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
      result.withEstimate(model.coefficients(new double[] {offset / slope}));
    }
    double[] line = {offset - slope * shift[0], -slope};
    return result.preparedAs(
        new Sums(new Curve(line, variances, beta0, model.shiftMap().get(0, 0))));
  }

  /** The moment and its variances, as polynomials in the shift away from beta0. */
  public record Curve(double[] moment, double[][] variances, double beta0, double slope) {}

  /** The test at every null value. */
  public record Sums(Curve curve) implements Prepared {
    @Override
    public Inversion under(String reference) {
      return Inversion.of(this::statistic, References.twoSidedNormal(), this::within)
          .affine(curve.beta0, curve.slope);
    }

    private double statistic(double at) {
      return Univariate.value(curve.moment, at) / Math.sqrt(largest(curve.variances, at));
    }

    /** The union of each variance's own set. */
    private ConfidenceSet within(double bound) {
      double[] squared = Univariate.times(curve.moment, curve.moment);
      double[][] slack =
          Vectors.map(
              curve.variances,
              variance -> Univariate.plus(Vectors.scaled(variance, bound * bound), -1, squared));
      return ConfidenceSet.where(
          at -> largest(slack, at) > 0,
          Stream.of(slack).map(Roots::of).flatMapToDouble(Arrays::stream).toArray());
    }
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
        .mapToDouble(coefficients -> Univariate.value(coefficients, at))
        .max()
        .orElseThrow();
  }
}
