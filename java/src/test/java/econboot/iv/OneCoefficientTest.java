package econboot.iv;

import static econboot.iv.Sample.CONTROLS;
import static econboot.iv.Sample.PLAN;
import static econboot.iv.Sample.ROWS;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.data.Column;
import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.TestResult;
import econboot.iv.coefficient.LeastAr;
import econboot.iv.coefficient.SubvectorAr;
import econboot.iv.fit.Estimator;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.model.Restriction;
import econboot.iv.model.ScoreForm;
import econboot.iv.wildt.WildT;
import econboot.linalg.Literal;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.List;
import java.util.function.DoubleFunction;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;

/** The subvector Anderson-Rubin test, and the wild t of any coefficient. */
final class OneCoefficientTest {
  private static final double BETA0 = 0.8;
  private static final Wild.Law LAW = Wild.Law.MAMMEN;
  private static final Empirical.Tails TAILS = Empirical.Tails.EQUAL;

  @Test
  void aRestrictionFixesOneCoefficientAndFreesTheOthers() {
    IvModel model = withSecondRegressor(Sample.random(1));
    Restriction restriction = Restriction.of(model, about("second", BETA0));
    assertEquals(1, restriction.free().length);
    double[] moved = Vectors.plus(restriction.at(BETA0), 3, restriction.free()[0]);
    Expect.close(BETA0, model.coefficients(moved)[1]);
  }

  @Test
  void subvectorStatisticIsAndersonRubinAtTheOtherRegressorsLiml() {
    Sample sample = Sample.random(1);
    Sample restricted =
        sample.with(sample.y().subtract(second(sample).mapMultiply(BETA0)), sample.x());
    Expect.close(
        Sample.FREEDOM * (restricted.limlK() - 1),
        SubvectorAr.test(withSecondRegressor(sample), about("second", BETA0))
            .row("AR", "chisq")
            .value());
  }

  @Test
  void subvectorSetsInvertTheTest() {
    for (double strength : new double[] {0.05, 0.3, 1}) {
      IvModel model = withSecondRegressor(Sample.random(2, strength));
      TestResult result = SubvectorAr.test(model, about("x", BETA0));
      Expect.inverts(Expect.inversion(result), at -> SubvectorAr.test(model, about("x", at)));
      double conditional = result.row("AR", "conditional").pValue();
      Expect.close(conditional, result.prepared().orElseThrow().under("conditional").pValue(BETA0));
      assertTrue(conditional <= result.row("AR", "chisq").pValue());
    }
    Expect.refusal(
        "clusters", () -> SubvectorAr.test(Sample.random(1).inClusters(9).model(), about("x", 0)));
  }

  @Test
  void robustSubvectorStatisticIsTheLeastScoreForm() {
    for (Sample sample : Sample.withAndWithoutClusters()) {
      Sample restricted =
          sample.with(sample.y().subtract(second(sample).mapMultiply(BETA0)), sample.x());
      RealMatrix z = Sample.off(sample.w()).multiply(sample.z());
      double grid = Double.POSITIVE_INFINITY;
      for (double angle = 0; angle < Math.PI; angle += 1e-3) {
        RealVector u = restricted.errors(Math.tan(angle));
        RealVector sums = z.preMultiply(u);
        grid = Math.min(grid, Sample.form(sums, MatrixUtils.inverse(sample.meat(z, u)), sums));
      }
      IvModel model = withSecondRegressor(sample);
      DoubleFunction<TestResult> test =
          at -> LeastAr.robust(model, about("second", at), ScoreForm.SCORE);
      assertEquals(grid, test.apply(BETA0).row("AR", "chisq").value(), 1e-4);
      Expect.inverts(Expect.inversion(test.apply(BETA0)), test);
    }
  }

  @Test
  void limlRatioIsRebuiltUnderTheNull() {
    for (Sample sample : Sample.withAndWithoutClusters()) {
      Expect.literal(
          new WildT(sample.model(), about("x", BETA0), Estimator.LIML).test(TAILS, LAW, PLAN),
          "t",
          data -> limlRatio(data, CONTROLS),
          sample,
          b -> sample.restrictedDraw(BETA0, errors -> sample.weighted(errors, LAW, b)));
    }
  }

  @Test
  void setsInvertTheWildTAndAreBoundedForStrongInstruments() {
    Sample sample = Sample.random(1, 2);
    Plan plan = new Plan(29, 1);
    String control = sample.model().data().controls().get(1).name();
    for (String name : List.of("x", control)) {
      for (Estimator estimator : List.of(Estimator.TSLS, Estimator.LIML, Estimator.FULLER)) {
        DoubleFunction<WildT> test = at -> new WildT(sample.model(), about(name, at), estimator);
        Inversion inversion =
            Expect.inversion(test.apply(BETA0).test(TAILS, LAW, Expect.roomy(plan)));
        Expect.inverts(inversion, at -> test.apply(at).test(TAILS, LAW, plan));
        assertTrue(inversion.pValue(1e7) < 0.2);
      }
      Expect.close(
          limlRatio(sample, name.equals("x") ? CONTROLS : 1),
          new WildT(sample.model(), about(name, BETA0), Estimator.LIML)
              .test(TAILS, LAW, plan)
              .row("t", "normal")
              .value());
    }
  }

  private static Hypothesis about(String name, double value) {
    return Hypothesis.of(List.of(name), value);
  }

  private static double limlRatio(Sample data, int at) {
    RealMatrix instruments = data.kClassInstruments(data.limlK());
    double variance = data.robustVariance(instruments).getEntry(at, at);
    return (data.estimate(instruments).getEntry(at) - BETA0)
        / Math.sqrt(data.dependence().correction(CONTROLS + 1) * variance);
  }

  private static RealVector second(Sample sample) {
    return sample.z().getColumnVector(0).add(new ArrayRealVector(Literal.gaussian(1, ROWS, 9)[0]));
  }

  private static IvModel withSecondRegressor(Sample sample) {
    IvData data = sample.model().data();
    List<Column> both =
        List.of(data.endogenous().get(0), Column.dense("second", second(sample).toArray()));
    return new IvModel(
        new IvData(
            data.response(),
            both,
            data.controls(),
            data.instruments(),
            data.scale(),
            data.dependence()));
  }
}
