package econboot;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.Facade.Outcome;
import econboot.data.Column;
import econboot.edge.Values;
import econboot.iv.fit.Estimator;
import econboot.linalg.Literal;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.apache.commons.math3.linear.DiagonalMatrix;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.junit.jupiter.api.Test;

/**
 * Every linear procedure either answers a degenerate design or refuses it by name. An answer made
 * of rounding noise shows itself by changing with the order of the rows and the units.
 */
final class DegenerateDesignTest {
  private static final List<String> COMPARED =
      List.of(
          "table.value",
          "estimate",
          "coefficients",
          "vcov",
          "partial_f",
          "cragg_donald",
          "effective_f",
          "f_tilde",
          "kp_lm",
          "kp_f",
          "sw_f");

  /** A procedure, and its options as names and values in turn. */
  private static final List<List<String>> REQUESTS = requests();

  @Property(seed = "1", tries = 40, shrinking = ShrinkingMode.OFF)
  void answersOrRefuses(@ForAll long seed) throws InterruptedException {
    for (List<String> request : REQUESTS) {
      check(request, LinearDesign.degenerate(seed));
    }
  }

  /** The properties here would hold for an engine that refused everything. */
  @Test
  void everyRequestIsAnsweredRightlyOnTenDesigns() throws InterruptedException {
    for (List<String> request : REQUESTS) {
      int answered = 0;
      for (long seed = 0; seed < 400 && answered < 10; seed++) {
        answered += check(request, LinearDesign.degenerate(seed)) == Facade.DONE ? 1 : 0;
      }
      assertEquals(10, answered, request.toString());
    }
  }

  /** In each of these, some variance or set of equations is zero but for rounding. */
  @Test
  void refusesWhatOnlyRoundingCouldAnswer() throws InterruptedException {
    for (long seed : new long[] {3, 91, 102, 123, 135, 160, 520, 910, 1044, 1200}) {
      answersOrRefuses(seed);
    }
  }

  @Property(seed = "1", tries = 150, shrinking = ShrinkingMode.OFF)
  void twoStageLeastSquaresIsThatOfPseudoInverses(@ForAll long seed) throws InterruptedException {
    LinearDesign design = LinearDesign.degenerate(seed);
    Outcome outcome = run(List.of("iv_fit", "estimator", "2sls"), design);
    if (outcome.state() == Facade.DONE) {
      double[] scale = Arrays.stream(design.weights()).map(Math::sqrt).toArray();
      RealMatrix x = weighted(Vectors.concat(design.controls(), design.endogenous()), scale);
      RealMatrix z = weighted(Vectors.concat(design.controls(), design.instruments()), scale);
      RealMatrix y = weighted(new double[][] {design.y()}, scale);
      RealMatrix residuals = y.subtract(x.multiply(regress(y, z.multiply(regress(x, z)))));
      assertArrayEquals(
          residuals.getColumn(0), outcome.out().numbers("residuals"), 1e-7 * residuals.getNorm());
    }
  }

  private static RealMatrix weighted(double[][] columns, double[] scale) {
    return Literal.of(Column.numbered("", columns), scale);
  }

  /** Least squares of least length, which ignores directions that are only rounding. */
  private static RealMatrix regress(RealMatrix outcomes, RealMatrix columns) {
    SingularValueDecomposition svd = new SingularValueDecomposition(columns);
    double[] inverses =
        Arrays.stream(svd.getSingularValues()).map(s -> s > 1e-10 ? 1 / s : 0).toArray();
    return svd.getV()
        .multiply(new DiagonalMatrix(inverses))
        .multiply(svd.getUT())
        .multiply(outcomes);
  }

  /** Returns the state in which the request ended. */
  private static int check(List<String> request, LinearDesign design) throws InterruptedException {
    if (request.get(0).endsWith("_set") && design.endogenous().length != 1) {
      return Facade.REFUSED;
    }
    Outcome outcome = run(request, design);
    Outcome twin = run(request, design.disguised());
    String label = request + " " + outcome.message() + twin.message();
    assertEquals(outcome.state(), twin.state(), label);
    if (outcome.state() == Facade.DONE) {
      checkNumbers(outcome.out(), label);
      checkAgreement(outcome.out(), twin.out(), label);
    } else {
      assertEquals(Facade.REFUSED, outcome.state(), label);
      assertFalse(outcome.message().startsWith("The engine"), label);
    }
    return outcome.state();
  }

