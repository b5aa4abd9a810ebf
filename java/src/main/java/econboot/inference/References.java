package econboot.inference;

import java.util.function.DoubleUnaryOperator;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.FDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;

/** The asymptotic reference distributions. */
public final class References {
  private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);

  /** Below the logarithm of every positive double. */
  private static final double LOG_OF_ZERO = -750;

  private References() {}

  /** Chi-squared. */
  public static Reference chiSquared(double degrees) {
    return upperTail(ChiSquaredDistribution.of(degrees));
  }

  /** Fisher's F. */
  public static Reference fisher(double numerator, double denominator) {
    return upperTail(FDistribution.of(numerator, denominator));
  }

  /** The upper tail of a normal distribution. */
  public static Reference normal(double mean, double deviation) {
    return upperTail(NormalDistribution.of(mean, deviation));
  }

  /** Both tails of the standard normal; the critical value is for the absolute statistic. */
  public static Reference twoSidedNormal() {
    return new Reference() {
      @Override
      public double pValue(double statistic) {
        return 2 * NORMAL.survivalProbability(Math.abs(statistic));
      }

      @Override
      public double critical(double alpha) {
        return NORMAL.inverseSurvivalProbability(alpha / 2);
      }

      @Override
      public double density(double statistic) {
        return NORMAL.density(statistic);
      }
    };
  }

  /** The reference for a statistic that is {@code factor} times one with the given reference. */
  public static Reference scaled(Reference base, double factor) {
    return of(value -> base.pValue(value / factor), alpha -> factor * base.critical(alpha));
  }

  /** The corrected level of Anatolyev and Gospodinov: p = Phi(factor Phi^-1(base p)). */
  public static Reference correctedLevel(Reference base, double factor) {
    return of(
        value -> stretch(base.pValue(value), factor),
        alpha -> base.critical(stretch(alpha, 1 / factor)));
  }

  /** A distribution on the positive numbers, known by its upper tail alone. */
  public static Reference fromTail(DoubleUnaryOperator tail) {
    DoubleUnaryOperator whole = value -> value <= 0 ? 1 : tail.applyAsDouble(value);
    return of(whole, alpha -> invertTail(whole, alpha));
  }

  /** In logarithms, since the solver multiplies differences, which a tiny alpha would underflow. */
  private static double invertTail(DoubleUnaryOperator tail, double alpha) {
    double high = 1;
    while (tail.applyAsDouble(high) > alpha) {
      high *= 2;
    }
    double target = Math.log(alpha);
    return new BrentSolver(1e-14, 1e-13, 0)
        .solve(
            1000,
            value -> Math.max(Math.log(tail.applyAsDouble(value)), LOG_OF_ZERO) - target,
            0,
            high);
  }

  private static double stretch(double probability, double factor) {
    return NORMAL.cumulativeProbability(factor * NORMAL.inverseCumulativeProbability(probability));
  }

  private static Reference upperTail(ContinuousDistribution distribution) {
    return of(distribution::survivalProbability, distribution::inverseSurvivalProbability);
  }

  private static Reference of(DoubleUnaryOperator tail, DoubleUnaryOperator inverse) {
    return new Reference() {
      @Override
      public double pValue(double statistic) {
        return tail.applyAsDouble(statistic);
      }

      @Override
      public double critical(double alpha) {
        return inverse.applyAsDouble(alpha);
      }
    };
  }
}
