package econboot.iv;

import static econboot.iv.Sample.CONTROLS;
import static econboot.iv.Sample.FREEDOM;
import static econboot.iv.Sample.INSTRUMENTS;
import static econboot.iv.Sample.NO_DRAWS;
import static econboot.iv.Sample.PLAN;
import static econboot.iv.Sample.form;
import static econboot.iv.Sample.resampled;

import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.coefficient.ConditionalLikelihoodRatio;
import econboot.iv.coefficient.JackknifeAr;
import econboot.iv.coefficient.KleibergenK;
import econboot.iv.model.IvModel;
import econboot.iv.strength.Strength;
import econboot.resample.Plan;
import java.util.List;
import java.util.function.DoubleFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;

/** K, the conditional likelihood ratio, the jackknife AR and the measures of strength. */
final class WeakInstrumentTest {
  private static final double BETA0 = 0.8;
  private final Sample sample = Sample.random(4);

  @Test
  void kleibergenAndItsDrawsAreLiteral() {
    Expect.literal(
        KleibergenK.test(sample.model(), new double[] {BETA0}, PLAN),
        "K",
        data -> {
          RealVector u = data.errors(BETA0);
          RealVector projected = u.projection(data.restrictedFit(BETA0));
          return FREEDOM * u.dotProduct(projected) / form(u, data.offAll(), u);
        },
        sample,
        b -> sample.restrictedDraw(BETA0, errors -> resampled(errors, 0, b)));
  }

  @Test
  void likelihoodRatioIsAndersonRubinLessItsMinimum() {
    Expect.close(
        sample.andersonRubin(BETA0) - sample.andersonRubin(sample.kClass(sample.limlK())),
        ConditionalLikelihoodRatio.test(sample.model(), BETA0, NO_DRAWS)
            .row("LR", "conditional")
            .value());
  }

  @Test
  void conditionalLawRunsFromThatOfAndersonRubinToThatOfK() {
    for (int instruments : new int[] {1, 2, 7, 180}) {
      double ratio = instruments + 2;
      Expect.close(
          References.chiSquared(instruments).pValue(ratio),
          ConditionalLikelihoodRatio.tail(ratio, ratio, instruments));
      Expect.close(
          References.chiSquared(1).pValue(3),
          ConditionalLikelihoodRatio.tail(3, 1e12, instruments));
    }
  }

  @Test
  void jackknifeAndersonRubinAndFTildeAreLiteral() {
    Expect.close(
        jackknifed(sample.errors(BETA0)),
        JackknifeAr.test(sample.model(), new double[] {BETA0}).row("AR", "normal").value());
    Expect.close(
        jackknifed(Sample.off(sample.w()).operate(sample.x())), Strength.fTilde(sample.model()));
  }

  @Test
  void strengthMeasuresAreLiteral() {
    double explained = form(sample.x(), sample.onExcluded(), sample.x());
    double f = explained / INSTRUMENTS / (form(sample.x(), sample.offAll(), sample.x()) / FREEDOM);
    Expect.close(f, Strength.partialF(sample.model())[0]);
    Expect.close(f, Strength.craggDonald(sample.model()));
    for (Sample data : List.of(sample, sample.inClusters(12))) {
      double trace = data.meat(data.onExcluded(), data.offAll().operate(data.x())).getTrace();
      Expect.close(
          explained / trace / data.dependence().correction(CONTROLS + INSTRUMENTS),
          Strength.effectiveF(data.model()));
    }
  }

  @Property(seed = "1", tries = 6)
  void setsInvertTheirTests(@ForAll long seed, @ForAll boolean weak) {
    IvModel model = Sample.random(seed, weak ? 0.1 : 0.7).model();
    for (Plan plan : List.of(NO_DRAWS, new Plan(19, seed))) {
      Expect.inverts(
          Expect.inversion(KleibergenK.test(model, new double[1], Expect.roomy(plan))),
          at -> KleibergenK.test(model, new double[] {at}, plan));
      Expect.inverts(
          Expect.inversion(ConditionalLikelihoodRatio.test(model, 0, Expect.roomy(plan))),
          at -> ConditionalLikelihoodRatio.test(model, at, plan));
    }
    DoubleFunction<TestResult> jackknife = at -> JackknifeAr.test(model, new double[] {at});
    Expect.inverts(Expect.inversion(jackknife.apply(0)), jackknife);
  }

  private double jackknifed(RealVector u) {
    RealMatrix p = sample.onExcluded();
    RealVector products = u.ebeMultiply(u.subtract(p.operate(u)));
    double sum =
        Sample.overPairs(
            (i, j) -> {
              double square = Math.pow(p.getEntry(i, j), 2);
              double weight = square / ((1 - p.getEntry(i, i)) * (1 - p.getEntry(j, j)) + square);
              return weight * products.getEntry(i) * products.getEntry(j);
            });
    return form(u, Sample.withoutDiagonal(p), u) / Math.sqrt(2 * sum);
  }
}
