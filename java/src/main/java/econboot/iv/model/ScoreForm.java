package econboot.iv.model;

/** Which residuals a robust variance of the instruments' moments is built from. */
public enum ScoreForm {
  /** Those under the null. */
  SCORE,
  /** Those less their fit by the instruments, as Stata's commands have it. */
  WALD;

  /** The residuals for a vector from which the controls are partialled out. */
  public double[] residuals(IvModel model, double[] partialled) {
    return this == SCORE ? partialled : model.unexplained(partialled);
  }
}
