package econboot.gmm.search;

import econboot.linalg.Vectors;
import econboot.run.SplitMix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Bounds on each parameter; they may be infinite. */
public record Box(double[] lower, double[] upper) {
  /** Wider bounds only stand in for infinite ones. */
  private static final double WIDEST_RANGE = 1e12;

  public static Box unbounded(int size) {
    return new Box(
        Vectors.filled(size, Double.NEGATIVE_INFINITY),
        Vectors.filled(size, Double.POSITIVE_INFINITY));
  }

  public int size() {
    return lower.length;
  }

  public double clip(int j, double value) {
    return value < lower[j] ? lower[j] : value > upper[j] ? upper[j] : value;
  }

  /** The nearest point of the box. */
  public double[] clip(double[] point) {
    double[] inside = new double[size()];
    Arrays.setAll(inside, j -> clip(j, point[j]));
    return inside;
  }

  /** Whether a point is inside, with a margin to spare. */
  public boolean holds(double[] point, double margin) {
    return IntStream.range(0, size())
        .allMatch(j -> point[j] - margin >= lower[j] && point[j] + margin <= upper[j]);
  }

  /** The part within a distance of a point along every axis. */
  public Box near(double[] point, double radius) {
    double[] ones = Vectors.filled(size(), 1);
    return new Box(
        clip(Vectors.plus(point, -radius, ones)), clip(Vectors.plus(point, radius, ones)));
  }

  /**
   * Fixed starting points: the origin, then pairs on opposite sides of it, as the minima under a
   * zero Jacobian are, at distances that grow geometrically; then some all over the bounded axes.
   */
  public List<double[]> spread(int pairs, double nearest, double farthest) {
    List<double[]> points = new ArrayList<>();
    points.add(new double[size()]);
    for (int pair = 0; pair < pairs; pair++) {
      double radius = nearest * StrictMath.pow(farthest / nearest, (pair + 0.5) / pairs);
      double[] direction = noise(pair);
      points.add(clip(Vectors.scaled(direction, radius / Vectors.norm(direction))));
      points.add(clip(Vectors.scaled(direction, -radius / Vectors.norm(direction))));
    }
    if (IntStream.range(0, size()).anyMatch(this::isBounded)) {
      double[] strides = strides();
      for (int extra = 0; extra < 2 * pairs; extra++) {
        points.add(anywhere(Vectors.scaled(strides, extra + 0.5)));
      }
    }
    return points;
  }

  /** Powers of the generalised golden ratio, whose multiples fill a cube evenly, modulo one. */
  private double[] strides() {
    double ratio = 2;
    for (int round = 0; round < 50; round++) {
      ratio = StrictMath.pow(1 + ratio, 1.0 / (size() + 1));
    }
    double[] strides = new double[size()];
    for (int j = 0; j < strides.length; j++) {
      strides[j] = (j == 0 ? 1 : strides[j - 1]) / ratio;
    }
    return strides;
  }

  private double[] anywhere(double[] turns) {
    double[] point = new double[size()];
    for (int j = 0; j < point.length; j++) {
      double share = turns[j] % 1;
      point[j] = isBounded(j) ? lower[j] + share * (upper[j] - lower[j]) : share - 0.5;
    }
    return clip(point);
  }

  private boolean isBounded(int j) {
    return upper[j] - lower[j] < WIDEST_RANGE;
  }

  /** Uniform numbers between -1/2 and 1/2. */
  private double[] noise(int index) {
    double[] noise = new double[size()];
    Arrays.setAll(noise, j -> SplitMix.word(index, j) * 0x1p-64);
    return noise;
  }
}
