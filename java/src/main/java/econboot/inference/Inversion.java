package econboot.inference;

import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;

/**
 * A test of one coefficient under one reference, as a function of the null value.
 *
 * @param at the statistic and its reference at a null value
 * @param set the confidence set at an alpha
 */
public record Inversion(DoubleFunction<Verdict> at, DoubleFunction<ConfidenceSet> set) {
  private static final double BEYOND_ANY_STATISTIC = 1e100;

  /** For a statistic whose reference does not depend on the null value. */
  public static Inversion of(
      DoubleUnaryOperator statistic,
      Reference reference,
      DoubleFunction<ConfidenceSet> belowCritical) {
    return new Inversion(
        value -> new Verdict(statistic.applyAsDouble(value), reference),
        alpha -> below(reference.critical(alpha), belowCritical));
  }

  /** An extreme level gives a critical value that would overflow the set's polynomial. */
  private static ConfidenceSet below(double critical, DoubleFunction<ConfidenceSet> belowCritical) {
    return Math.abs(critical) > BEYOND_ANY_STATISTIC
        ? ConfidenceSet.where(value -> critical > 0)
        : belowCritical.apply(critical);
  }

  /** For a set without a closed form; the scale is roughly the estimate's standard error. */
  public static Inversion bySearch(
      DoubleFunction<Verdict> at, double estimate, double scale, double... anchors) {
    return new Inversion(at, alpha -> new SetSearch(at, alpha).run(estimate, scale, anchors));
  }

  /** The p-value at a null value. */
  public double pValue(double value) {
    return at.apply(value).pValue();
  }

  /** The same test of offset + slope times the coefficient. */
  public Inversion affine(double offset, double slope) {
    return new Inversion(
        value -> at.apply((value - offset) / slope),
        alpha -> set.apply(alpha).affine(offset, slope));
  }
}
