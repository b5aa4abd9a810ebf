package econboot.gmm;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.dependence.Clusters;
import econboot.dependence.Dependence;
import econboot.gmm.moments.MomentFunction;
import econboot.gmm.search.Box;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The estimators on the common mean of some columns, where each has a closed form. */
final class GmmFitTest {
  private static final int ROWS = 120;
  private static final double[][] DATA = GmmJTest.noise(3, ROWS);
  private static final double[] ONES = Vectors.filled(3, 1);

  @Test
  void iteratingAndUpdatingGiveGeneralisedLeastSquaresByEitherRoute() {
    Matrix centred = new Matrix(Vectors.map(DATA, Vectors::centred), ROWS);
    Matrix inverse = centred.times(centred.transpose()).scaled(1.0 / ROWS).inverse();
    double precision = inverse.quadraticForm(ONES);
    double mean = Vectors.dot(ONES, inverse.times(Weighting.mean(DATA))) / precision;
    for (GmmEstimator estimator : List.of(GmmEstimator.ITERATED, GmmEstimator.CUE)) {
      GmmFit linear = fit(theta -> theta, estimator, Weighting.plain(ROWS));
      assertEquals(mean, linear.estimate()[0], 1e-8);
      assertEquals(1 / precision / ROWS, linear.variance().get(0, 0), 1e-10);
      GmmFit curved = fit(Math::sinh, estimator, Weighting.plain(ROWS));
      assertEquals(mean, Math.sinh(curved.estimate()[0]), 1e-8);
      assertEquals(linear.j(), curved.j(), 1e-7);
    }
  }

  @Test
  void clustersOfOneRowChangeNothing() {
    Weighting singles = new Weighting(Optional.empty(), Clusters.of(Vectors.indices(ROWS)));
    for (GmmEstimator estimator : GmmEstimator.values()) {
      GmmFit plain = fit(Math::sinh, estimator, Weighting.plain(ROWS));
      GmmFit clustered = fit(Math::sinh, estimator, singles);
      assertEquals(plain.estimate()[0], clustered.estimate()[0], 1e-8);
      assertEquals(plain.variance().get(0, 0), clustered.variance().get(0, 0), 1e-10);
    }
  }

  @Test
  void theFirstStepUsesTheGivenWeight() {
    double[][] weight = {{3, 1, 0}, {1, 2, 0}, {0, 0, 1}};
    Weighting weighting = Weighting.of(Optional.of(weight), Dependence.none(ROWS));
    double expected = Vectors.dot(new double[] {4, 3, 1}, Weighting.mean(DATA)) / 8;
    assertEquals(expected, twoSteps(theta -> theta, weighting).firstStep()[0], 1e-10);
  }

  @Test
  void aSquareTurnsAtZeroAndAnExponentialNever() {
    GmmFit square = fit(theta -> theta * theta - 0.15, GmmEstimator.CUE, Weighting.plain(ROWS));
    double errors = Math.abs(square.estimate()[0]) / Math.sqrt(square.variance().get(0, 0));
    assertEquals(errors, square.identification().turn(), 0.25);
    GmmFit growth = fit(theta -> Math.exp(theta) - 1, GmmEstimator.CUE, Weighting.plain(ROWS));
    assertEquals(Double.POSITIVE_INFINITY, growth.identification().turn());
    assertTrue(growth.identification().strength() > 1e6);
  }

  @Test
  void theOriginOfARegressorChangesNoSlope() {
    GmmFit near = regression(Math::exp, i -> i % 10);
    GmmFit far = regression(Math::exp, i -> 2e4 + i % 10);
    assertEquals(near.estimate()[1], far.estimate()[1], 1e-8);
    assertEquals(1, far.variance().get(1, 1) / near.variance().get(1, 1), 1e-6);
  }

  @Test
  void aRareDummyIsSoundAndTheMeanOfOneRowHasNoVariance() {
    assertTrue(regression(index -> index, i -> i < 5 ? 1 : 0).identification().isSound());
    Matrix variance = regression(index -> index, i -> i > 0 ? 1 : 0).variance();
    assertEquals(0, variance.get(0, 0));
    double[] others = Vectors.centred(Arrays.copyOfRange(DATA[0], 1, ROWS));
    assertEquals(Vectors.norm(others) / others.length, Math.sqrt(variance.get(1, 1)), 1e-10);
  }

  /** The scores of a positive outcome on a constant and one regressor. */
  private static GmmFit regression(DoubleUnaryOperator mean, IntToDoubleFunction regressor) {
    double[] x = IntStream.range(0, ROWS).mapToDouble(regressor).toArray();
    MomentFunction moments =
        thetas ->
            thetas.stream()
                .map(
                    b -> {
                      double[] u = new double[ROWS];
                      Arrays.setAll(
                          u, i -> 5 + DATA[0][i] - mean.applyAsDouble(b[0] + b[1] * x[i]));
                      return new double[][] {u, Vectors.times(u, x)};
                    })
                .toList();
    Weighting plain = Weighting.plain(ROWS);
    return GmmFit.search(
        UserGmm.checkedStart(moments, new double[2], Box.unbounded(2), plain),
        plain,
        GmmEstimator.TWO_STEP);
  }

  private static GmmFit fit(DoubleUnaryOperator link, GmmEstimator estimator, Weighting weighting) {
    return GmmFit.of(twoSteps(link, weighting), estimator);
  }

  private static UserGmm twoSteps(DoubleUnaryOperator link, Weighting weighting) {
    MomentFunction moments =
        thetas -> thetas.stream().map(t -> GmmJTest.less(DATA, link.applyAsDouble(t[0]))).toList();
    return UserGmm.fit(moments, new double[1], Box.unbounded(1), weighting);
  }
}
