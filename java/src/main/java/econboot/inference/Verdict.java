package econboot.inference;

/** A statistic at one null value, with the reference that judges it. */
public record Verdict(double statistic, Reference reference) {
  /** Where the statistic does not exist, as with a singular variance, nothing can be rejected. */
  public double pValue() {
    return Double.isNaN(statistic) ? 1 : reference.pValue(statistic);
  }

  /**
   * Whether a p-value leaves its null value in the set. The margin undoes the rounding in 1 - 0.95.
   */
  static boolean keeps(double pValue, double alpha) {
    return !(pValue < alpha * (1 - 1e-12));
  }
}
