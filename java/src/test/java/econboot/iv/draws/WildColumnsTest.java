package econboot.iv.draws;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.data.Column;
import econboot.dependence.Dependence;
import econboot.dependence.DependenceCalls;
import econboot.edge.Values;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.model.RobustMoments;
import econboot.iv.model.ScoreForm;
import econboot.linalg.Dots;
import econboot.linalg.Lanes;
import econboot.linalg.Literal;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.CsvSource;

/** Every way of drawing in lanes, against the whole vectors of one draw at a time. */
@ParameterizedClass
@CsvSource({
  // Rows, instruments, the first clusters, the second, and whether the draws go by cluster.
  "130, 3, 0, 0, false",
  "130, 30, 0, 0, false",
  "130, 3, 60, 0, false",
  "130, 3, 11, 0, true",
  "900, 30, 3, 0, true",
  "130, 3, 11, 13, false",
  "130, 3, 50, 5, false",
  "5000, 70, 9, 0, false"
})
final class WildColumnsTest {
  private static final Plan PLAN = new Plan(5, 3);
  private static final Wild.Law LAW = Wild.Law.WEBB;
  private static final double TOLERANCE = 1e-9;

  private final IvModel model;
  private final NullColumns columns;
  private final boolean byCluster;

  WildColumnsTest(int rows, int instruments, int first, int second, boolean byCluster) {
    double[][] random = Literal.gaussian(3 + instruments, rows, 1);
    Values in = new Values();
    if (first > 0) {
      in.put("cluster", IntStream.range(0, rows).map(i -> i % first).toArray());
    }
    if (second > 0) {
      in.put("second_cluster", IntStream.range(0, rows).map(i -> i % second).toArray());
    }
    model =
        new IvModel(
            new IvData(
                Column.dense("y", random[0]),
                List.of(Column.dense("x", Vectors.plus(random[1], 1, random[3]))),
                Column.numbered("w", Vectors.filled(rows, 1), random[2]),
                Column.numbered("z", Arrays.copyOfRange(random, 3, random.length)),
                Vectors.filled(rows, 1),
                DependenceCalls.read(in, rows)));
    columns =
        new NullColumns(
            Vectors.prepend(model.olsResiduals(), model.firstStageResiduals()),
            model.firstStageFits());
    this.byCluster = byCluster;
  }

  @Test
  void productsOfCombinations() {
    assertEquals(byCluster, WildBasis.goesByCluster(model));
    WildColumns prepared = WildColumns.of(model, columns);
    assertProducts(prepared, 0.3, 0.7);
    assertProducts(prepared, 0, 0);
  }

  @Test
  void robustMomentsInBothForms() {
    for (ScoreForm form : ScoreForm.values()) {
      RobustMoments moments = RobustMoments.of(model).in(form);
      RobustDraws.Statistic statistic =
          new RobustDraws.Statistic(
              DrawnForms.length(model.excludedRank()),
              1,
              sums -> new double[][] {{1, sums.get(1, 0)}},
              (sums, variances) -> DrawnForms.pack(variances));
      double[][] draws = new RobustDraws(model, moments, columns, statistic, PLAN).draws(LAW);
      for (int b = 0; b < PLAN.draws(); b++) {
        double[][] drawn = partialled(weights(b));
        double[] u = Vectors.plus(drawn[0], moments.sums(drawn[1])[0], drawn[1]);
        assertArrayEquals(DrawnForms.pack(moments.variance(u)), Lanes.lane(draws, b), TOLERANCE);
      }
    }
  }

  /**
   * The left vector is H x + direct Mw x + along times the constant, and the right Mw (y - 2 x).
   */
  private void assertProducts(WildColumns prepared, double direct, double along) {
    double[] constant = Vectors.filled(model.rows(), along);
    Dependence units = prepared.units();
    Wild wild = Wild.of(LAW, units, PLAN);
    double[][] weights = new double[PLAN.draws()][];
    Arrays.setAll(weights, b -> wild.weights(PLAN.draw(b)));
    DrawnColumns drawn =
        prepared.draw(
            (first, tile) -> {
              for (int r = 0; r < tile.length; r++) {
                System.arraycopy(Lanes.lane(weights, first + r), 0, tile[r], 0, weights.length);
              }
            },
            weights.length);
    Combination left =
        drawn.explained(mix(drawn, 0, 1)).plus(direct, drawn.partialled(mix(drawn, 0, 1)));
    if (along != 0) {
      left = left.plus(1, drawn.ofControls(prepared.inControls(constant)));
    }
    IntFunction<Matrix> variances =
        drawn.variance(
            new Combination[] {left}, new Combination[] {drawn.partialled(mix(drawn, 1, -2))});
    for (int b = 0; b < weights.length; b++) {
      double[][] whole = partialled(weights(b));
      double[][] fitted = Vectors.map(whole, model.instruments()::fitted);
      double[] scores =
          Vectors.times(
              Vectors.plus(Vectors.plus(fitted[1], direct, whole[1]), 1, constant),
              Vectors.plus(whole[0], -2, whole[1]));
      double variance = Vectors.dot(scores, model.dependence().spread(scores));
      assertEquals(variance, variances.apply(b).get(0, 0), TOLERANCE * Math.abs(variance));
      Literal.assertClose(
          Literal.of(Dots.between(fitted, fitted)), Literal.of(drawn.explained(b)), TOLERANCE);
      if (direct != 0) {
        Literal.assertClose(
            Literal.of(Dots.between(whole, whole)),
            Literal.of(drawn.moments(b).total()),
            TOLERANCE);
      }
    }
  }

  private double[] weights(int draw) {
    return Wild.of(LAW, model.dependence(), PLAN).weights(PLAN.draw(draw));
  }

  private double[][] partialled(double[] weights) {
    double[][] out = Vectors.map(columns.errors(), errors -> Vectors.times(errors, weights));
    out[1] = Vectors.plus(out[1], 1, columns.fixed()[0]);
    return Vectors.map(out, model.controls()::residuals);
  }

  private static double[][] mix(DrawnColumns drawn, double... coefficients) {
    double[][] mix = drawn.newMix();
    for (int c = 0; c < mix.length; c++) {
      Arrays.fill(mix[c], coefficients[c]);
    }
    return mix;
  }
}
