package econboot.iv;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.inference.TestResult;
import econboot.iv.coefficient.LeaveOutSubvector;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvModel;
import econboot.resample.Plan;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class AdviceTest {
  @ParameterizedTest
  @CsvSource({
    "1, 4, 0, false, true, 200, 0.01, 50, 60, 2sls wild_clr hansen",
    "1, 4, 8, false, true, 7, 0.01, 50, 60, 2sls wild_t hansen",
    "1, 4, 8, false, true, 7, 0.01, 2, 1, none wild_ar none",
    "1, 40, 0, false, true, 300, 0.01, 4, 9, hful leave_out_t jackknife_j",
    "1, 40, 0, true, true, 300, 0.01, 4, 9, leave_out leave_out_t jackknife_j",
    "1, 40, 0, false, true, 300, 0.25, 4, 9, leave_out leave_out_t leave_out_j",
    "1, 100, 0, false, true, 400, 0.4, 1, 0, none leave_out_ar none",
    "1, 100, 0, true, true, 400, 0.4, 1, 0, none leave_out_t none",
    "1, 8, 60, true, false, 60, 0.1, 90, NaN, 2sls wild_t hansen",
    "2, 2, 60, false, false, 60, 0.1, 90, NaN, 2sls wild_k_class none",
    "2, 4, 25, false, false, 25, 0.1, 3, NaN, none none none"
  })
  void theFirstRuleThatSuitsIsTaken(
      int endogenous,
      int instruments,
      int clusters,
      boolean dummies,
      boolean leavesOut,
      double units,
      double shrinkage,
      double effectiveF,
      double leaveOutF,
      String expected) {
    Features design =
        new Features(
            endogenous,
            instruments,
            clusters,
            dummies,
            leavesOut,
            units,
            shrinkage,
            effectiveF,
            Math.max(23.1, 5.0 * instruments),
            leaveOutF);
    assertEquals(
        expected,
        String.join(
            " ",
            Rule.estimator(design).map(Object::toString).orElse("none"),
            first(Question.COEFFICIENT, design),
            first(Question.OVERIDENTIFICATION, design)));
  }

  @Test
  void withoutDrawsNoRuleThatNeedsThemIsTaken() {
    Advice advice = Advice.of(Sample.random(1, 0).inClusters(9).model());
    assertEquals(Catalogue.WILD_AR, answer(advice, Sample.PLAN).test());
    assertEquals(Catalogue.LEAVE_OUT_T, answer(advice, Sample.NO_DRAWS).test());
  }

  @Test
  void theSetOfOneCoefficientAmongTwoInvertsItsTest() {
    Sample sample = Sample.random(3, 3);
    double[] second =
        sample.z().getColumnVector(1).mapMultiply(9).add(Sample.random(4).x()).toArray();
    IvModel model =
        sample.model().with(sample.y().toArray(), new double[][] {sample.x().toArray(), second});
    DoubleFunction<TestResult> test =
        at -> LeaveOutSubvector.test(model, Hypothesis.of(List.of("x1"), at));
    assertTrue(test.apply(Expect.estimate(test.apply(0))[0]).rows().get(0).value() < 1e-10);
    Expect.inverts(Expect.inversion(test.apply(0)), test);
  }

  private static Advice.Answer answer(Advice advice, Plan plan) {
    return advice
        .answer(Question.COEFFICIENT, Request.usual(advice.inUnits(), 0.05, plan), whole -> {})
        .orElseThrow();
  }

  private static String first(Question question, Features design) {
    return Stream.of(Rule.values())
        .filter(rule -> rule.test().question() == question && rule.suits(design))
        .map(rule -> rule.test().toString())
        .findFirst()
        .orElse("none");
  }
}
