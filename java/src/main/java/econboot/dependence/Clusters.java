package econboot.dependence;

import econboot.data.Column;
import econboot.data.Fingerprint;
import econboot.data.Grouping;
import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.edge.Values;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * Errors that are related in any way within clusters, and independent between them.
 *
 * @param uncounted how many of a model's parameters the small-sample factor leaves out
 */
public record Clusters(int[] unitOf, int units, int uncounted) implements Dependence {
  /** Clusters from any labels. */
  public static Clusters of(int[] labels) {
    Grouping grouping = Grouping.of(labels);
    return new Clusters(grouping.levelOf(), grouping.levels(), 0);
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
    return sums.times(sums.transpose());
  }

  @Override
  public double trace(Scores scores) {
    return scores.squaresBy(unitOf, units);
  }

  @Override
  public LaneVariance inLanes(int scores, int lanes) {
    double[][][] sums = new double[scores][][];
    Arrays.setAll(sums, k -> Lanes.allocate(units, lanes));
    return new LaneVariance() {
      @Override
      public void add(int first, double[][][] tiles) {
        for (int k = 0; k < scores; k++) {
          for (int r = 0; r < tiles[k].length; r++) {
            Lanes.addScaled(sums[k][unitOf[first + r]], 1, tiles[k][r], lanes);
          }
        }
      }

      @Override
      public IntFunction<Matrix> finish() {
        return LaneGram.of(sums, lanes)::lane;
      }
    };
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
  public boolean isIndependent() {
    return false;
  }

  @Override
  public void writeFingerprint(Values out) {
    double[] labels = Arrays.stream(unitOf).asDoubleStream().toArray();
    out.put("clusters", Fingerprint.of(Column.numbered("clusters", labels)));
  }
}
