package econboot.iv.specification;

import static econboot.iv.Sample.CONTROLS;
import static econboot.iv.Sample.INSTRUMENTS;
import static econboot.iv.Sample.PLAN;
import static econboot.iv.Sample.ROWS;
import static econboot.iv.Sample.form;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import econboot.inference.TestResult;
import econboot.iv.Expect;
import econboot.iv.Sample;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.Hful;
import econboot.iv.fit.IvFit;
import econboot.iv.model.IvModel;
import econboot.resample.Wild;
import java.util.function.IntFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;

/** HLIM, HFUL and the test that rests on them. */
final class JackknifeJTest {
  @Property(seed = "1", tries = 10)
  void secularEquationGivesTheSmallestEigenvalue(@ForAll long seed, @ForAll boolean fuller) {
    Sample sample = Sample.random(seed, 0.3);
    Expect.close(alpha(sample, fuller), new Hful(sample.model(), fuller).fit().alpha());
    IvFit fit = new IvFit(sample.model(), fuller ? Estimator.HFUL : Estimator.HLIM, 1);
    assertArrayEquals(
        sample.estimate(instruments(sample, fuller)).toArray(), fit.coefficients(), 1e-7);
  }

  @Test
  void statisticsAndDrawsAreLiteral() {
    Sample sample = Sample.random(1);
    RealVector e = sample.residuals(instruments(sample, true));
    for (Wild.Law law : Wild.Law.values()) {
      IntFunction<Sample> draw =
          b -> sample.with(sample.y().subtract(e).add(sample.weighted(e, law, b)), sample.x());
      TestResult result = JackknifeJ.test(sample.model(), law, PLAN);
      Expect.literal(result, "Tu", JackknifeJTest::unstudentised, sample, draw);
      Expect.literal(result, "T", JackknifeJTest::studentised, sample, draw);
    }
  }

  @Test
  void refusesClusters() {
    IvModel model = Sample.random(1).inClusters(12).model();
    Expect.refusal("cannot use clusters", () -> JackknifeJ.test(model, PLAN));
  }

  private static double alpha(Sample sample, boolean fuller) {
    double least = sample.smallestRatio(Sample.withoutDiagonal(sample.onAll()));
    double correction = fuller ? (1 - least) / ROWS : 0;
    return (least - correction) / (1 - correction);
  }

  private static RealMatrix instruments(Sample sample, boolean fuller) {
    return Sample.withoutDiagonal(sample.onAll())
        .multiply(sample.regressors())
        .subtract(sample.regressors().scalarMultiply(alpha(sample, fuller)));
  }

  private static double unstudentised(Sample sample) {
    RealVector e = sample.residuals(instruments(sample, true));
    return form(e, Sample.withoutDiagonal(sample.onAll()), e);
  }

  private static double studentised(Sample sample) {
    RealVector e = sample.residuals(instruments(sample, true));
    RealMatrix p = sample.onAll();
    double sum =
        Sample.overPairs((i, j) -> Math.pow(e.getEntry(i) * p.getEntry(i, j) * e.getEntry(j), 2));
    int rank = CONTROLS + INSTRUMENTS;
    return unstudentised(sample) / Math.sqrt(sum / rank) + rank;
  }
}
