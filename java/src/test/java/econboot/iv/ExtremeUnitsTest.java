package econboot.iv;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.data.Column;
import econboot.dependence.Clusters;
import econboot.iv.coefficient.KleibergenK;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.IvFit;
import econboot.iv.fit.Variance;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.run.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A panel with a trend for each unit, in other units and origins, and at distant null values. */
final class ExtremeUnitsTest {
  private static final int UNITS = 30;
  private static final int ROWS = 10 * UNITS;

  @Test
  void theVarianceOfGmmFollowsTheResponse() {
    double[] usual = gmmVariances(1);
    assertArrayEquals(usual, Vectors.scaled(gmmVariances(1e-9), 1e18), 1e-12);
  }

  @Test
  void trendsOfAnyOriginGiveOneLeaveOutMatrix() {
    IvModel near = new IvModel(panel(1, trends(0)));
    IvModel far = new IvModel(panel(1, trends(2000)));
    assertArrayEquals(
        near.exogenous().leaveOut().times(near.endogenous()[0]),
        far.exogenous().leaveOut().times(far.endogenous()[0]),
        1e-8);
  }

  @Test
  void aDistantNullGivesTheLimitOrIsTooLarge() {
    IvModel model = new IvModel(panel(1, constant())).withoutClusters();
    assertEquals(k(model, 1e10), k(model, 1e100), 1e-6);
    assertTrue(
        assertThrows(Refusal.class, () -> k(model, 1e200)).getMessage().contains("too large"));
  }

  private static double k(IvModel model, double beta0) {
    return KleibergenK.test(model, new double[] {beta0}, new Plan(0, 1)).row("K", "chisq").value();
  }

  private static double[] gmmVariances(double unit) {
    return new IvFit(new IvModel(panel(unit, constant())), Estimator.GMM, 1)
        .variance(Variance.CLUSTER)
        .diagonal();
  }

  private static List<Column> constant() {
    return Column.numbered("w", Vectors.filled(ROWS, 1));
  }

  private static List<Column> trends(double origin) {
    List<Column> columns = new ArrayList<>();
    for (int unit = 0; unit < UNITS; unit++) {
      int[] rows = IntStream.range(10 * unit, 10 * unit + 10).toArray();
      columns.add(new Column("level", ROWS, rows, Vectors.filled(10, 1)));
      columns.add(
          new Column(
              "trend",
              ROWS,
              rows,
              IntStream.range(0, 10).mapToDouble(t -> origin + t + 1).toArray()));
    }
    return columns;
  }

  private static IvData panel(double unit, List<Column> controls) {
    SplittableRandom random = new SplittableRandom(1);
    double[][] noise =
        IntStream.range(0, 4)
            .mapToObj(c -> random.doubles(ROWS, -1, 1).toArray())
            .toArray(double[][]::new);
    double[] x = Vectors.plus(Vectors.plus(noise[0], 1, noise[1]), 1, noise[2]);
    double[] y = Vectors.scaled(Vectors.plus(Vectors.plus(x, 1, noise[2]), 1, noise[3]), unit);
    return new IvData(
        Column.dense("y", y),
        Column.numbered("x", x),
        controls,
        Column.numbered("z", noise[0], noise[1]),
        Vectors.filled(ROWS, 1),
        Clusters.of(IntStream.range(0, ROWS).map(i -> i / 10).toArray()));
  }
}
