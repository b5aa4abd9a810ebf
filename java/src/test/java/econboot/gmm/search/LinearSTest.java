package econboot.gmm.search;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.inference.ConfidenceSet;
import econboot.inference.References;
import econboot.linalg.Dots;
import econboot.linalg.Literal;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;

/** The least S of linear moments, with so few rows that it has several valleys. */
final class LinearSTest {
  private static final int ROWS = 14;
  private static final int MOMENTS = 4;
  private static final int TERMS = 3;
  private static final int[] FIRST = {0};

  @Test
  void theSumsGiveTheStatisticOfTheRows() {
    double[][] data = data(1);
    double[] weights = {0.3, -2, 1.1};
    RealMatrix g = MatrixUtils.createRealMatrix(moments(data, weights));
    RealVector sum = g.operate(new ArrayRealVector(ROWS, 1.0));
    double literal = sum.dotProduct(MatrixUtils.inverse(g.multiply(g.transpose())).operate(sum));
    assertEquals(literal, summed(data).at(weights), 1e-10);
  }

  @Test
  void theSlopesAreHalfTheDerivatives() {
    SummedMoments moments = summed(data(2));
    double[] weights = {0.3, -2, 1.1};
    SummedMoments.Slopes slopes = moments.slopes(weights);
    double step = 1e-5;
    for (int a = 0; a < TERMS; a++) {
      double[] up = Vectors.plus(weights, step, Matrix.identity(TERMS).row(a));
      double[] down = Vectors.plus(weights, -step, Matrix.identity(TERMS).row(a));
      assertEquals((moments.at(up) - moments.at(down)) / (4 * step), slopes.gradient()[a], 1e-7);
      double[] change =
          Vectors.minus(moments.slopes(up).gradient(), moments.slopes(down).gradient());
      for (int b = 0; b < TERMS; b++) {
        assertEquals(change[b] / (2 * step), slopes.hessian()[a][b], 1e-6);
      }
    }
  }

  @Test
  void theMinimumIsThatOfAFineGridThatReachesInfinity() {
    for (int seed = 0; seed < 200; seed++) {
      SummedMoments moments = summed(data(seed));
      double grid =
          IntStream.range(0, 5000)
              .mapToDouble(k -> Math.PI * k / 5000)
              .map(t -> moments.at(new double[] {Math.cos(t), Math.cos(t) / 2, Math.sin(t)}))
              .min()
              .orElseThrow();
      double least = criterion(moments).least(FIRST, 0.5);
      assertTrue(least <= grid + 1e-10, "seed " + seed);
      assertEquals(grid, least, 1e-3);
    }
  }

  @Test
  void aValueIsInTheSetExactlyWhenItsLeastSIsSmall() {
    double critical = References.chiSquared(3).critical(0.3);
    for (int seed = 0; seed < 30; seed++) {
      LinearS criterion = criterion(summed(data(seed)));
      ConfidenceSet set = criterion.inversion(0, References.chiSquared(3)).set().apply(0.3);
      for (int k = 0; k < 200; k++) {
        double value = Math.tan(Math.PI * (k - 99.5) / 200);
        assertEquals(
            criterion.least(FIRST, value) <= critical, set.contains(value), "seed " + seed);
      }
    }
  }

  private static LinearS criterion(SummedMoments moments) {
    return new LinearS(moments, Matrix.identity(TERMS), new double[TERMS - 1]);
  }

  /** The terms' columns, and then the instruments. */
  private static double[][] data(long seed) {
    return Literal.gaussian(TERMS + MOMENTS, ROWS, seed);
  }

  private static double[][] moments(double[][] data, double[] weights) {
    double[] errors = new Matrix(Arrays.copyOf(data, TERMS), ROWS).transposeTimes(weights);
    return Vectors.map(Arrays.copyOfRange(data, TERMS, data.length), z -> Vectors.times(z, errors));
  }

  private static SummedMoments summed(double[][] data) {
    Matrix sums =
        Dots.between(Arrays.copyOf(data, TERMS), Arrays.copyOfRange(data, TERMS, data.length));
    return SummedMoments.of(
        sums, weights -> Dots.between(moments(data, weights), moments(data, weights)));
  }
}
