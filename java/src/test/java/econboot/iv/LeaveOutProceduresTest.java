package econboot.iv;

import static econboot.iv.Sample.CONTROLS;
import static econboot.iv.Sample.PLAN;
import static econboot.iv.Sample.ROWS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.inference.TestResult;
import econboot.iv.coefficient.LeaveOutAr;
import econboot.iv.coefficient.LeaveOutT;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.IvFit;
import econboot.iv.model.IvModel;
import econboot.iv.specification.LeaveOutJ;
import econboot.leaveout.LeaveOut;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.function.DoubleFunction;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** The tests that rest on the leave-out matrix, which has a literal test of its own. */
@ParameterizedClass
@MethodSource("econboot.iv.Sample#withAndWithoutClusters")
final class LeaveOutProceduresTest {
  private final Sample sample;
  private final IvModel model;
  private final LeaveOut matrix;

  LeaveOutProceduresTest(Sample sample) {
    this.sample = sample;
    model = sample.model();
    matrix = model.exogenous().leaveOut();
  }

  @Test
  void andersonRubinAndItsDrawsAreLiteral() {
    RealVector u = sample.errors(0.4);
    Expect.literal(
        LeaveOutAr.test(model, new double[] {0.4}, PLAN),
        "Q",
        drawn -> form(drawn.errors(0.4), drawn.errors(0.4)),
        sample,
        b -> sample.with(sample.x().mapMultiply(0.4).add(signed(u, b)), sample.x()));
  }

  @Test
  void aDrawOfJIsTheStatisticOfItsData() {
    TestResult result = LeaveOutJ.test(model, PLAN);
    double estimate = Expect.estimate(result)[0];
    RealVector e = sample.errors(estimate);
    Expect.close(
        (ROWS - CONTROLS) * form(e, e) / e.dotProduct(e), result.row("J", "bootstrap").value());
    Expect.literal(
        result,
        "J",
        drawn -> LeaveOutJ.test(drawn.model(), PLAN).row("J", "bootstrap").value(),
        sample,
        b -> sample.with(sample.x().mapMultiply(estimate).add(signed(e, b)), sample.x()));
  }

  @Test
  void theMomentVanishesAtTheEstimate() {
    double estimate = form(sample.x(), sample.y()) / form(sample.x(), sample.x());
    Expect.close(estimate, IvFit.ofEndogenous(model, Estimator.LEAVE_OUT, 1).coefficients()[0]);
    assertEquals(0, ratio(estimate, false), 1e-8);
  }

  @Test
  void theCorrectionShrinksTheVarianceOfStrongInstruments() {
    assertTrue(ratio(0.4, true) / ratio(0.4, false) > 1);
  }

  @Test
  void setsInvertTheTests() {
    inverts(at -> LeaveOutAr.test(model, new double[] {at}, new Plan(49, 1)));
    inverts(at -> LeaveOutT.test(model, at, Estimator.UJIVE, false));
    inverts(at -> LeaveOutT.test(model, at, Estimator.LEAVE_OUT, false));
    inverts(at -> LeaveOutT.test(model, at, Estimator.LEAVE_OUT, true));
  }

  private static void inverts(DoubleFunction<TestResult> test) {
    Expect.inverts(Expect.inversion(test.apply(0.3)), test);
  }

  private double ratio(double beta0, boolean corrected) {
    return LeaveOutT.test(model, beta0, Estimator.LEAVE_OUT, corrected).row("t", "normal").value();
  }

  private double form(RealVector left, RealVector right) {
    return left.dotProduct(
        new ArrayRealVector(matrix.times(model.controls().residuals(right.toArray()))));
  }

  private RealVector signed(RealVector residuals, int b) {
    return sample.weighted(
        new ArrayRealVector(matrix.rescaled(residuals.toArray())), Wild.Law.RADEMACHER, b);
  }
}
