package econboot.iv.coefficient;

import econboot.dependence.Ability;
import econboot.inference.Inversion;
import econboot.inference.Prepared;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.JackknifeCurve;
import econboot.iv.model.ReducedForm;
import econboot.linalg.Vectors;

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
    IvChecks.noOverflow(Math.pow(Vectors.norm(shift), 4) * model.rows());
    boolean single = shift.length == 1;
    JackknifeCurve curve =
        single
            ? JackknifeCurve.of(model, model.olsResiduals(), model.endogenous()[0])
            : JackknifeCurve.of(model, model.residuals(shift), new double[model.rows()]);
    double at = single ? shift[0] : 0;
    TestResult result =
        new TestResult()
            .add("AR", "normal", curve.statistic(at), NORMAL)
            .with(new Used(curve.isCrossFit(at)));
    return single ? result.preparedAs(new Sums(curve, ReducedForm.of(model))) : result;
  }

  private record Used(boolean crossFit) {}

  /** The test of one endogenous regressor at every null value. */
  public record Sums(JackknifeCurve curve, ReducedForm form) implements Prepared {
    @Override
    public Inversion under(String reference) {
      return form.inCoefficients(Inversion.of(curve::statistic, NORMAL, curve::below));
    }
  }

  private static void check(IvModel model) {
    IvChecks.endogenous(model);
    model
        .dependence()
        .require(
            Ability.EXCHANGE_ROWS,
            "The jackknife Anderson-Rubin test",
            "`leave_out_ar_test()` uses clusters.");
  }
}
