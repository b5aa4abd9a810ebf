package econboot.iv;

import static econboot.iv.Sample.CONTROLS;
import static econboot.iv.Sample.INSTRUMENTS;
import static econboot.iv.Sample.NO_DRAWS;
import static econboot.iv.Sample.PLAN;
import static econboot.iv.Sample.ROWS;
import static econboot.iv.Sample.form;
import static org.apache.commons.math3.linear.MatrixUtils.inverse;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.dependence.Ability;
import econboot.dependence.Related;
import econboot.edge.Values;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.coefficient.RobustScore;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.IvFit;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.model.ScoreForm;
import econboot.iv.specification.DifferenceInJ;
import econboot.iv.strength.Assessment;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.ToDoubleFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;
import org.junit.jupiter.api.Test;

/** K, CLR, C, the CUE and the robust measures of strength, under every kind of dependence. */
final class RobustStatisticsTest {
  private static final double BETA0 = 0.8;
  private static final double[] NULL = {BETA0};
  private static final Wild.Law LAW = Wild.Law.WEBB;

  @Test
  void kleibergenAndItsDrawsAreLiteral() {
    forEachDependence(
        (sample, related) -> {
          for (ScoreForm form : ScoreForm.values()) {
            Parts literal = Parts.of(sample, related, form);
            expectLiteral(RobustScore.K, sample, form, literal::k);
          }
        });
  }

  @Test
  void likelihoodRatioAndItsDrawsAreLiteral() {
    int definite = 0;
    for (Related related : Related.all(ROWS)) {
      Sample sample = sample(related);
      for (ScoreForm form : ScoreForm.values()) {
        Parts literal = Parts.of(sample, related, form);
        if (Arrays.stream(eigenvalues(literal.given)).allMatch(value -> value > 0)) {
          expectLiteral(RobustScore.LR, sample, form, literal::ratio);
          definite++;
        } else {
          Expect.refusal(
              "indefinite", () -> RobustScore.LR.test(sample.model(), NULL, form, LAW, PLAN));
        }
      }
    }
    assertTrue(definite >= 10);
  }

  @Test
  void setsInvertTheRobustTests() {
    for (double strength : new double[] {0.1, 0.7}) {
      IvModel model = Sample.random(3, strength).inClusters(18).model();
      for (RobustScore test : RobustScore.values()) {
        for (Plan plan : List.of(NO_DRAWS, new Plan(19, 1))) {
          Expect.inverts(
              Expect.inversion(test.test(model, new double[1], ScoreForm.SCORE, LAW, plan)),
              at -> test.test(model, new double[] {at}, ScoreForm.SCORE, LAW, plan));
        }
      }
    }
  }

  @Test
  void rankStatisticsAndCriticalValuesAreLiteral() {
    forEachDependence(
        (sample, related) -> {
          Values out = new Values();
          out.write(Assessment.of(sample.model(), true, Assessment.Extent.ALL).measures());
          RealMatrix q = basis(sample);
          RealVector x = Sample.off(sample.w()).operate(sample.x());
          RealMatrix wald = variance(related, q, sample.offAll().operate(x));
          RealVector sums = q.preMultiply(x);
          double factor = sample.dependence().firstStageFactor(CONTROLS + INSTRUMENTS);
          Expect.close(form(sums, inverse(variance(related, q, x)), sums), out.number("kp_lm"));
          Expect.close(factor * form(sums, inverse(wald), sums) / INSTRUMENTS, out.number("kp_f"));
          Expect.close(out.number("kp_f"), out.number("sw_f"));
          Expect.close(factor * sums.dotProduct(sums) / wald.getTrace(), out.number("effective_f"));

          RealVector shares = new ArrayRealVector(eigenvalues(wald)).mapDivide(wald.getTrace());
          double degrees = 21 / (shares.dotProduct(shares) + 20 * shares.getMaxValue());
          double[] critical = out.numbers("effective_f_critical");
          Expect.close(
              0.05,
              References.noncentralChiSquared(degrees, 10 * degrees).pValue(critical[1] * degrees));
          assertTrue(IntStream.range(4, 12).allMatch(k -> critical[k] <= critical[k % 4]));
        });
  }

  @Test
  void cIsADifferenceOfTwoCriteriaWithOneVariance() {
    forEachDependence(
        (sample, related) -> {
          RealMatrix z = Sample.off(sample.w()).multiply(sample.z());
          RealVector first = sample.errors(sample.kClass(1));
          RealMatrix fewer = z.getSubMatrix(0, ROWS - 1, 0, INSTRUMENTS - 2);
          String last = sample.model().data().instruments().get(INSTRUMENTS - 1).name();
          Expect.close(
              leastCriterion(sample, z, variance(related, z, first))
                  - leastCriterion(sample, fewer, variance(related, fewer, first)),
              DifferenceInJ.test(sample.model(), List.of(last), true).row("C", "chisq").value());
        });
  }

