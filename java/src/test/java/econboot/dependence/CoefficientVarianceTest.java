package econboot.dependence;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.linalg.Matrix;
import org.junit.jupiter.api.Test;

/** Zero and negative variances of two coefficients, whose units may be far apart. */
final class CoefficientVarianceTest {
  private static final int[] BOTH = {0, 1};

  @Test
  void whatCancelsIsExactlyZero() {
    for (double unit : new double[] {1e-12, 1, 1e12}) {
      Matrix units = square(3 * unit, -unit, 1, 1);
      Matrix found = of(units, square(0.1, 0.3, 0.3, 0.9)).matrix();
      assertArrayEquals(new double[2], found.row(0));
      assertArrayEquals(new double[] {0, 1.6}, found.row(1), 1e-15);
    }
  }

  @Test
  void onlyANegativeVarianceIsRepaired() {
    for (Matrix units : new Matrix[] {square(1, 0, 0, 1e-12), square(1, 1e7, 0, 1)}) {
      assertFalse(of(units, square(1, 0.5, 0.5, 1)).repair(BOTH));
      assertFalse(of(units, square(0.1, 0.3, 0.3, 0.9)).repair(BOTH));
      assertTrue(of(units, square(1, 1.01, 1.01, 1)).repair(BOTH));
    }
  }

  /** As the second unit shrinks, the repair leaves that coefficient what the first explains. */
  @Test
  void aRepairKeepsTheDigitsOfASmallVariance() {
    CoefficientVariance variance = of(square(1, 0, 0, 1e-12), square(1, 2, 2, 1));
    assertTrue(variance.repair(BOTH));
    assertEquals(4, 1e24 * variance.matrix().get(1, 1), 1e-12);
  }

  private static CoefficientVariance of(Matrix units, Matrix inBasis) {
    return new CoefficientVariance(units, inBasis, new double[] {1, -1});
  }

  private static Matrix square(double a, double b, double c, double d) {
    return new Matrix(new double[][] {{a, b}, {c, d}}, 2);
  }
}
