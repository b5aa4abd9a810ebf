package econboot.iv;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.inference.TestResult;
import econboot.iv.coefficient.LeaveOutSubvector;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvModel;
import econboot.iv.strength.Assessment.Verdict;
import econboot.iv.strength.Features;
import econboot.iv.strength.Features.Kind;
import econboot.iv.strength.Units;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class AdviceTest {
  @ParameterizedTest
  @CsvSource({
    "1, 1, false, 0.01, CLUSTERS, 46, 3.9, STRONG, none none none",
    "1, 1, false, 0.01, CLUSTERS, 5, 5, STRONG, none none none",
    "1, 12, false, 0.01, LINKED, 60, 50, STRONG, none none none",
    "1, 10, false, 0.01, ROWS, 300, 200, JOINTLY_STRONG, ujive leave_out_t jackknife_j",
    "1, 2, true, 0.01, ROWS, 300, 200, WEAK, ujive leave_out_t none",
    "1, 10, false, 0.2, ROWS, 300, 200, STRONG, leave_out leave_out_t leave_out_j",
    "1, 5, false, 0.01, CLUSTERS, 8, 7, STRONG, leave_out leave_out_t none",
    "1, 1, false, 0.2, SERIES, 12, 10, STRONG, leave_out leave_out_t none",
    "2, 3, false, 0.01, LINKED, 60, 50, STRONG, subvector robust_subvector_ar hansen",
    "1, 4, false, 0.01, CLUSTERS, 40, 12, STRONG, clr wild_clr hansen",
    "1, 4, false, 0.01, CLUSTERS, 40, 11, UNKNOWN, ar wild_ar none",
    "1, 1, false, 0.01, ROWS, 300, 200, STRONG, ar wild_ar none",
    "0, 0, false, 0.3, CLUSTERS, 40, 11, UNKNOWN, least_squares wild_k_class none"
  })
  void theFirstRowThatHoldsIsTaken(
      int endogenous,
      int instruments,
      boolean groups,
      double controls,
      Kind kind,
      int count,
      double effective,
      Verdict verdict,
      String expected) {
    Units units = new Units(count, effective, 0.1, 1, true);
    Features design =
        new Features(
            endogenous, instruments, groups, controls, units, kind, 0, kind != Kind.LINKED);
    Rule rule = Rule.of(design);
    String tests =
        Stream.of(Question.COEFFICIENT, Question.OVERIDENTIFICATION)
            .map(asked -> rule.test(asked, design, verdict).map(Object::toString).orElse("none"))
            .collect(Collectors.joining(" "));
    assertEquals(expected, rule + " " + tests);
  }

  @Test
  void theFeaturesIgnoreTheResponseAndTheRegressors() {
    IvModel model = Sample.random(1, 0).inClusters(9).model();
    double[] other = Sample.random(2).x().toArray();
    double[] third = Sample.random(3).x().toArray();
    assertEquals(Features.of(model), Features.of(model.with(other, new double[][] {third})));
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
}
