package econboot.iv;

import econboot.inference.TestResult;
import econboot.iv.coefficient.AndersonRubin;
import econboot.iv.coefficient.PretestT;
import econboot.iv.fit.Estimator;
import econboot.iv.model.DwhStatistic;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.iv.model.ReducedForm;
import econboot.iv.specification.DurbinWuHausman;
import econboot.iv.specification.JackknifeJ;
import econboot.iv.specification.Sargan;
import econboot.resample.Plan;
import econboot.run.Call;
import econboot.run.Values;
import java.util.List;

/** The calls behind the tests of the three papers on linear instrumental variables. */
public final class PaperCalls {
  private PaperCalls() {}

  /** {@code jackknife_j_test()}. */
  public static void jackknife(Call call) {
    IvModel whole = ModelCalls.read(call);
    JackknifeJ.check(whole);
    ModelCalls.write(
        JackknifeJ.test(ModelCalls.withoutLeverageOne(whole, call.out()), Plan.read(call.in())),
        call);
  }

  /** {@code sargan_test()}. */
  public static void sargan(Call call) {
    Values in = call.in();
    ModelCalls.write(
        Sargan.test(ModelCalls.read(call), in.choice("estimator", Estimator.class), Plan.read(in)),
        call);
  }

  /** {@code ar_test()} with the residual bootstrap. */
  public static void andersonRubin(Call call) {
    Values in = call.in();
    IvModel model = ModelCalls.read(call);
    TestResult result =
        AndersonRubin.test(
            model, in.numbers("beta0"), in.choice("estimator", Estimator.class), Plan.read(in));
    ModelCalls.write(result, call);
    if (model.endogenousCount() == 1) {
      ReducedForm form = ReducedForm.of(model);
      form.write(call.out().group("form"));
      AndersonRubin.inversion(form, result, Plan.read(in)).answer(call);
    }
  }

  /** Its confidence set or p-values. */
  public static void andersonRubinSet(Call call) {
    Values in = call.in();
    AndersonRubin.inversion(
            ReducedForm.read(in.group("form")), in.text("reference"), in.numbers("draws"))
        .answer(call);
  }

  /** {@code dwh_test()} with the residual bootstrap. */
  public static void durbinWuHausman(Call call) {
    Values in = call.in();
    ModelCalls.write(
        DurbinWuHausman.test(ModelCalls.read(call), in.flag("resampled"), Plan.read(in)), call);
  }

  /** {@code pretest_t_test()}. */
  public static void pretest(Call call) {
    Values in = call.in();
    IvModel model = ModelCalls.read(call);
    IvChecks.endogenous(model);
    List<DwhStatistic> pretest = List.of(in.choice("pretest", DwhStatistic.class));
    ModelCalls.write(
        PretestT.test(model, in.number("beta0"), pretest, in.number("pretest_alpha"), Plan.read(in))
            .get(0),
        call);
  }
}
