package econboot.data;

import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Values;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntFunction;

/** Errors that are related in any way within clusters, and independent between them. */
public record Clusters(int[] unitOf, int units) implements Dependence {
  /** Clusters from any labels. */
  public static Clusters of(int[] labels) {
    Map<Integer, Integer> numbers = new HashMap<>();
    int[] unitOf = new int[labels.length];
    for (int i = 0; i < labels.length; i++) {
      unitOf[i] = numbers.computeIfAbsent(labels[i], label -> numbers.size());
    }
    return new Clusters(unitOf, numbers.size());
  }

  @Override
  public int clusters() {
    return units;
  }

  @Override
  public Dependence select(int[] rows) {
    return of(Arrays.stream(rows).map(row -> unitOf[row]).toArray());
  }

  @Override
  public Matrix variance(Scores scores) {
    Matrix sums = scores.sumsBy(unitOf, units);
    return sums.times(sums.transpose());
  }

  @Override
  public double trace(Scores scores) {
    return Arrays.stream(scores.sumsBy(unitOf, units).rows())
        .mapToDouble(row -> Vectors.dot(row, row))
        .sum();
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
  public boolean isIndependent() {
    return false;
  }

  @Override
  public void writeFingerprint(Values out) {
    double[] labels = Arrays.stream(unitOf).asDoubleStream().toArray();
    out.put("clusters", Fingerprint.of(Column.numbered("clusters", labels)));
  }
}
