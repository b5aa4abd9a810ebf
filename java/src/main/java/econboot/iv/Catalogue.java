package econboot.iv;

import static econboot.iv.Question.COEFFICIENT;
import static econboot.iv.Question.EXOGENEITY;
import static econboot.iv.Question.OVERIDENTIFICATION;
import static econboot.iv.Trait.CLUSTERS;
import static econboot.iv.Trait.HETEROSKEDASTICITY;
import static econboot.iv.Trait.INVERTS_MOMENTS;
import static econboot.iv.Trait.LEAVES_OUT;
import static econboot.iv.Trait.MANY_CONTROLS;
import static econboot.iv.Trait.MANY_INSTRUMENTS;
import static econboot.iv.Trait.NAMES_COLUMNS;
import static econboot.iv.Trait.ON_REQUEST;
import static econboot.iv.Trait.WEAK_INSTRUMENTS;

import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.inference.Prepared;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.coefficient.AndersonRubin;
import econboot.iv.coefficient.ConditionalLikelihoodRatio;
import econboot.iv.coefficient.JackknifeAr;
import econboot.iv.coefficient.KleibergenK;
import econboot.iv.coefficient.LeastAr;
import econboot.iv.coefficient.LeaveOutAr;
import econboot.iv.coefficient.LeaveOutSubvector;
import econboot.iv.coefficient.LeaveOutT;
import econboot.iv.coefficient.PretestT;
import econboot.iv.coefficient.RobustScore;
import econboot.iv.coefficient.SubvectorAr;
import econboot.iv.coefficient.WildAr;
import econboot.iv.fit.Estimator;
import econboot.iv.model.DwhStatistic;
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
import econboot.iv.wildt.FixedRegressorsT;
import econboot.iv.wildt.WildT;
import econboot.iv.wildt.WildWald;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Every test of a linear model, in the order of {@code size_check()}. R calls an entry as
 * "name_test" and its confidence set as "name_set"; saved results hold the latter, so names must
 * never change. {@code tools/build} copies the list to inst/catalogue.csv for R's printouts.
 */
