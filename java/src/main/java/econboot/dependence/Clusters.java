package econboot.dependence;

import econboot.data.Effects;
import econboot.data.Fingerprint;
import econboot.data.Grouping;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.Map;

/**
 * Errors that are related in any way within clusters, and independent between them.
 *
 * @param uncounted how many of a model's parameters the small-sample factor leaves out
 */
public record Clusters(int[] unitOf, int units, int uncounted) implements Dependence {
  private static final int FEW_SCORES = 8;

  /** Clusters from any labels. */
  public static Clusters of(int[] labels) {
    Grouping grouping = Grouping.of(labels);
    return new Clusters(grouping.levelOf(), grouping.levels(), 0);
  }

  /** Refuses a dependence whose rows all fall in one cluster. */
  public static void requireSeveral(Dependence dependence) {
    if (dependence.clusters() == 1) {
      throw new Refusal(
          "`cluster` must define at least two clusters.", "The rows used fall in one.");
    }
  }

  @Override
  public Clusters withNested(int rank) {
    return new Clusters(unitOf, units, Math.max(0, rank - 1));
  }

  @Override
  public double correction(int regressors) {
    return units / (units - 1.0) * (unitOf.length - 1.0) / (unitOf.length - regressors + uncounted);
  }

  @Override
  public int clusters() {
    return units;
  }

  @Override
  public Clusters select(int[] rows) {
    return of(Vectors.select(unitOf, rows));
  }

  @Override
  public Matrix variance(Scores scores) {
    Matrix sums = scores.sumsBy(unitOf, units);
    // The transpose of a few long rows would be an array for each cluster.
    return sums.height() <= FEW_SCORES
        ? Dots.between(sums.block(0, 0, sums.height(), units).rows(), sums.rows())
        : sums.times(sums.transpose());
  }

  @Override
  public double trace(Instruments instruments, double[] residuals) {
    return instruments.scores(residuals).squaresBy(unitOf, units);
  }

  @Override
  public Effects nested(Effects effects) {
    return effects.nestedIn(unitOf);
  }

  @Override
  public double[] spread(double[] vector) {
    return Vectors.select(Vectors.sumsBy(vector, unitOf, units), unitOf);
  }

  @Override
  public String description() {
    return units + " clusters";
  }

  @Override
  public boolean can(Ability ability) {
    return ability != Ability.EXCHANGE_ROWS;
  }

  @Override
  public Map<String, double[]> fingerprint() {
    return Map.of("clusters", Fingerprint.of(unitOf));
  }
}
