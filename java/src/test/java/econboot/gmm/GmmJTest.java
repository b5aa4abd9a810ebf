package econboot.gmm;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.dependence.DependenceCalls;
import econboot.edge.Values;
import econboot.gmm.moments.MomentFunction;
import econboot.gmm.moments.Recentring;
import econboot.gmm.search.Box;
import econboot.inference.TestResult;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.RowBlocks;
import econboot.run.Control;
import econboot.run.Refusal;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;

/** The J test by each of its routes. */
final class GmmJTest {
  private static final int ROWS = 120;
  private static final List<Recentring> KINDS = List.of(Recentring.values());
  private static final Plan PLAN = new Plan(12, 1);

  @Test
  void drawsOfACommonMeanMatchTheClosedFormByEitherRoute() {
    double[][] data = noise(3, ROWS);
    for (DoubleUnaryOperator link : List.<DoubleUnaryOperator>of(theta -> theta, Math::sinh)) {
      MomentFunction moments =
          thetas -> thetas.stream().map(t -> less(data, link.applyAsDouble(t[0]))).toList();
      TestResult result = test(moments, 1, List.of(Recentring.STANDARD));
      assertEquals(commonMeanJ(data), result.row("J", "chisq").value(), 1e-7);
      for (int b = 0; b < PLAN.draws(); b++) {
        int[] rows = PLAN.draw(b).rows(0, ROWS);
        double[][] drawn = Vectors.map(data, y -> Vectors.select(Vectors.centred(y), rows));
        assertEquals(commonMeanJ(drawn), result.draws("standard")[b], 1e-7);
      }
    }
  }

  @Test
  void drawsOfBlocksMatchTheClosedFormByEitherRoute() {
    double[][] data = noise(3, ROWS);
    Values in = new Values().put("rows", ROWS);
    in.group("hac")
        .put("time", Vectors.indices(ROWS))
        .put("kernel", "bartlett")
        .put("bandwidth", 6.5);
    Weighting weighting = Weighting.of(Optional.empty(), DependenceCalls.read(in, ROWS));
    RowBlocks blocks = new RowBlocks(weighting.dependence());
    assertArrayEquals(new int[] {114, 17}, new int[] {blocks.candidates(), blocks.drawn()});
    double[][] sums = new double[3][114];
    for (int h = 0; h < sums.length; h++) {
      double[] y = data[h];
      Arrays.setAll(sums[h], k -> Arrays.stream(y, k, k + 7).sum());
    }
    for (DoubleUnaryOperator link : List.<DoubleUnaryOperator>of(theta -> theta, Math::sinh)) {
      MomentFunction moments =
          thetas -> thetas.stream().map(t -> less(data, link.applyAsDouble(t[0]))).toList();
      UserGmm user = UserGmm.fit(moments, new double[1], Box.unbounded(1), weighting);
      double[] draws = GmmJ.test(user, List.of(Recentring.STANDARD), PLAN).draws("standard");
      for (int b = 0; b < PLAN.draws(); b++) {
        int[] drawn = blocks.of(PLAN.draw(b));
        double[][] resample = Vectors.map(sums, y -> Vectors.select(Vectors.centred(y), drawn));
        assertEquals(commonMeanJ(resample), draws[b], 1e-7);
      }
      assertRefused("standard", () -> GmmJ.test(user, KINDS.subList(1, KINDS.size()), PLAN));
    }
  }

  @Test
  void commonFeatureMomentsGivenAsAFunctionGiveTheSameDraws() {
    for (int assets = 2; assets <= 3; assets++) {
      double[][] returns = noise(assets, ROWS);
      MomentFunction moments = thetas -> thetas.stream().map(t -> garch(returns, t)).toList();
      TestResult general = test(moments, assets - 1, KINDS);
      TestResult special = CommonGarch.test(returns, KINDS, PLAN);
      Values details = new Values();
      general.details().forEach(details::write);
      assertEquals(2, details.integer("degree"));
      for (Recentring kind : KINDS) {
        assertArrayEquals(special.draws(kind.label()), general.draws(kind.label()), 1e-7);
      }
    }
  }

  @Test
  void distantMinimaAreFoundInCurvedParameters() {
    double[][] returns = noise(3, ROWS);
    MomentFunction moments =
        thetas ->
            thetas.stream()
                .map(t -> garch(returns, Arrays.stream(t).map(Math::sinh).toArray()))
                .toList();
    UserGmm user = UserGmm.fit(moments, new double[2], Box.unbounded(2), Weighting.plain(ROWS - 1));
    List<Recentring> standard = List.of(Recentring.STANDARD);
    Plan plan = new Plan(60, 1);
    assertArrayEquals(
        CommonGarch.test(returns, standard, plan).draws("standard"),
        GmmJ.test(user, standard, plan).draws("standard"),
        1e-5);
  }