@SuppressWarnings("ImmutableEnumChecker") // The lists and lambdas never change.
public enum Catalogue {
  WILD_T(COEFFICIENT, "Wild t", wildT(), HETEROSKEDASTICITY, CLUSTERS),
  PRETEST_T(COEFFICIENT, "t after a pretest", Method.of(Catalogue::pretestT)),
  AR(
      COEFFICIENT,
      "Anderson-Rubin",
      Method.of(
          (m, r) -> AndersonRubin.test(m, r.beta0(), r.estimator(Estimator.B2SLS), r.plan()),
          AndersonRubin.Sums.class),
      WEAK_INSTRUMENTS,
      MANY_INSTRUMENTS),
  WILD_AR(
      COEFFICIENT,
      "Robust Anderson-Rubin",
      Method.of(
          (m, r) -> WildAr.test(m, r.beta0(), r.options().scoreForm(), r.law(), r.plan()),
          WildAr.Sums.class),
      robust()),
  K(
      COEFFICIENT,
      "K",
      Method.of((m, r) -> KleibergenK.test(m, r.beta0(), r.plan()), KleibergenK.Sums.class),
      WEAK_INSTRUMENTS),
  CLR(
      COEFFICIENT,
      "CLR",
      Method.of(
          (m, r) -> ConditionalLikelihoodRatio.test(m, r.hypothesis().value(), r.plan()),
          ConditionalLikelihoodRatio.Sums.class),
      WEAK_INSTRUMENTS),
  JACKKNIFE_AR(
      COEFFICIENT,
      "Jackknife Anderson-Rubin",
      Method.of((m, r) -> JackknifeAr.test(m, r.beta0()), JackknifeAr.Sums.class)
          .after(JackknifeCurve::checkSize),
      WEAK_INSTRUMENTS,
      MANY_INSTRUMENTS,
      HETEROSKEDASTICITY,
      LEAVES_OUT),
  WILD_K(COEFFICIENT, "Robust K", score(RobustScore.K), robust(ON_REQUEST)),
  WILD_CLR(COEFFICIENT, "Robust CLR", score(RobustScore.LR), robust(ON_REQUEST)),
  WILD_K_CLASS(COEFFICIENT, "2SLS t", wildT(), HETEROSKEDASTICITY, CLUSTERS, NAMES_COLUMNS),
  WILD_WALD(
      COEFFICIENT,
      "Wild Wald",
      Method.of(
          (m, r) -> WildWald.test(m, r.hypothesis(), r.options().scores(), r.law(), r.plan())),
      HETEROSKEDASTICITY,
      CLUSTERS,
      NAMES_COLUMNS),
  SUBVECTOR_AR(
      COEFFICIENT,
      "Subvector Anderson-Rubin",
      Method.of((m, r) -> SubvectorAr.test(m, r.hypothesis()), SubvectorAr.class, LeastAr.class),
      WEAK_INSTRUMENTS,
      NAMES_COLUMNS),
  ROBUST_SUBVECTOR_AR(
      COEFFICIENT,
      "Robust subvector Anderson-Rubin",
      Method.of(
          (m, r) -> LeastAr.robust(m, r.hypothesis(), r.options().scoreForm()), LeastAr.class),
      robust(NAMES_COLUMNS)),
  LEAVE_OUT_AR(
      COEFFICIENT,
      "Leave-out Anderson-Rubin",
      Method.of((m, r) -> LeaveOutAr.test(m, r.beta0(), r.plan()), LeaveOutAr.Sums.class),
      leaveOut(WEAK_INSTRUMENTS)),
  LEAVE_OUT_T(
      COEFFICIENT,
      "Leave-out t",
      Method.of(Catalogue::leaveOutT, LeaveOutT.Sums.class, LeaveOutSubvector.Sums.class),
      leaveOut(WEAK_INSTRUMENTS)),
  SARGAN_2SLS(
      OVERIDENTIFICATION,
      "Sargan at 2SLS",
      Method.overidentified((m, r) -> Sargan.test(m, Estimator.TSLS, r.plan()))),
  SARGAN(
      OVERIDENTIFICATION,
      "Sargan",
      Method.overidentified((m, r) -> Sargan.test(m, r.estimator(Estimator.B2SLS), r.plan())),
      MANY_INSTRUMENTS),
  JACKKNIFE_J(
      OVERIDENTIFICATION,
      "Jackknife J",
      Method.overidentified((m, r) -> JackknifeJ.test(m, r.law(), r.plan())),
      MANY_INSTRUMENTS,
      HETEROSKEDASTICITY,
      LEAVES_OUT),
  HANSEN(
      OVERIDENTIFICATION,
      "Hansen J",
      Method.overidentified((m, r) -> HansenJ.test(m, r.law(), r.plan())),
      HETEROSKEDASTICITY,
      CLUSTERS,
      INVERTS_MOMENTS),
  C(
      OVERIDENTIFICATION,
      "C",
      Method.of(
          (m, r) ->
              DifferenceInJ.test(
                  m, List.of(r.options().suspect()), !r.options().vcov().equals("classical"))),
      HETEROSKEDASTICITY,
      CLUSTERS,
      INVERTS_MOMENTS,
      NAMES_COLUMNS),
  LEAVE_OUT_J(
      OVERIDENTIFICATION,
      "Leave-out J",
      Method.overidentified((m, r) -> LeaveOutJ.test(m, r.plan())),
      leaveOut()),
  DWH(
      EXOGENEITY,
      "Durbin-Wu-Hausman",
      Method.of((m, r) -> DurbinWuHausman.test(m, r.options().resampled(), r.plan())),
      WEAK_INSTRUMENTS),
  WILD_DWH(
      EXOGENEITY,
      "Robust Durbin-Wu-Hausman",
      Method.of((m, r) -> WildDwh.test(m, r.law(), r.plan())),
      WEAK_INSTRUMENTS,
      HETEROSKEDASTICITY,
      CLUSTERS);

  private final Question question;
  private final String label;
  private final Method method;

  private final List<Trait> traits;

