package econboot.gmm;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.gmm.moments.MomentFunction;
import econboot.gmm.search.Box;
import econboot.linalg.Vectors;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

/** When the descent from the start stands, on the common mean of some columns. */
final class NearbyFitTest {
  private static final int ROWS = 2000;
  private static final double[][] DATA = GmmJTest.noise(3, ROWS);
  private static final Weighting PLAIN = Weighting.plain(ROWS);
  private static final Box FREE = Box.unbounded(1);

  @Test
  void itIsTheGlobalFitInAnyUnits() {
    for (double unit : new double[] {1, 1e-5, 1e5}) {
      MomentFunction moments = moments(DATA, theta -> Math.exp(theta / unit) - 2);
      for (GmmEstimator estimator : GmmEstimator.values()) {
        GmmFit global = GmmFit.of(UserGmm.fit(moments, new double[1], FREE, PLAIN), estimator);
        GmmFit nearby = nearby(moments, 0, FREE, estimator).orElseThrow();
        assertArrayEquals(global.firstStep(), nearby.firstStep(), 1e-8 * unit);
        assertArrayEquals(global.estimate(), nearby.estimate(), 1e-8 * unit);
        assertEquals(1, nearby.variance().get(0, 0) / global.variance().get(0, 0), 1e-7);
        assertEquals(global.j(), nearby.j(), 1e-7);
      }
    }
  }

  @Test
  void anySignOfAnotherMinimumCallsForTheGlobalSearch() {
    double[][] unequal = {DATA[0], DATA[1], Vectors.plus(DATA[2], 1, Vectors.filled(ROWS, 1))};
    assertDeclined(moments(unequal, Math::sinh), FREE);
    // The twins of a square: within six standard errors, and far beyond.
    assertDeclined(moments(DATA, theta -> theta * theta - 0.03), FREE);
    assertDeclined(moments(DATA, theta -> theta * theta - 1), FREE);
    assertDeclined(moments(DATA, Math::floor), FREE);
    assertDeclined(moments(DATA, Math::sinh), new Box(new double[] {-9}, new double[] {9}));
    assertDeclined(moments(DATA, Math::sinh), new Box(new double[] {0.2}, FREE.upper()));
  }

  private static void assertDeclined(MomentFunction moments, Box bounds) {
    assertTrue(nearby(moments, 0.5, bounds, GmmEstimator.TWO_STEP).isEmpty());
  }

  private static Optional<GmmFit> nearby(
      MomentFunction moments, double start, Box bounds, GmmEstimator estimator) {
    return NearbyFit.of(
        UserGmm.checkedStart(moments, new double[] {start}, bounds, PLAIN), PLAIN, estimator);
  }

  private static MomentFunction moments(double[][] data, DoubleUnaryOperator link) {
    return thetas ->
        thetas.stream().map(t -> GmmJTest.less(data, link.applyAsDouble(t[0]))).toList();
  }
}
