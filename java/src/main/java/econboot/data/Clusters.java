package econboot.data;

import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;

/**
 * The units whose errors are independent: clusters, or else single rows.
 *
 * @param unitOf each row's unit, numbered from 0
 * @param count the number of units
 * @param given whether the user gave clusters
 */
public record Clusters(int[] unitOf, int count, boolean given) {
  /** Every row on its own. */
  public static Clusters none(int rows) {
    return new Clusters(Vectors.indices(rows), rows, false);
  }

  /** Clusters from any labels, numbered in order of first appearance. */
  public static Clusters of(int[] labels) {
    Map<Integer, Integer> numbers = new HashMap<>();
    int[] unitOf = new int[labels.length];
    for (int i = 0; i < labels.length; i++) {
      unitOf[i] = numbers.computeIfAbsent(labels[i], label -> numbers.size());
    }
    return new Clusters(unitOf, numbers.size(), true);
  }

  /** The units of some rows. */
  public Clusters select(int[] rows) {
    return given ? of(Arrays.stream(rows).map(row -> unitOf[row]).toArray()) : none(rows.length);
  }

  /** The small-sample factor of sandwich's HC1, for a regression on so many columns. */
  public double correction(int regressors) {
    return count / (count - 1.0) * (unitOf.length - 1.0) / (unitOf.length - regressors);
  }
}
