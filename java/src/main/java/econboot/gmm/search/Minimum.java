package econboot.gmm.search;

/** Where a criterion is least, and its value there; NaN if the search failed. */
public record Minimum(double[] point, double value) {
  public static final Minimum FAILED = new Minimum(new double[0], Double.NaN);

  public boolean found() {
    return Double.isFinite(value);
  }

  /** The lower of the two; this one in a tie. */
  Minimum orLower(Minimum other) {
    return !found() || other.value < value ? other : this;
  }
}
