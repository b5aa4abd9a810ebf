package econboot.simulate;

import econboot.inference.TestResult;
import econboot.iv.Advice;
import econboot.iv.Catalogue;
import econboot.iv.Question;
import econboot.iv.Request;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.IvFit;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.strength.Strength;
import econboot.resample.Plan;
import econboot.run.Refusal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** A user's own design: each test meets data in which its null hypothesis is true. */
record SizeCheck(Lookalike lookalike, List<String> tests) implements Design {
  /** Stands for the tests that {@code iv_diagnose()} would advise for each data set. */
  private static final String ADVICE = "advice";

  /** The simulated design beside the real one. */
  record Description(
      double[] coefficient, double[] endogeneity, double[] realF, double[] simulatedF) {}

  /** What will be simulated; by default at HFUL's coefficients. */
  static Description describe(IvModel model, Optional<double[]> beta0) {
    IvChecks.endogenous(model);
    IvChecks.relevant(model);
    IvChecks.independentUnits(model.dependence(), "`size_check()`");
    double[] coefficients = beta0.orElseGet(() -> hful(model));
    Lookalike lookalike = new Lookalike(model, coefficients);
    return new Description(
        coefficients, lookalike.endogeneity(), Strength.partialF(model), lookalike.firstStageF());
  }

  /** Both data sets are drawn whichever tests run, so that the choice changes no rate. */
  @Override
  public void replicate(Noise noise, Plan plan, Findings findings) {
    IvModel endogenous = lookalike.endogenous(noise);
    IvModel exogenous = lookalike.exogenous(noise);
    Function<Question, IvModel> data =
        question -> question == Question.EXOGENEITY ? exogenous : endogenous;
    for (String name : tests) {
      if (name.equals(ADVICE)) {
        addAdvice(data, plan, findings);
      } else {
        Catalogue test = entry(name);
        findings.add(name, () -> run(test, data.apply(test.question()), findings.alpha(), plan));
      }
    }
  }

  /** A line for each question that gets a test to trust; of several coefficients, the first's. */
  private static void addAdvice(Function<Question, IvModel> data, Plan plan, Findings findings) {
    Map<IvModel, Advice> known = new HashMap<>();
    for (Question question : Question.values()) {
      IvModel model = data.apply(question);
      Advice advice = known.computeIfAbsent(model, Advice::of);
      Request request = Request.usual(model, findings.alpha(), plan);
      findings.addLines(
          ADVICE,
          () ->
              Stream.of(advice)
                  .filter(any -> advice.canTrust(question))
                  .flatMap(any -> advice.answer(question, request, whole -> {}).stream())
                  .map(given -> given.results().get(0).headlineRow())
                  .map(
                      row ->
                          new TestResult.Row(
                              question.toString(), "advised", row.value(), row.distribution()))
                  .toList());
    }
  }

  /** The estimator that stays consistent with many weak instruments and heteroskedasticity. */
  private static double[] hful(IvModel model) {
    return IvFit.ofEndogenous(model.withoutLeverageOne(), Estimator.HFUL, 1).coefficients();
  }

  /** Why a test does not apply to the real data; or nothing. */
  static String objection(String test, IvModel model, double alpha) {
    try {
      if (!test.equals(ADVICE)) {
        run(entry(test), model, alpha, new Plan(0, 0));
      }
      return "";
    } catch (Refusal refusal) {
      return refusal.getMessage();
    }
  }

  private static Catalogue entry(String name) {
    return Catalogue.named(name).orElseThrow();
  }

  /** With the defaults of its R function; a test of the coefficients tests that they are zero. */
  private static TestResult run(Catalogue test, IvModel model, double alpha, Plan plan) {
    return test.test(model, Request.usual(model, alpha, plan), whole -> {});
  }
}
