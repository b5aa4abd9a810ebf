package econboot.iv;

import static econboot.iv.Sample.CONTROLS;
import static econboot.iv.Sample.FREEDOM;
import static econboot.iv.Sample.INSTRUMENTS;
import static econboot.iv.Sample.PLAN;
import static econboot.iv.Sample.ROWS;
import static econboot.iv.Sample.form;
import static econboot.iv.Sample.resampled;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.coefficient.AndersonRubin;
import econboot.iv.coefficient.PretestT;
import econboot.iv.fit.Estimator;
import econboot.iv.model.DwhStatistic;
import econboot.iv.model.IvModel;
import econboot.iv.specification.DurbinWuHausman;
import econboot.iv.specification.Sargan;
import econboot.linalg.Vectors;
import java.util.List;
import java.util.function.IntFunction;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;

/** The papers' tests that resample rows of residuals, against their literal versions. */
final class ResidualBootstrapTest {
  private static final double[] BETA0 = {0.8};
  private final Sample sample = Sample.random(3);
  private final IvModel model = sample.model();
  private final RealVector firstStage = sample.onAll().operate(sample.x());
  private final RealVector v = sample.x().subtract(firstStage);

  @Test
  void andersonRubinDrawsTheEstimatorsResiduals() {
    RealVector e = sample.errors(sample.kClass(sample.limlK()));
    Expect.literal(
        AndersonRubin.test(model, BETA0, Estimator.LIML, PLAN),
        "AR",
        data -> data.andersonRubin(BETA0[0]),
        sample,
        b -> sample.with(sample.x().mapMultiply(BETA0[0]).add(resampled(e, 0, b)), sample.x()));
  }

  @Test
  void sarganDrawsBothResidualsInPairs() {
    double k = (ROWS - CONTROLS) / (double) FREEDOM;
    double beta = sample.kClass(k);
    Expect.literal(
        Sargan.test(model, Estimator.B2SLS, PLAN),
        "J",
        data -> {
          RealVector e = data.errors(data.kClass(k));
          return ROWS * form(e, data.onAll(), e) / e.dotProduct(e);
        },
        sample,
        b -> {
          RealVector x = firstStage.add(resampled(v, 0, b));
          return sample.with(x.mapMultiply(beta).add(resampled(sample.errors(beta), 0, b)), x);
        });
  }

  @Test
  void durbinWuHausmanDrawsInstrumentsAndBothResidualsIndependently() {
    RealVector u = sample.errors(sample.kClass(0));
    for (boolean moved : new boolean[] {false, true}) {
      IntFunction<Sample> draw =
          b -> {
            int[] rows = moved ? PLAN.draw(b).rows(0, ROWS) : Vectors.indices(ROWS);
            RealVector x =
                (moved ? resampled(firstStage, 0, b) : firstStage).add(resampled(v, 2, b));
            return new Sample(
                x.add(resampled(u, 1, b)),
                x,
                sample.w().getSubMatrix(rows, Vectors.indices(CONTROLS)),
                sample.z().getSubMatrix(rows, Vectors.indices(INSTRUMENTS)),
                sample.dependence());
          };
      TestResult result = DurbinWuHausman.test(model, moved, PLAN);
      for (DwhStatistic statistic : DwhStatistic.values()) {
        Expect.literal(
            result, statistic.name(), data -> statistic.among(exogeneity(data)), sample, draw);
      }
    }
  }

  @Test
  void pretestRepeatsBothStagesUnderTheNull() {
    for (double level : new double[] {1e-9, 0.3, 0.999}) {
      double critical = References.chiSquared(1).critical(level);
      Expect.literal(
          PretestT.test(model, BETA0[0], List.of(DwhStatistic.T4), level, PLAN).get(0),
          "t",
          data -> ratio(data, DwhStatistic.T4.among(exogeneity(data)) > critical ? 1 : 0),
          sample,
          b -> sample.restrictedDraw(BETA0[0], errors -> resampled(errors, 0, b)));
      List<DwhStatistic> pretest = List.of(DwhStatistic.T4);
      assertArrayEquals(
          PretestT.test(model, BETA0[0], pretest, level, PLAN).get(0).draws("t"),
          PretestT.test(model, BETA0[0], pretest, statistic -> critical, PLAN).get(0).draws("t"));
    }
  }

  @Test
  void refusesAResponseThatIsMadeOfInstruments() {
    IvModel made = sample.with(sample.z().getColumnVector(0), sample.x()).model();
    Expect.refusal(
        "reproduce `y`", () -> AndersonRubin.test(made, new double[1], Estimator.B2SLS, PLAN));
    IvModel controlled = sample.with(v, sample.x()).model();
    Expect.refusal("control-function", () -> DurbinWuHausman.test(controlled, false, PLAN));
  }

  /** The variance of a k-class estimate, with the residuals of another, dividing by n. */
  private static double variance(Sample data, double k, double residualK) {
    RealVector e = data.errors(data.kClass(residualK));
    RealMatrix bread = data.bread(data.kClassInstruments(k));
    return e.dotProduct(e) / ROWS * bread.getEntry(CONTROLS, CONTROLS);
  }

  private static double ratio(Sample data, double k) {
    return (data.kClass(k) - BETA0[0]) / Math.sqrt(variance(data, k, k));
  }

  /** T2 is the F test of the first-stage residuals; the rest contrast 2SLS with OLS. */
  private static double[] exogeneity(Sample data) {
    RealMatrix augmented = Sample.beside(data.regressors(), data.offAll().operate(data.x()));
    double restricted = form(data.y(), Sample.off(data.regressors()), data.y());
    double free = form(data.y(), Sample.off(augmented), data.y());
    double gap = Math.pow(data.kClass(1) - data.kClass(0), 2);
    double byIv = gap / (variance(data, 1, 1) - variance(data, 0, 1));
    double byOls = gap / (variance(data, 1, 0) - variance(data, 0, 0));
    int m = ROWS - CONTROLS;
    return new double[] {
      (m - 2) * (restricted - free) / free,
      byIv * (m - 1) / ROWS,
      byOls * (m - 1) / ROWS,
      gap / (variance(data, 1, 1) - variance(data, 0, 0)),
      byIv,
      byOls
    };
  }
}