  @Test
  void continuousUpdatingBeatsEveryPointOfAGrid() {
    for (long seed = 1; seed <= 6; seed++) {
      Sample weak = Sample.random(seed, 0.1);
      IvModel model =
          new IvModel(
              IvData.of(
                  weak.y().toArray(),
                  weak.x().toArray(),
                  List.of(),
                  weak.model().data().instruments()));
      Related related = Related.all(ROWS).get(0);
      ToDoubleFunction<Double> criterion =
          beta -> {
            RealVector u = weak.y().subtract(weak.x().mapMultiply(beta));
            RealVector sums = weak.z().preMultiply(u);
            return form(sums, inverse(variance(related, weak.z(), u)), sums);
          };
      IvFit fit = new IvFit(model, Estimator.CUE, 1);
      double least = criterion.applyAsDouble(fit.coefficients()[0]);
      for (int k = 0; k < 400; k++) {
        assertTrue(least <= criterion.applyAsDouble(Math.tan(Math.PI * (k + 0.5) / 400)) + 1e-9);
      }
    }
  }

  private static void expectLiteral(
      RobustScore test, Sample sample, ScoreForm form, ToDoubleFunction<RealVector> literal) {
    Plan plan = sample.dependence().can(Ability.DRAW_WILD_WEIGHTS) ? PLAN : NO_DRAWS;
    TestResult result = test.test(sample.model(), NULL, form, LAW, plan);
    RealVector u = sample.errors(BETA0);
    Expect.close(literal.applyAsDouble(u), result.rows().get(0).value());
    assertEquals(plan.draws() > 0 ? 2 : 1, result.rows().size());
    for (int b = 0; b < plan.draws(); b++) {
      Expect.close(literal.applyAsDouble(sample.weighted(u, LAW, b)), result.draws(test.name())[b]);
    }
  }

  private static void forEachDependence(BiConsumer<Sample, Related> check) {
    Related.all(ROWS).forEach(related -> check.accept(sample(related), related));
  }

  private static Sample sample(Related related) {
    Sample rows = Sample.random(1);
    return new Sample(rows.y(), rows.x(), rows.w(), rows.z(), related.dependence());
  }

  private static double leastCriterion(Sample sample, RealMatrix z, RealMatrix variance) {
    RealMatrix weight = inverse(variance);
    RealVector y = z.preMultiply(sample.y());
    RealVector x = z.preMultiply(sample.x());
    return form(y, weight, y) - Math.pow(form(x, weight, y), 2) / form(x, weight, x);
  }

  private static RealMatrix basis(Sample sample) {
    return new SingularValueDecomposition(Sample.off(sample.w()).multiply(sample.z())).getU();
  }

  private static RealMatrix scores(RealMatrix q, RealVector e) {
    return MatrixUtils.createRealDiagonalMatrix(e.toArray()).multiply(q);
  }

  private static RealMatrix variance(Related related, RealMatrix q, RealVector e) {
    return related.sum(scores(q, e), scores(q, e));
  }

  private static double[] eigenvalues(RealMatrix matrix) {
    return new EigenDecomposition(matrix.add(matrix.transpose()).scalarMultiply(0.5))
        .getRealEigenvalues();
  }

  /** Kleibergen's V^-1, D, and the variance of D given the moments of u. */
  private record Parts(RealMatrix q, RealMatrix weight, RealVector d, RealMatrix given) {
    static Parts of(Sample sample, Related related, ScoreForm form) {
      RealMatrix q = basis(sample);
      RealMatrix leave = form == ScoreForm.WALD ? sample.offAll() : Sample.off(sample.w());
      RealMatrix u = scores(q, leave.operate(sample.errors(BETA0)));
      RealMatrix x = scores(q, leave.operate(sample.x()));
      RealMatrix weight = inverse(related.sum(u, u));
      RealMatrix slopes = related.sum(x, u).multiply(weight);
      return new Parts(
          q,
          weight,
          q.preMultiply(sample.x()).subtract(slopes.operate(q.preMultiply(sample.errors(BETA0)))),
          related.sum(x, x).subtract(slopes.multiply(related.sum(u, x))));
    }

    double k(RealVector u) {
      return Math.pow(form(d, weight, q.preMultiply(u)), 2) / form(d, weight, d);
    }

    double ratio(RealVector u) {
      double ar = form(q.preMultiply(u), weight, q.preMultiply(u));
      double rk = form(d, inverse(given), d);
      return (ar - rk + Math.sqrt(Math.pow(ar + rk, 2) - 4 * (ar - k(u)) * rk)) / 2;
    }
  }
}
