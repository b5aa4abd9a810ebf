package econboot.iv.coefficient;

import econboot.inference.ConfidenceSet;
import econboot.inference.Inversion;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.TestResult.Kind;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.LeaveOutMoment;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.ReducedForm;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.TallMatrix;
import econboot.run.Values;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;

/**
 * The {@link LeaveOutMoment} over its standard deviation, both taken at the null value. It needs no
 * strength of the instruments, and allows effects that differ between people.
 */
public final class LeaveOutTTest {
  private static final double ROUNDING = 1e-20;

  private LeaveOutTTest() {}

  /** Tests beta0 in a model without rows of leverage one. */
  public static TestResult test(IvModel model, double beta0, Estimator estimator) {
    IvChecks.oneEndogenous(model, "The leave-out t-test");
    IvChecks.nullValue(model, new double[] {beta0});
    LeaveOutMoment moment = LeaveOutMoment.of(model, estimator);
    double[] shift = model.shift(new double[] {beta0});
    double slope = moment.slope().get(0, 0);
    double offset = moment.offset()[0];
    Matrix variance =
        model
            .dependence()
            .variance(TallMatrix.of(moment.scores(shift)[0], moment.scoreSlopes()[0]));
    double[] u = model.residuals(shift);
    double deviation =
        variance.get(0, 0) > ROUNDING * Vectors.dot(u, u) / model.rows()
            ? Math.sqrt(variance.get(0, 0))
            : 0;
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
            .put("variance", ReducedForm.polynomial(variance))
            .put("beta0", beta0)
            .put("slope", model.shiftMap().get(0, 0));
    return result.invertedBy(Kind.ASYMPTOTIC, () -> inversion(curve));
  }

  /** The test at every null value, from the detail "curve" of its result. */
  public static Inversion inversion(Values curve) {
    PolynomialFunction moment = new PolynomialFunction(curve.numbers("moment"));
    double[] variance = curve.numbers("variance");
    return Inversion.of(
            at -> moment.value(at) / Math.sqrt(new PolynomialFunction(variance).value(at)),
            References.twoSidedNormal(),
            bound ->
                ConfidenceSet.wherePolynomialIsNegative(
                    moment
                        .multiply(moment)
                        .subtract(new PolynomialFunction(Vectors.scaled(variance, bound * bound)))
                        .getCoefficients()))
        .affine(curve.number("beta0"), curve.number("slope"));
  }
}
