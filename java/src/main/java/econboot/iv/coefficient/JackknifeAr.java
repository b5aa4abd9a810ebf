package econboot.iv.coefficient;

import econboot.inference.Inversion;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.TestResult.Kind;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.JackknifeCurve;
import econboot.iv.model.ReducedForm;
import econboot.edge.Values;

/**
 * The jackknife Anderson-Rubin test of Mikusheva and Sun (2022): u'C u over the root of its
 * cross-fit variance. Where that variance is not positive, the plain one takes its place: twice the
 * sum of P_ij^2 u_i^2 u_j^2, which is as valid under the null but costs power.
 */
public final class JackknifeAr {
  private static final Reference NORMAL = References.normal(0, 1);

  private JackknifeAr() {}

  /** Tests beta0 in a model without rows of leverage one. */
  public static TestResult test(IvModel model, double[] beta0) {
    check(model);
    IvChecks.nullValue(model, beta0);
    double[] shift = model.shift(beta0);
    boolean single = shift.length == 1;
    JackknifeCurve curve =
        single
            ? curve(model)
            : JackknifeCurve.of(model, model.residuals(shift), new double[model.rows()]);
    double at = single ? shift[0] : 0;
    TestResult result = new TestResult().add("AR", "normal", curve.statistic(at), NORMAL);
    result.details().put("cross_fit", curve.isCrossFit(at) ? 1 : 0);
    if (single) {
      curve.write(result.details().group("curve"));
      ReducedForm.of(model).write(result.details().group("form"));
      result.invertedBy(Kind.ASYMPTOTIC, () -> inversion(result.details()));
    }
    return result;
  }

  /** The test at every null value, from the details of its result for one endogenous regressor. */
  public static Inversion inversion(Values details) {
    JackknifeCurve curve = JackknifeCurve.read(details.group("curve"));
    return ReducedForm.read(details.group("form"))
        .inCoefficients(Inversion.of(curve::statistic, NORMAL, curve::below));
  }

  private static JackknifeCurve curve(IvModel model) {
    return JackknifeCurve.of(model, model.olsResiduals(), model.endogenous()[0]);
  }

  private static void check(IvModel model) {
    IvChecks.endogenous(model);
    IvChecks.unclustered(
        model, "The jackknife Anderson-Rubin test", "`leave_out_ar_test()` uses clusters.");
  }
}
