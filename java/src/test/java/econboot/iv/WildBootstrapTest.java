package econboot.iv;

import static econboot.iv.Sample.CONTROLS;
import static econboot.iv.Sample.NO_DRAWS;
import static econboot.iv.Sample.PLAN;
import static econboot.iv.Sample.form;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.inference.Empirical;
import econboot.inference.TestResult;
import econboot.iv.coefficient.WildAr;
import econboot.iv.fit.Estimator;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvModel;
import econboot.iv.model.ScoreForm;
import econboot.iv.specification.HansenJ;
import econboot.iv.specification.WildDwh;
import econboot.iv.wildt.WildT;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;

/** The wild tests against their literal versions, by row and by cluster, for every weight. */
final class WildBootstrapTest {
  private static final double BETA0 = 0.8;

  @Test
  void tRatioIsRebuiltUnderTheNull() {
    forEachCase(
        (sample, law) ->
            Expect.literal(
                wildT(sample.model(), BETA0).test(Empirical.Tails.SYMMETRIC, law, PLAN),
                "t",
                data -> {
                  RealMatrix variance = data.robustVariance(data.kClassInstruments(1));
                  double factor = data.dependence().correction(CONTROLS + 1);
                  return (data.kClass(1) - BETA0)
                      / Math.sqrt(factor * variance.getEntry(CONTROLS, CONTROLS));
                },
                sample,
                b -> sample.restrictedDraw(BETA0, errors -> sample.weighted(errors, law, b))));
  }

  @Test
  void andersonRubinWeightsTheErrorsUnderTheNull() {
    forEachCase(
        (sample, law) ->
            Expect.literal(
                WildAr.test(sample.model(), new double[] {BETA0}, ScoreForm.SCORE, law, PLAN),
                "AR",
                data -> {
                  RealVector u = data.errors(BETA0);
                  return score(data, Sample.off(data.w()).multiply(data.z()), u, u);
                },
                sample,
                draws(sample, sample.errors(BETA0), law)));
  }

  @Test
  void exogeneityWeightsTheOlsResiduals() {
    forEachCase(
        (sample, law) ->
            Expect.literal(
                WildDwh.test(sample.model(), law, PLAN),
                "Wald",
                data -> {
                  RealVector v = data.offAll().operate(data.x());
                  RealVector added = Sample.off(data.regressors()).operate(v);
                  RealVector e = Sample.off(Sample.beside(data.regressors(), v)).operate(data.y());
                  return score(
                          data, MatrixUtils.createColumnRealMatrix(added.toArray()), data.y(), e)
                      / data.dependence().correction(CONTROLS + 2);
                },
                sample,
                draws(sample, sample.errors(sample.kClass(0)), law)));
  }

  @Test
  void hansenWeightsTheResidualsOfBothStages() {
    forEachCase(
        (sample, law) ->
            Expect.literal(
                HansenJ.test(sample.model(), law, PLAN),
                "J",
                data ->
                    score(
                        data,
                        data.allInstruments(),
                        data.residuals(data.efficientInstruments()),
                        data.errors(data.kClass(1))),
                sample,
                b -> {
                  RealVector v = sample.offAll().operate(sample.x());
                  RealVector x = sample.x().subtract(v).add(sample.weighted(v, law, b));
                  return sample.with(
                      x.add(sample.weighted(sample.errors(sample.kClass(1)), law, b)), x);
                }));
  }

  @Test
  void setsInvertTheirTests() {
    Wild.Law law = Wild.Law.WEBB;
    for (Sample sample : Sample.withAndWithoutClusters()) {
      IvModel model = sample.model();
      for (Plan plan : List.of(NO_DRAWS, new Plan(19, 1))) {
        Expect.inverts(
            Expect.inversion(wildT(model, 0).test(Empirical.Tails.EQUAL, law, Expect.roomy(plan))),
            at -> wildT(model, at).test(Empirical.Tails.EQUAL, law, plan));
        Expect.inverts(
            Expect.inversion(
                WildAr.test(model, new double[1], ScoreForm.SCORE, law, Expect.roomy(plan))),
            at -> WildAr.test(model, new double[] {at}, ScoreForm.SCORE, law, Expect.roomy(plan)));
        Expect.inverts(
            Expect.inversion(
                WildAr.test(model, new double[1], ScoreForm.SCORE, law, Expect.roomy(plan))),
            at -> WildAr.test(model, new double[] {at}, ScoreForm.SCORE, law, plan));
      }
    }
  }

  @Test
  void signPatternsOfFewClustersStartWithTheDataAndEndWithTheirMirror() {
    IvModel model = Sample.random(1).inClusters(6).model();
    TestResult result =
        WildAr.test(
            model, new double[] {BETA0}, ScoreForm.SCORE, Wild.Law.RADEMACHER, new Plan(999, 1));
    double[] draws = result.draws("AR");
    assertEquals(64, draws.length);
    Expect.close(result.row("AR", "chisq").value(), draws[0]);
    Expect.close(draws[0], draws[63]);
  }

  private static void forEachCase(BiConsumer<Sample, Wild.Law> check) {
    for (Sample sample : Sample.withAndWithoutClusters()) {
      Arrays.stream(Wild.Law.values()).forEach(law -> check.accept(sample, law));
    }
    // Clusters this large are drawn from their own products, and not from the rows.
    check.accept(Sample.random(3).inClusters(6), Wild.Law.WEBB);
  }

  private static IntFunction<Sample> draws(Sample sample, RealVector errors, Wild.Law law) {
    RealVector fitted = sample.y().subtract(errors);
    return b -> sample.with(fitted.add(sample.weighted(errors, law, b)), sample.x());
  }

  /** The moments of u, in the inverse of their robust variance at e. */
  private static double score(Sample data, RealMatrix columns, RealVector u, RealVector e) {
    RealVector sums = columns.preMultiply(u);
    return form(sums, MatrixUtils.inverse(data.meat(columns, e)), sums);
  }

  private static WildT wildT(IvModel model, double beta0) {
    return new WildT(model, Hypothesis.ofEndogenous(model, beta0), Estimator.TSLS);
  }
}
