package econboot.inference;

import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.ContinuousDistribution;
import org.apache.commons.statistics.distribution.FDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.PoissonDistribution;
import org.apache.commons.statistics.distribution.TDistribution;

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

  /** A Poisson mixture of chi-squared distributions, which Commons Statistics lacks. */
  public static Reference noncentralChiSquared(double degrees, double noncentrality) {
    if (noncentrality == 0) {
      return chiSquared(degrees);
    }
    PoissonDistribution mixing = PoissonDistribution.of(noncentrality / 2);
    int first = mixing.inverseCumulativeProbability(1e-14);
    double[] weights =
        IntStream.rangeClosed(first, mixing.inverseSurvivalProbability(1e-14))
            .mapToDouble(mixing::probability)
            .toArray();
    return fromTail(
        value -> {
          // Each two further degrees add twice the next density to the tail.
          double freedom = degrees + 2.0 * first;
          double tail = chiSquared(freedom).pValue(value);
          double logStep = Math.log(2) + ChiSquaredDistribution.of(freedom + 2).logDensity(value);
          double sum = 0;
          for (int k = 0; k < weights.length; k++) {
            sum += weights[k] * tail;
            tail += Math.exp(logStep);
            logStep += Math.log(value / (freedom + 2 * k + 2));
          }
          return sum;
        });
  }

  /** Both tails of Student's t. */
  public static Reference twoSidedStudent(double degrees) {
    return twoSided(TDistribution.of(degrees));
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
    return twoSided(NORMAL);
  }

  private static Reference twoSided(ContinuousDistribution symmetric) {
    return new Reference() {
      @Override
      public double pValue(double statistic) {
        return 2 * symmetric.survivalProbability(Math.abs(statistic));
      }

      @Override
      public double critical(double alpha) {
        return symmetric.inverseSurvivalProbability(alpha / 2);
      }

      @Override
      public double density(double statistic) {
        return symmetric.density(statistic);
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
