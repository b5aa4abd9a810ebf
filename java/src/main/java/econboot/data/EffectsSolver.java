package econboot.data;

import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Least squares on the dummies of several factors, by conjugate gradients. The largest factor is
 * taken out exactly, by means within its levels; the others' effects are the unknowns.
 */
public final class EffectsSolver {
  /** It stops when the residuals' level means are this share of the vector, by their lengths. */
  public static final double TOLERANCE = 1e-12;

  /** Levels have few rows, so loops run over about so many rows of whole levels instead. */
  private static final int STRETCH = 1024;

  private final double[] scale;
  private final Grouping largest;
  private final List<Grouping> others;
  private final int[] offsets;
  private final double[] inverseLargestWeights;
  private final double[] inverseWeights;

  /** The rows in the order of the largest factor's levels: their weights, and their unknowns. */
  private final int[] start;

  private final double[] sortedWeights;
  private final int[] sortedLevels;
  private final int[][] sortedUnknowns;
  private final int longestRun;

  /** Sorts the rows. The factors must come by falling size. */
  public EffectsSolver(List<Grouping> factors, double[] scale) {
    this.scale = scale;
    largest = factors.get(0);
    others = factors.subList(1, factors.size());
    Heap.require((3 + factors.size() / 2.0) * scale.length, "the fixed effects");
    double[] weights = Vectors.times(scale, scale);
    Grouping.Members members = largest.members();
    start = members.start();
    sortedWeights = Vectors.select(weights, members.rows());
    sortedLevels = new int[scale.length];
    for (int level = 0; level < largest.levels(); level++) {
      Arrays.fill(sortedLevels, start[level], start[level + 1], level);
    }
    sortedUnknowns = new int[others.size()][];
    offsets = new int[others.size() + 1];
    double[] totals = new double[0];
    for (int f = 0; f < others.size(); f++) {
      Grouping factor = others.get(f);
      offsets[f + 1] = offsets[f] + factor.levels();
      sortedUnknowns[f] = Vectors.select(factor.levelOf(), members.rows());
      for (int i = 0; i < scale.length; i++) {
        sortedUnknowns[f][i] += offsets[f];
      }
      totals = Vectors.concat(totals, Vectors.sumsBy(weights, factor.levelOf(), factor.levels()));
    }
    inverseWeights = inverses(totals);
    inverseLargestWeights = inverses(Vectors.sumsBy(weights, largest.levelOf(), largest.levels()));
    longestRun =
        IntStream.range(0, largest.levels()).map(k -> start[k + 1] - start[k]).max().orElse(0);
  }

  /** Each factor's effects on a weighted vector, or nothing if so many steps do not find them. */
  public Optional<double[][]> solve(double[] vector, int mostSteps) {
    int[] levelOf = largest.levelOf();
    double[] means = new double[largest.levels()];
    for (int i = 0; i < vector.length; i++) {
      means[levelOf[i]] += scale[i] * vector[i];
    }
    Lanes.multiply(means, means, inverseLargestWeights, means.length);
    double[] right = new double[inverseWeights.length];
    double[] left = new double[STRETCH];
    for (int first = 0; first < vector.length; first += STRETCH) {
      int end = Math.min(vector.length, first + STRETCH);
      for (int i = first; i < end; i++) {
        left[i - first] = scale[i] * (vector[i] - scale[i] * means[levelOf[i]]);
      }
      for (int f = 0; f < others.size(); f++) {
        scatter(right, offsets[f], left, others.get(f).levelOf(), first, end - first);
      }
    }
    double goal = TOLERANCE * TOLERANCE * Vectors.dot(vector, vector);
    return descend(right, means, goal, mostSteps).map(unknowns -> split(means, unknowns));
  }

  /** The weighted sum of each row's effects. */
  public double[] combine(double[][] effects) {
    double[] out = Vectors.select(effects[0], largest.levelOf());
    for (int f = 0; f < others.size(); f++) {
      int[] levelOf = others.get(f).levelOf();
      double[] own = effects[f + 1];
      for (int i = 0; i < out.length; i++) {
        out[i] += own[levelOf[i]];
      }
    }
    Lanes.multiply(out, out, scale, out.length);
    return out;
  }

  /** Finds the unknowns, and takes their part out of the largest factor's means. */
  private Optional<double[]> descend(double[] rest, double[] means, double goal, int mostSteps) {
    double[] unknowns = new double[rest.length];
    double[] direction = Vectors.times(rest, inverseWeights);
    double[] directionMeans = new double[means.length];
    double size = Vectors.dot(rest, direction);
    for (int step = 0; size > goal; step++) {
      if (step == mostSteps) {
        return Optional.empty();
      }
      Workers.checkpoint();
      double[] image = multiply(direction, directionMeans);
      double length = size / Vectors.dot(direction, image);
      Lanes.addScaled(unknowns, length, direction, unknowns.length);
      Lanes.addScaled(means, -length, directionMeans, means.length);
      Lanes.addScaled(rest, -length, image, rest.length);
      double[] steepest = Vectors.times(rest, inverseWeights);
      double next = Vectors.dot(rest, steepest);
      direction = Vectors.plus(steepest, next / size, direction);
      size = next;
    }
    return Double.isFinite(size) ? Optional.of(unknowns) : Optional.empty();
  }

  /** The normal equations times some effects; also leaves those effects' means by level. */
  private double[] multiply(double[] effects, double[] means) {
    double[] out = new double[effects.length];
    double[] values = new double[STRETCH + longestRun];
    int level = 0;
    while (level < means.length) {
      int first = start[level];
      int last = level;
      while (last < means.length && start[last] - first < STRETCH) {
        last++;
      }
      int count = start[last] - first;
      Arrays.fill(values, 0, count, 0);
      for (int[] unknowns : sortedUnknowns) {
        gather(values, effects, unknowns, first, count);
      }
      centre(values, means, level, last);
      for (int[] unknowns : sortedUnknowns) {
        scatter(out, 0, values, unknowns, first, count);
      }
      level = last;
    }
    return out;
  }

  private static void gather(double[] values, double[] effects, int[] at, int first, int count) {
    for (int k = 0; k < count; k++) {
      values[k] += effects[at[first + k]];
    }
  }

  private static void scatter(
      double[] out, int offset, double[] values, int[] at, int first, int count) {
    for (int k = 0; k < count; k++) {
      out[offset + at[first + k]] += values[k];
    }
  }

  /** Takes the means out of the values of some levels' rows, and weights them. */
  private void centre(double[] values, double[] means, int from, int to) {
    int first = start[from];
    Arrays.fill(means, from, to, 0);
    for (int i = first; i < start[to]; i++) {
      means[sortedLevels[i]] += sortedWeights[i] * values[i - first];
    }
    for (int level = from; level < to; level++) {
      means[level] *= inverseLargestWeights[level];
    }
    for (int i = first; i < start[to]; i++) {
      values[i - first] = sortedWeights[i] * (values[i - first] - means[sortedLevels[i]]);
    }
  }

  private double[][] split(double[] means, double[] unknowns) {
    double[][] out = new double[others.size()][];
    Arrays.setAll(out, f -> Arrays.copyOfRange(unknowns, offsets[f], offsets[f + 1]));
    return Vectors.prepend(means, out);
  }

  private static double[] inverses(double[] values) {
    return Arrays.stream(values).map(value -> 1 / value).toArray();
  }
}