  Catalogue(Question question, String label, Method method, Trait... traits) {
    this.method = method;
    this.question = question;
    this.label = label;
    this.traits = List.of(traits);
  }

  /** The entry with this name in R. */
  public static Optional<Catalogue> named(String name) {
    for (Catalogue entry : values()) {
      if (entry.toString().equals(name)) {
        return Optional.of(entry);
      }
    }
    return Optional.empty();
  }

  /** Runs the test; {@code onDropping} hears of a model that loses its rows of leverage one. */
  public TestResult test(IvModel model, Request request, Consumer<IvModel> onDropping) {
    method.check().accept(model);
    // A test that refuses the model's dependence should say so before any row is dropped.
    if (!has(LEAVES_OUT) || !suits(model.dependence())) {
      return method.test().apply(model, request);
    }
    IvModel usable = model.withoutLeverageOne();
    onDropping.accept(model);
    return method.test().apply(usable, request);
  }

  Method method() {
    return method;
  }

  /** What its null hypothesis is about. */
  public Question question() {
    return question;
  }

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }

  String label() {
    return label;
  }

  boolean has(Trait trait) {
    return traits.contains(trait);
  }

  boolean suits(Dependence dependence) {
    return dependence.can(Ability.EXCHANGE_ROWS)
        || (has(CLUSTERS) && (!has(LEAVES_OUT) || dependence.can(Ability.LEAVE_OUT_UNITS)));
  }

  private static Method wildT() {
    return Method.of(Catalogue::wildT, FixedRegressorsT.Sums.class, WildT.Sums.class);
  }

  private static TestResult wildT(IvModel model, Request request) {
    Request.Options options = request.options();
    if (model.endogenousCount() == 0 && request.beta0().length == 1) {
      return FixedRegressorsT.test(
          model,
          request.hypothesis(),
          options.scores(),
          options.tails(),
          request.law(),
          request.plan());
    }
    IvChecks.endogenous(model);
    options.scores().check(model);
    return new WildT(model, request.hypothesis(), request.estimator(Estimator.TSLS))
        .test(options.tails(), request.law(), request.plan());
  }

  private static Method score(RobustScore statistic) {
    return Method.of(
        (m, r) -> statistic.test(m, r.beta0(), r.options().scoreForm(), r.law(), r.plan()),
        RobustScore.Sums.class);
  }

  private static TestResult leaveOutT(IvModel model, Request request) {
    return request.beta0().length < model.endogenousCount()
        ? LeaveOutSubvector.test(model, request.hypothesis())
        : LeaveOutT.test(
            model,
            request.hypothesis().value(),
            request.estimator(Estimator.LEAVE_OUT),
            request.options().variance().equals("corrected"));
  }

  private static TestResult pretestT(IvModel model, Request request) {
    Request.Options options = request.options();
    Function<DwhStatistic, Reference> reference =
        pretest ->
            options.pretestReference().equals(Prepared.BOOTSTRAP)
                ? DurbinWuHausman.test(model, true, request.plan())
                    .row(pretest.name(), Prepared.BOOTSTRAP)
                    .distribution()
                : References.chiSquared(1);
    return PretestT.test(
            model,
            request.hypothesis().value(),
            List.of(options.pretest()),
            pretest -> reference.apply(pretest).critical(options.pretestAlpha()),
            request.plan())
        .get(0);
  }

  private static Trait[] robust(Trait... further) {
    return with(further, WEAK_INSTRUMENTS, HETEROSKEDASTICITY, CLUSTERS, INVERTS_MOMENTS);
  }

  private static Trait[] leaveOut(Trait... further) {
    return with(
        further,
        MANY_INSTRUMENTS,
        MANY_CONTROLS,
        HETEROSKEDASTICITY,
        CLUSTERS,
        LEAVES_OUT,
        ON_REQUEST);
  }

  private static Trait[] with(Trait[] further, Trait... shared) {
    Trait[] all = Arrays.copyOf(shared, shared.length + further.length);
    System.arraycopy(further, 0, all, shared.length, further.length);
    return all;
  }
}
