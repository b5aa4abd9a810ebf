package econboot.iv;

import econboot.inference.Inversion;
import econboot.inference.TestResult;
import econboot.iv.coefficient.AndersonRubin;
import econboot.iv.coefficient.ConditionalLikelihoodRatio;
import econboot.iv.coefficient.JackknifeAr;
import econboot.iv.coefficient.KleibergenK;
import econboot.iv.coefficient.LeaveOutAr;
import econboot.iv.coefficient.LeaveOutSubvector;
import econboot.iv.coefficient.LeaveOutT;
import econboot.iv.coefficient.RobustScore;
import econboot.iv.coefficient.SubvectorAr;
import econboot.iv.coefficient.WildAr;
import econboot.iv.wildt.WildT;
import econboot.iv.wildt.WildTwoStageT;
import econboot.iv.fit.Estimator;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.JackknifeCurve;
import econboot.iv.specification.DifferenceInJ;
import econboot.iv.specification.DurbinWuHausman;
import econboot.iv.specification.HansenJ;
import econboot.iv.specification.JackknifeJ;
import econboot.iv.specification.LeaveOutJ;
import econboot.iv.specification.Sargan;
import econboot.iv.specification.WildDwh;
import econboot.run.Refusal;
import econboot.edge.Values;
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
              ? WildAr.testWithSets(model, request.beta0(), request.law(), request.plan())
              : WildAr.test(
                  model, request.beta0(), request.scoreForm(), request.law(), request.plan());
      case K -> KleibergenK.test(model, request.beta0(), request.plan());
      case CLR ->
          request.withSets()
              ? ConditionalLikelihoodRatio.testWithSets(model, request.firstBeta0(), request.plan())
              : ConditionalLikelihoodRatio.test(model, request.firstBeta0(), request.plan());
      case JACKKNIFE_AR -> JackknifeAr.test(model, request.beta0());
      case WILD_K, WILD_CLR ->
          score(entry)
              .test(model, request.beta0(), request.scoreForm(), request.law(), request.plan());
      case WILD_K_CLASS ->
          kClass(model, request)
              .test(request.firstBeta0(), request.tails(), request.law(), request.plan());
      case SUBVECTOR_AR ->
          new SubvectorAr(model, request.position(model)).test(request.firstBeta0());
      case LEAVE_OUT_AR -> LeaveOutAr.test(model, request.beta0(), request.plan());
      case LEAVE_OUT_T ->
          request.in().has("parm")
              ? LeaveOutSubvector.of(model, request.position(model)).test(request.firstBeta0())
              : LeaveOutT.test(
                  model,
                  request.firstBeta0(),
                  request.estimator(Estimator.LEAVE_OUT),
                  request.isCorrected());
      case SARGAN_2SLS -> Sargan.test(model, Estimator.TSLS, request.plan());
      case SARGAN -> Sargan.test(model, request.estimator(Estimator.B2SLS), request.plan());
      case JACKKNIFE_J -> JackknifeJ.test(model, request.plan());
      case HANSEN -> HansenJ.test(model, request.law(), request.plan());
      case C -> DifferenceInJ.test(model, List.of(request.in().texts("suspect")), request.isRobust());
      case LEAVE_OUT_J -> LeaveOutJ.test(model, request.plan());
      case DWH -> DurbinWuHausman.test(model, request.resampled(), request.plan());
      case WILD_DWH -> WildDwh.test(model, request.law(), request.plan());
    };
  }

  /** The test at every null value, from what its result kept. */
  static Inversion inversion(Catalogue entry, Request saved) {
    Values in = saved.in();
    return switch (entry) {
      case WILD_T ->
          saved.isBootstrap()
              ? WildTwoStageT.inversion(saved.model(), saved.tails(), saved.law(), saved.plan())
              : wald(in);
      case AR -> AndersonRubin.inversion(saved.form(), in.text("reference"), in.numbers("draws"));
      case WILD_AR ->
          WildAr.inversion(saved.model(), saved.scoreForm(), saved.law(), saved.setPlan());
      case K ->
          saved.isBootstrap()
              ? KleibergenK.inversion(saved.model(), saved.plan())
              : KleibergenK.inversion(saved.form());
      case CLR ->
          saved.isBootstrap()
              ? ConditionalLikelihoodRatio.inversion(saved.model(), saved.plan())
              : ConditionalLikelihoodRatio.inversion(saved.form());
      case JACKKNIFE_AR -> JackknifeAr.inversion(in);
      case WILD_K, WILD_CLR ->
          score(entry).inversion(saved.model(), saved.scoreForm(), saved.law(), saved.setPlan());
      case WILD_K_CLASS ->
          saved.isBootstrap()
              ? kClass(saved.model(), saved).inversion(saved.tails(), saved.law(), saved.plan())
              : wald(in);
      case SUBVECTOR_AR -> {
        IvModel model = saved.model();
        yield new SubvectorAr(model, saved.position(model)).inversion(in.text("reference"));
      }
      case LEAVE_OUT_AR -> LeaveOutAr.inversion(in.group("curves"));
      case LEAVE_OUT_T ->
          in.has("curve.beta0")
              ? LeaveOutT.inversion(in.group("curve"))
              : LeaveOutSubvector.read(in.group("curve")).inversion();
      default -> throw new Refusal("The test \"" + entry + "\" gives no confidence set.");
    };
  }

  private static TestResult wildT(IvModel model, Request request) {
    TestResult result =
        WildTwoStageT.test(model, request.firstBeta0(), request.tails(), request.law(), request.plan());
    return request.withSets()
        ? result.invertedBy(
            TestResult.Kind.BOOTSTRAP,
            () -> WildTwoStageT.inversion(model, request.tails(), request.law(), request.plan()))
        : result;
  }

  private static RobustScore score(Catalogue entry) {
    return entry == Catalogue.WILD_K ? RobustScore.K : RobustScore.LR;
  }

  private static WildT kClass(IvModel model, Request request) {
    return new WildT(model, request.parameter(model), request.estimator(Estimator.TSLS));
  }

  private static Inversion wald(Values in) {
    return WildTwoStageT.wald(in.number("estimate"), in.number("standard_error"));
  }
}
