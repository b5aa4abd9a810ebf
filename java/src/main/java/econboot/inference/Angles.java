package econboot.inference;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;

/**
 * A coefficient as the tangent of an angle, so that a search covers the whole line and infinity.
 */
public final class Angles {
  private Angles() {}

  /** Where a function of period pi has a local minimum or maximum, from so many even angles. */
  public static double[] turningPoints(DoubleUnaryOperator function, int count) {
    return search(function, count, true);
  }

  /** Its local minima alone, close enough for their values to be exact. */
  public static double[] minima(DoubleUnaryOperator function, int count) {
    return search(function, count, false);
  }

  private static double[] search(DoubleUnaryOperator function, int count, boolean withMaxima) {
    double step = Math.PI / count;
    double[] heights =
        IntStream.range(0, count).mapToDouble(k -> function.applyAsDouble(k * step)).toArray();
    DoubleStream.Builder angles = DoubleStream.builder();
    for (int k = 0; k < count; k++) {
      double before = heights[k] - heights[(k + count - 1) % count];
      if ((before < 0 || (withMaxima && before > 0))
          && before * (heights[(k + 1) % count] - heights[k]) <= 0) {
        angles.add(
            new BrentOptimizer(withMaxima ? 1e-10 : 1e-8, withMaxima ? 1e-12 : 1e-8)
                .optimize(
                    new MaxEval(Integer.MAX_VALUE),
                    new UnivariateObjectiveFunction(function::applyAsDouble),
                    before > 0 ? GoalType.MAXIMIZE : GoalType.MINIMIZE,
                    new SearchInterval((k - 1) * step, (k + 1) * step, k * step))
                .getPoint());
      }
    }
    return angles.build().toArray();
  }
}
