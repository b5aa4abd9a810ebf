package econboot.dependence;

/** Columns that make {@link Scores} with residuals. */
@FunctionalInterface
public interface Instruments {
  /** Each row of the columns, times its residual. */
  Scores scores(double[] residuals);
}
