package econboot.iv;

import econboot.inference.Inversion;
import econboot.inference.TestResult;
import econboot.iv.coefficient.AndersonRubin;
import econboot.iv.coefficient.ClrTest;
import econboot.iv.coefficient.JackknifeArTest;
import econboot.iv.coefficient.KTest;
import econboot.iv.coefficient.LeaveOutArTest;
import econboot.iv.coefficient.LeaveOutSubvectorTest;
import econboot.iv.coefficient.LeaveOutTTest;
import econboot.iv.coefficient.RobustScoreTest;
import econboot.iv.coefficient.SubvectorArTest;
import econboot.iv.coefficient.WildArTest;
import econboot.iv.coefficient.WildKClassTest;
import econboot.iv.coefficient.WildTTest;
import econboot.iv.fit.Estimator;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.JackknifeCurve;
import econboot.iv.specification.CTest;
import econboot.iv.specification.DurbinWuHausman;
import econboot.iv.specification.HansenTest;
import econboot.iv.specification.JackknifeJ;
import econboot.iv.specification.LeaveOutJTest;
import econboot.iv.specification.Sargan;
import econboot.iv.specification.WildDwhTest;
import econboot.run.Refusal;
import econboot.run.Values;
import java.util.List;

/** How each entry of the {@link Catalogue} runs. */
final class Dispatch {
  private Dispatch() {}

  /** The refusals that come before the search for rows of leverage one. */
  static void check(Catalogue entry, IvModel model) {
    switch (entry) {
      case SARGAN_2SLS, SARGAN, JACKKNIFE_J, HANSEN, LEAVE_OUT_J -> IvChecks.overidentified(model);
      case JACKKNIFE_AR -> JackknifeCurve.checkSize(model);
      default -> {}
    }
  }

  static TestResult run(Catalogue entry, IvModel model, Request request) {
    return switch (entry) {
      case WILD_T -> wildT(model, request);
      case PRETEST_T -> request.pretestT(model);
      case AR ->
          AndersonRubin.test(
              model, request.beta0(), request.estimator(Estimator.B2SLS), request.plan());
      case WILD_AR ->
          request.withSets()
              ? WildArTest.testWithSets(model, request.beta0(), request.law(), request.plan())
              : WildArTest.test(
                  model, request.beta0(), request.scoreForm(), request.law(), request.plan());
      case K -> KTest.test(model, request.beta0(), request.plan());
      case CLR ->
          request.withSets()
              ? ClrTest.testWithSets(model, request.firstBeta0(), request.plan())
              : ClrTest.test(model, request.firstBeta0(), request.plan());
      case JACKKNIFE_AR -> JackknifeArTest.test(model, request.beta0());
      case WILD_K, WILD_CLR ->
          score(entry)
              .test(model, request.beta0(), request.scoreForm(), request.law(), request.plan());
      case WILD_K_CLASS ->
          kClass(model, request)
              .test(request.firstBeta0(), request.tails(), request.law(), request.plan());
      case SUBVECTOR_AR ->
          new SubvectorArTest(model, request.position(model)).test(request.firstBeta0());
      case LEAVE_OUT_AR -> LeaveOutArTest.test(model, request.beta0(), request.plan());
      case LEAVE_OUT_T ->
          request.in().has("parm")
              ? LeaveOutSubvectorTest.of(model, request.position(model)).test(request.firstBeta0())
              : LeaveOutTTest.test(
                  model,
                  request.firstBeta0(),
                  request.estimator(Estimator.LEAVE_OUT),
                  request.isCorrected());
      case SARGAN_2SLS -> Sargan.test(model, Estimator.TSLS, request.plan());
      case SARGAN -> Sargan.test(model, request.estimator(Estimator.B2SLS), request.plan());
      case JACKKNIFE_J -> JackknifeJ.test(model, request.plan());
      case HANSEN -> HansenTest.test(model, request.law(), request.plan());
      case C -> CTest.test(model, List.of(request.in().texts("suspect")), request.isRobust());
      case LEAVE_OUT_J -> LeaveOutJTest.test(model, request.plan());
      case DWH -> DurbinWuHausman.test(model, request.resampled(), request.plan());
      case WILD_DWH -> WildDwhTest.test(model, request.law(), request.plan());
    };
  }

  /** The test at every null value, from what its result kept. */
  static Inversion inversion(Catalogue entry, Request saved) {
    Values in = saved.in();
    return switch (entry) {
      case WILD_T ->
          saved.isBootstrap()
              ? WildTTest.inversion(saved.model(), saved.tails(), saved.law(), saved.plan())
              : wald(in);
      case AR -> AndersonRubin.inversion(saved.form(), in.text("reference"), in.numbers("draws"));
      case WILD_AR ->
          WildArTest.inversion(saved.model(), saved.scoreForm(), saved.law(), saved.setPlan());
      case K ->
          saved.isBootstrap()
              ? KTest.inversion(saved.model(), saved.plan())
              : KTest.inversion(saved.form());
      case CLR ->
          saved.isBootstrap()
              ? ClrTest.inversion(saved.model(), saved.plan())
              : ClrTest.inversion(saved.form());
      case JACKKNIFE_AR -> JackknifeArTest.inversion(in);
      case WILD_K, WILD_CLR ->
          score(entry).inversion(saved.model(), saved.scoreForm(), saved.law(), saved.setPlan());
      case WILD_K_CLASS ->
          saved.isBootstrap()
              ? kClass(saved.model(), saved).inversion(saved.tails(), saved.law(), saved.plan())
              : wald(in);
      case SUBVECTOR_AR -> {
        IvModel model = saved.model();
        yield new SubvectorArTest(model, saved.position(model)).inversion(in.text("reference"));
      }
      case LEAVE_OUT_AR -> LeaveOutArTest.inversion(in.group("curves"));
      case LEAVE_OUT_T ->
          in.has("curve.beta0")
              ? LeaveOutTTest.inversion(in.group("curve"))
              : LeaveOutSubvectorTest.read(in.group("curve")).inversion();
      default -> throw new Refusal("The test \"" + entry + "\" gives no confidence set.");
    };
  }

  private static TestResult wildT(IvModel model, Request request) {
    TestResult result =
        WildTTest.test(model, request.firstBeta0(), request.tails(), request.law(), request.plan());
    return request.withSets()
        ? result.invertedBy(
            TestResult.Kind.BOOTSTRAP,
            () -> WildTTest.inversion(model, request.tails(), request.law(), request.plan()))
        : result;
  }

  private static RobustScoreTest score(Catalogue entry) {
    return entry == Catalogue.WILD_K ? RobustScoreTest.K : RobustScoreTest.LR;
  }

  private static WildKClassTest kClass(IvModel model, Request request) {
    return new WildKClassTest(model, request.parameter(model), request.estimator(Estimator.TSLS));
  }

  private static Inversion wald(Values in) {
    return WildTTest.wald(in.number("estimate"), in.number("standard_error"));
  }
}