  @Test
  void drawsOfNearlyLinearMomentsAskForNothingOfTheirOwn() {
    double[][] data = noise(3, 2000);
    int[] asked = {0};
    MomentFunction moments =
        thetas -> {
          asked[0] += thetas.size();
          return thetas.stream().map(t -> less(data, Math.sinh(t[0]))).toList();
        };
    UserGmm user = UserGmm.fit(moments, new double[1], Box.unbounded(1), Weighting.plain(2000));
    asked[0] = 0;
    Plan plan = new Plan(100, 1);
    double[] draws = GmmJ.test(user, List.of(Recentring.STANDARD), plan).draws("standard");
    assertTrue(asked[0] < plan.draws() / 2);
    for (int b = 0; b < plan.draws(); b++) {
      int[] rows = plan.draw(b).rows(0, 2000);
      double[][] drawn = Vectors.map(data, y -> Vectors.select(Vectors.centred(y), rows));
      assertEquals(commonMeanJ(drawn), draws[b], 1e-8);
    }
  }

  @Test
  void threadsLeaveEveryBitOfTheDraws() {
    double[][] returns = noise(3, ROWS);
    assertArrayEquals(
        CommonGarch.test(returns, KINDS, PLAN).draws("continuous"),
        Workers.under(new Control(5), () -> CommonGarch.test(returns, KINDS, PLAN))
            .draws("continuous"));
  }

  @Test
  void sizesPastTheLimitsAreRefused() {
    assertRefused("20 assets", () -> CommonGarch.test(noise(21, ROWS), KINDS, PLAN));
    assertRefused("500 moments", () -> new CommonGarch(noise(2, ROWS), noise(501, ROWS)));
    assertRefused(
        "50 parameters", () -> test(thetas -> List.<double[][]>of(noise(2, 9)), 51, KINDS));
    assertRefused("more observations", () -> CommonGarch.test(noise(2, 3), KINDS, PLAN));
    MomentFunction mean = thetas -> thetas.stream().map(t -> less(noise(1, ROWS), t[0])).toList();
    assertRefused("more moments", () -> test(mean, 1, KINDS));
    assertRefused("as many moments", () -> test(mean, 2, KINDS));
  }

  private static void assertRefused(String words, Executable work) {
    assertTrue(assertThrows(Refusal.class, work).getMessage().contains(words));
  }

  private static TestResult test(MomentFunction moments, int parameters, List<Recentring> kinds) {
    double[] start = new double[parameters];
    Weighting weighting = Weighting.plain(moments.at(List.of(start)).get(0)[0].length);
    return GmmJ.test(
        UserGmm.fit(moments, start, Box.unbounded(parameters), weighting), kinds, PLAN);
  }

  /** J for the hypothesis that every column has the same mean. */
  private static double commonMeanJ(double[][] data) {
    double[] means = Arrays.stream(data).mapToDouble(Vectors::mean).toArray();
    int rows = data[0].length;
    Matrix first = new Matrix(less(data, Vectors.mean(means)), rows);
    Matrix weight = first.times(first.transpose()).scaled(1.0 / rows).inverse();
    double[] ones = Vectors.filled(means.length, 1);
    double estimate = Vectors.dot(ones, weight.times(means)) / weight.quadraticForm(ones);
    return rows * weight.quadraticForm(Vectors.plus(means, -estimate, ones));
  }

  private static double[][] garch(double[][] returns, double[] theta) {
    double[] weights = Vectors.concat(theta, new double[] {1 - Arrays.stream(theta).sum()});
    double[] next = Arrays.copyOfRange(new Matrix(returns, ROWS).transposeTimes(weights), 1, ROWS);
    double[] square = Vectors.centred(Vectors.times(next, next));
    return Vectors.map(
        returns,
        y -> Vectors.times(square, Vectors.centred(Arrays.copyOf(Vectors.times(y, y), ROWS - 1))));
  }

  static double[][] less(double[][] data, double mean) {
    return Vectors.map(data, y -> Vectors.minus(y, Vectors.filled(y.length, mean)));
  }

  static double[][] noise(int columns, int rows) {
    Random random = new Random(1);
    double[][] noise = new double[columns][];
    Arrays.setAll(noise, c -> DoubleStream.generate(random::nextGaussian).limit(rows).toArray());
    return noise;
  }
}
