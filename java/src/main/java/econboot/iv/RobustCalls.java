package econboot.iv;

import econboot.inference.Inversion;
import econboot.inference.TestResult;
import econboot.iv.coefficient.ClrTest;
import econboot.iv.coefficient.JackknifeArTest;
import econboot.iv.coefficient.KTest;
import econboot.iv.coefficient.WildArTest;
import econboot.iv.coefficient.WildTTest;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.iv.model.ReducedForm;
import econboot.iv.specification.HansenTest;
import econboot.iv.specification.WildDwhTest;
import econboot.iv.strength.Strength;
import econboot.resample.Plan;
import econboot.resample.Wild;
import econboot.run.Call;
import econboot.run.Values;
import java.util.function.Function;

/** R's calls of the tests that survive weak instruments, heteroskedasticity or clusters. */
public final class RobustCalls {
  /** Up to this many instruments, a search for the robust AR set takes milliseconds. */
  private static final int CHEAP_SEARCH = 50;

  private RobustCalls() {}

  /** {@link KTest}. */
  public static void kTest(Call call) {
    IvModel model = ModelCalls.read(call);
    ModelCalls.write(KTest.run(model, call.in().numbers("beta0"), plan(call)), call);
    writeExactSet(model, KTest::inversion, call);
  }

  /** Its confidence set or p-values. */
  public static void kSet(Call call) {
    (isBootstrap(call) ? KTest.inversion(model(call), plan(call)) : KTest.inversion(form(call)))
        .answer(call);
  }

  /** {@link ClrTest}. */
  public static void clrTest(Call call) {
    IvModel model = ModelCalls.read(call);
    IvChecks.endogenous(model);
    ModelCalls.write(ClrTest.run(model, call.in().number("beta0"), plan(call)), call);
    writeExactSet(model, ClrTest::inversion, call);
  }

  /** Its confidence set or p-values. */
  public static void clrSet(Call call) {
    (isBootstrap(call) ? ClrTest.inversion(model(call), plan(call)) : ClrTest.inversion(form(call)))
        .answer(call);
  }

  /** {@link JackknifeArTest}. */
  public static void jackknifeArTest(Call call) {
    IvModel model = ModelCalls.withoutLeverageOne(ModelCalls.read(call), call.out());
    TestResult result = JackknifeArTest.run(model, call.in().numbers("beta0"));
    ModelCalls.write(result, call);
    if (model.endogenousCount() == 1) {
      JackknifeArTest.inversion(result.details()).answer(call);
    }
  }

  /** Its confidence set or p-values. */
  public static void jackknifeArSet(Call call) {
    JackknifeArTest.inversion(call.in()).answer(call);
  }

  /** {@link WildTTest}. */
  public static void wildTTest(Call call) {
    IvModel model = ModelCalls.read(call);
    IvChecks.endogenous(model);
    ModelCalls.write(WildTTest.run(model, call.in().number("beta0"), law(call), plan(call)), call);
    if (plan(call).draws() == 0) {
      wald(call.out()).answer(call);
    }
  }

  /** Its confidence set or p-values. */
  public static void wildTSet(Call call) {
    (isBootstrap(call) ? WildTTest.inversion(model(call), law(call), plan(call)) : wald(call.in()))
        .answer(call);
  }

  /** {@link WildArTest}. */
  public static void wildArTest(Call call) {
    IvModel model = ModelCalls.read(call);
    Plan plan = plan(call);
    ModelCalls.write(WildArTest.run(model, call.in().numbers("beta0"), law(call), plan), call);
    if (plan.draws() == 0 && model.endogenousCount() == 1 && model.excludedRank() <= CHEAP_SEARCH) {
      WildArTest.inversion(model, law(call), plan).answer(call);
    }
  }

  /** Its confidence set or p-values. */
  public static void wildArSet(Call call) {
    Plan plan = isBootstrap(call) ? plan(call) : new Plan(0, 0);
    WildArTest.inversion(model(call), law(call), plan).answer(call);
  }

  /** {@link WildDwhTest}. */
  public static void wildDwhTest(Call call) {
    ModelCalls.write(WildDwhTest.run(ModelCalls.read(call), law(call), plan(call)), call);
  }

  /** {@link HansenTest}. */
  public static void hansenTest(Call call) {
    ModelCalls.write(HansenTest.run(ModelCalls.read(call), law(call), plan(call)), call);
  }

  /** {@link Strength}. */
  public static void strength(Call call) {
    Strength.write(ModelCalls.read(call), call.out());
  }

  /** Writes what an exact set needs and, if no bootstrap takes its place, the set itself. */
  private static void writeExactSet(
      IvModel model, Function<ReducedForm, Inversion> inversion, Call call) {
    if (model.endogenousCount() == 1) {
      ReducedForm form = ReducedForm.of(model);
      form.write(call.out().group("form"));
      if (plan(call).draws() == 0) {
        inversion.apply(form).answer(call);
      }
    }
  }

  private static Inversion wald(Values values) {
    return WildTTest.wald(values.number("estimate"), values.number("standard_error"));
  }

  private static boolean isBootstrap(Call call) {
    return call.in().text("reference").equals("bootstrap");
  }

  private static IvModel model(Call call) {
    return new IvModel(IvData.read(call.in().group("model")));
  }

  private static ReducedForm form(Call call) {
    return ReducedForm.read(call.in().group("form"));
  }

  private static Plan plan(Call call) {
    return Plan.read(call.in());
  }

  private static Wild.Law law(Call call) {
    return call.in().choice("wild_weights", Wild.Law.class);
  }
}
