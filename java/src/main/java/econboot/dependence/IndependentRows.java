package econboot.dependence;

import econboot.linalg.Matrix;
import java.util.Map;

/** Errors that are independent from row to row, with any variances. */
record IndependentRows(int[] unitOf) implements Dependence {
  @Override
  public int units() {
    return unitOf.length;
  }

  @Override
  public Dependence select(int[] rows) {
    return Dependence.none(rows.length);
  }

  @Override
  public Matrix variance(Scores scores) {
    return scores.gram();
  }

  @Override
  public double trace(Instruments instruments, double[] residuals) {
    return instruments.scores(residuals).squares();
  }

  @Override
  public double correction(int regressors) {
    return (double) unitOf.length / (unitOf.length - regressors);
  }

  @Override
  public double[] spread(double[] vector) {
    return vector;
  }

  @Override
  public String description() {
    return "independent rows";
  }

  @Override
  public boolean can(Ability ability) {
    return true;
  }

  @Override
  public Map<String, double[]> fingerprint() {
    return Map.of();
  }
}
