package econboot.inference;

import econboot.edge.Call;
import econboot.run.Workers;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;

/**
 * A test of one coefficient under one reference, as a function of the null value.
 *
 * @param pValue the p-value at a null value
 * @param set the confidence set at an alpha
 */
public record Inversion(DoubleUnaryOperator pValue, DoubleFunction<ConfidenceSet> set) {
  private static final double BEYOND_ANY_STATISTIC = 1e100;

  /** For a statistic whose reference does not depend on the null value. */
  public static Inversion of(
      DoubleUnaryOperator statistic,
      Reference reference,
      DoubleFunction<ConfidenceSet> belowCritical) {
    return new Inversion(
        value -> reference.pValue(statistic.applyAsDouble(value)),
        alpha -> below(reference.critical(alpha), belowCritical));
  }

  /** An extreme level gives a critical value that would overflow the set's polynomial. */
  private static ConfidenceSet below(double critical, DoubleFunction<ConfidenceSet> belowCritical) {
    return Math.abs(critical) > BEYOND_ANY_STATISTIC
        ? ConfidenceSet.where(value -> critical > 0)
        : belowCritical.apply(critical);
  }

  /** For a test whose set has no closed form; see {@link ConfidenceSet#search}. */
  public static Inversion bySearch(
      DoubleUnaryOperator pValue, double estimate, double scale, double... anchors) {
    return new Inversion(
        pValue, alpha -> ConfidenceSet.search(pValue, alpha, estimate, scale, anchors));
  }

  /** The same test of offset + slope times the coefficient. */
  public Inversion affine(double offset, double slope) {
    return new Inversion(
        value -> pValue.applyAsDouble((value - offset) / slope),
        alpha -> set.apply(alpha).affine(offset, slope));
  }

  /** Answers R: "p_values" if the inputs have a "grid", and otherwise the "set" at "alpha". */
  public void answer(Call call) {
    if (call.in().has("grid")) {
      double[] grid = call.in().numbers("grid");
      double[] heights = new double[grid.length];
      Workers.forEach(grid.length, k -> heights[k] = pValue.applyAsDouble(grid[k]));
      call.out().put("p_values", heights);
    } else {
      set.apply(call.in().number("alpha")).write(call.out());
    }
  }
}
