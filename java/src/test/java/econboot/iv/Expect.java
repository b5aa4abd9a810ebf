package econboot.iv;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.edge.Values;
import econboot.inference.ConfidenceSet;
import econboot.inference.Inversion;
import econboot.inference.TestResult;
import econboot.resample.Plan;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.function.Executable;

/** Assertions on tests' results. */
public final class Expect {
  private Expect() {}

  public static void close(double expected, double actual) {
    assertEquals(expected, actual, 1e-8 * (1 + Math.abs(expected)));
  }

  /** The statistic is the literal one of the sample, and each draw that of its rebuilt sample. */
  public static void literal(
      TestResult result,
      String name,
      ToDoubleFunction<Sample> statistic,
      Sample sample,
      IntFunction<Sample> draw) {
    close(statistic.applyAsDouble(sample), result.row(name, "bootstrap").value());
    assertEquals(Sample.PLAN.draws(), result.draws(name).length);
    for (int b = 0; b < Sample.PLAN.draws(); b++) {
      close(statistic.applyAsDouble(draw.apply(b)), result.draws(name)[b]);
    }
  }

  /** The set holds just the values that the test's last reference does not reject at 20%. */
  public static void inverts(Inversion inversion, DoubleFunction<TestResult> test) {
    ConfidenceSet set = inversion.set().apply(0.2);
    DoubleStream beside =
        Arrays.stream(set.ends()).flatMap(end -> DoubleStream.of(end - 1e-5, end + 1e-5));
    for (double value : DoubleStream.concat(beside, DoubleStream.of(-50, 0, 1, 50)).toArray()) {
      List<TestResult.Row> rows = test.apply(value).rows();
      double pValue = rows.get(rows.size() - 1).pValue();
      close(pValue, inversion.pValue(value));
      assertEquals(pValue >= 0.2, set.contains(value), "at " + value);
    }
  }

  /** The plan with room for a prepared test. */
  public static Plan roomy(Plan plan) {
    return plan.withRoom(Double.POSITIVE_INFINITY);
  }

  /** A result's prepared test under its last reference. */
  public static Inversion inversion(TestResult result) {
    return result.prepared().orElseThrow().under(result.headlineRow().reference());
  }

  /** The estimate among a result's details. */
  public static double[] estimate(TestResult result) {
    Values details = new Values();
    result.details().forEach(details::write);
    return details.numbers("estimate");
  }

  public static void refusal(String text, Executable call) {
    String message = assertThrows(Refusal.class, call).getMessage();
    assertTrue(message.contains(text), message);
  }
}