  private static List<List<String>> requests() {
    List<List<String>> requests = new ArrayList<>();
    Stream.of(
            "jackknife_j_test",
            "pretest_t_test",
            "k_test",
            "k_set",
            "clr_test",
            "clr_set",
            "jackknife_ar_test",
            "wild_t_test",
            "wild_t_set",
            "wild_ar_test",
            "wild_ar_set",
            "wild_dwh_test",
            "hansen_test",
            "wild_k_test",
            "wild_clr_test",
            "wild_k_class_test",
            "leave_out_ar_test",
            "leave_out_t_test",
            "leave_out_j_test",
            "iv_strength")
        .forEach(procedure -> requests.add(List.of(procedure)));
    requests.add(List.of("iv_diagnose", "extent", "all"));
    for (String estimator : List.of("2sls", "b2sls", "liml")) {
      requests.add(List.of("sargan_test", "estimator", estimator));
    }
    requests.add(List.of("ar_test", "estimator", "b2sls"));
    requests.add(List.of("ar_test", "estimator", "liml"));
    requests.add(List.of("dwh_test", "resampled", "1"));
    requests.add(List.of("dwh_test", "resampled", "0"));
    for (Estimator estimator : Estimator.values()) {
      requests.add(
          List.of(
              "iv_fit",
              "estimator",
              estimator.toString(),
              "fuller",
              estimator == Estimator.KCLASS ? "0" : "1"));
    }
    for (String vcov : List.of("HC1", "bekker", "many")) {
      requests.add(List.of("iv_fit", "estimator", "fuller", "vcov", vcov));
    }
    requests.add(List.of("iv_fit", "estimator", "2sls", "vcov", "heterogeneous"));
    requests.add(List.of("iv_projected", "estimator", "2sls"));
    return requests;
  }

  private static Outcome run(List<String> request, LinearDesign design)
      throws InterruptedException {
    Values inputs = design.inputs(request.get(0));
    for (int k = 1; k < request.size(); k += 2) {
      String value = request.get(k + 1);
      if (value.matches("\\d")) {
        inputs.put(request.get(k), Integer.parseInt(value));
      } else {
        inputs.put(request.get(k), value);
      }
    }
    return Facade.run(request.get(0), inputs, 1);
  }

  private static void checkNumbers(Values out, String label) {
    for (String name : out.names()) {
      if (out.get(name) instanceof double[] numbers && !mayBeMissing(name, out)) {
        for (double number : numbers) {
          assertTrue(
              name.endsWith("set") ? !Double.isNaN(number) : Double.isFinite(number),
              label + name + " is " + number);
          assertTrue(!name.endsWith("p_value") || (number >= 0 && number <= 1), label + name);
        }
      }
    }
  }

  /** R reports failed draws and skipped measures, and only the k-class has a k. */
  private static boolean mayBeMissing(String name, Values out) {
    int table = Math.max(name.indexOf("table.critical"), name.indexOf("table.p_value"));
    return name.endsWith("draws")
        || name.startsWith("prepared.")
        || name.equals("k")
        || name.endsWith("effective_f_critical")
        || out.has(name.replaceFirst("[^.]*$", "skipped.$0"))
        || (table >= 0 && hasOnlyFailedDraws(out, name.substring(0, table)));
  }

  private static boolean hasOnlyFailedDraws(Values out, String prefix) {
    double[] draws = out.numbers(prefix + "draws");
    int columns = out.texts(prefix + "draw_names").length;
    int count = draws.length / Math.max(1, columns);
    return IntStream.range(0, columns)
        .anyMatch(c -> Arrays.stream(draws, c * count, (c + 1) * count).allMatch(Double::isNaN));
  }

  private static void checkAgreement(Values out, Values twin, String label) {
    for (String name : COMPARED.stream().filter(out::has).toList()) {
      double[] numbers = out.numbers(name);
      assertEquals(numbers.length, twin.numbers(name).length, label + name);
      double size = Arrays.stream(numbers).map(Math::abs).filter(Double::isFinite).max().orElse(0);
      for (int k = 0; k < numbers.length; k++) {
        assertEquals(numbers[k], twin.numbers(name)[k], 1e-5 * (1 + size), label + name);
      }
    }
  }
}
