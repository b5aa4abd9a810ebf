package econboot.gmm.search;

import econboot.linalg.Vectors;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;

/**
 * Fixed directions, spread evenly, at which a criterion is surveyed. The direction (1, c) stands
 * for the parameters c, so distant and infinite values are as near as any others. A direction and
 * its opposite are the same.
 *
 * @param neighbours for each point, the nearest others
 */
record Directions(List<double[]> points, int[][] neighbours) {
  private static final int ON_CIRCLE = 48;
  private static final int PER_DIMENSION = 150;
  private static final int MOST = 900;
  private static final Map<Integer, Directions> KNOWN = new ConcurrentHashMap<>();

  /** Those with so many coordinates, at least two. */
  static Directions of(int size) {
    return KNOWN.computeIfAbsent(size, Directions::spread);
  }

  /** The points that lie below all their neighbours, the lowest first. NaN counts as highest. */
  int[] valleys(double[] heights, int most) {
    Comparator<Integer> lower =
        Comparator.<Integer>comparingDouble(k -> heights[k]).thenComparing(k -> k);
    List<Integer> found = new ArrayList<>();
    for (int k = 0; k < heights.length; k++) {
      boolean lowest = Double.isFinite(heights[k]);
      for (int n = 0; lowest && n < neighbours[k].length; n++) {
        lowest = lower.compare(k, neighbours[k][n]) < 0;
      }
      if (lowest) {
        found.add(k);
      }
    }
    return found.stream().sorted(lower).limit(most).mapToInt(k -> k).toArray();
  }

  private static Directions spread(int size) {
    List<double[]> points = size == 2 ? circle() : sphere(size);
    int[][] neighbours = new int[points.size()][];
    Arrays.setAll(neighbours, k -> nearest(points, k, size));
    return new Directions(points, neighbours);
  }

  private static List<double[]> circle() {
    return IntStream.range(0, ON_CIRCLE)
        .mapToDouble(k -> Math.PI * k / ON_CIRCLE)
        .mapToObj(angle -> new double[] {StrictMath.cos(angle), StrictMath.sin(angle)})
        .toList();
  }

  /** Multiples of the roots of primes fill a cube evenly, and their logits are nearly normal. */
  private static List<double[]> sphere(int size) {
    double[] strides = new double[size];
    BigInteger prime = BigInteger.ONE;
    for (int j = 0; j < size; j++) {
      prime = prime.nextProbablePrime();
      strides[j] = Math.sqrt(prime.doubleValue());
    }
    return IntStream.rangeClosed(1, Math.min(MOST, PER_DIMENSION * (size - 1)))
        .mapToObj(
            k ->
                Arrays.stream(strides)
                    .map(stride -> k * stride % 1)
                    .map(share -> StrictMath.log(share / (1 - share)))
                    .toArray())
        .map(point -> Vectors.scaled(point, 1 / Vectors.norm(point)))
        .toList();
  }

  private static int[] nearest(List<double[]> points, int to, int count) {
    double[] cosines = new double[points.size()];
    Arrays.setAll(
        cosines, k -> k == to ? -1 : Math.abs(Vectors.dot(points.get(k), points.get(to))));
    int[] nearest = new int[count];
    for (int n = 0; n < count; n++) {
      for (int k = 0; k < cosines.length; k++) {
        nearest[n] = cosines[k] > cosines[nearest[n]] ? k : nearest[n];
      }
      cosines[nearest[n]] = -1;
    }
    return nearest;
  }
}
