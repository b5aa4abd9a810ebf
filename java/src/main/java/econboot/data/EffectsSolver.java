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
 * Least squares on several fixed effects, by conjugate gradients. The terms of the largest factor
 * are taken out exactly, by fits within its levels; the others' effects are the unknowns.
 */
public final class EffectsSolver {
  /** It stops when the residuals' level means are this share of the vector, by their lengths. */
  public static final double TOLERANCE = 1e-12;

  /** Levels have few rows, so loops run over about so many rows of whole levels instead. */
  private static final int STRETCH = 1024;

  private final double[] scale;
  private final List<EffectTerm> terms;

  /** Where the largest factor's terms are among all, and where the others are. */
  private final int[] largest;

  private final int[] others;
  private final int[] offsets;
  private final double[][] inverseLargestWeights;
  private final double[] inverseWeights;

  /** The rows in the order of the largest factor's levels: their weights, and their unknowns. */
  private final int[] start;

  private final double[] sortedWeights;
  private final int[] sortedLevels;
  private final int[][] sortedUnknowns;

  /** Each term's variable in that order; null for dummies. */
  private final double[][] sortedValues;

  private final int longestRun;

  /** Sorts the rows. The slopes must be {@link OrthonormalSlopes}. */
  public EffectsSolver(Effects effects, double[] scale) {
    this.scale = scale;
    terms = effects.terms();
    List<Integer> own = effects.largest();
    largest = own.stream().mapToInt(t -> t).toArray();
    others = IntStream.range(0, terms.size()).filter(t -> !own.contains(t)).toArray();
    Heap.require(
        (3 + terms.size() / 2.0 + effects.slopes().size()) * scale.length, "the fixed effects");
    double[] weights = Vectors.times(scale, scale);
    Grouping factor = terms.get(largest[0]).factor();
    Grouping.Members members = factor.members();
    start = members.start();
    sortedWeights = Vectors.select(weights, members.rows());
    sortedLevels = new int[scale.length];
    for (int level = 0; level < factor.levels(); level++) {
      Arrays.fill(sortedLevels, start[level], start[level + 1], level);
    }
    sortedValues =
        terms.stream()
            .map(term -> term.isSlope() ? Vectors.select(term.values(), members.rows()) : null)
            .toArray(double[][]::new);
    sortedUnknowns = new int[others.length][];
    offsets = new int[others.length + 1];
    double[] totals = new double[0];
    for (int f = 0; f < others.length; f++) {
      EffectTerm term = terms.get(others[f]);
      offsets[f + 1] = offsets[f] + term.factor().levels();
      sortedUnknowns[f] = Vectors.select(term.factor().levelOf(), members.rows());
      for (int i = 0; i < scale.length; i++) {
        sortedUnknowns[f][i] += offsets[f];
      }
      totals = Vectors.concat(totals, term.squares(weights));
    }
    inverseWeights = inverses(totals);
    inverseLargestWeights = new double[largest.length][];
    Arrays.setAll(inverseLargestWeights, t -> inverses(terms.get(largest[t]).squares(weights)));
    longestRun =
        IntStream.range(0, factor.levels()).map(k -> start[k + 1] - start[k]).max().orElse(0);
  }

  /** Each term's effects on a weighted vector, or nothing if so many steps do not find them. */
  public Optional<double[][]> solve(double[] vector, int mostSteps) {
    int[] levelOf = terms.get(largest[0]).factor().levelOf();
    double[][] means = new double[largest.length][];
    for (int t = 0; t < means.length; t++) {
      double[] entries = terms.get(largest[t]).times(scale);
      means[t] = Vectors.productsBy(entries, vector, levelOf, start.length - 1);
      Lanes.multiply(means[t], means[t], inverseLargestWeights[t], means[t].length);
    }
    double[] right = new double[inverseWeights.length];
    double[] left = new double[STRETCH];
    for (int first = 0; first < vector.length; first += STRETCH) {
      int count = Math.min(vector.length - first, STRETCH);
      Arrays.fill(left, 0);
      for (int t = 0; t < means.length; t++) {
        gather(left, means[t], levelOf, terms.get(largest[t]).values(), first, count);
      }
      for (int k = 0; k < count; k++) {
        left[k] = scale[first + k] * (vector[first + k] - scale[first + k] * left[k]);
      }
      for (int f = 0; f < others.length; f++) {
        EffectTerm term = terms.get(others[f]);
        scatter(right, offsets[f], left, term.factor().levelOf(), term.values(), first, count);
      }
    }
    double goal = TOLERANCE * TOLERANCE * Vectors.dot(vector, vector);
    return descend(right, means, goal, mostSteps).map(unknowns -> split(means, unknowns));
  }

  /** The weighted sum of each row's effects. */
  public double[] combine(double[][] effects) {
    double[] out = terms.get(0).expand(effects[0]);
    for (int t = 1; t < effects.length; t++) {
      EffectTerm term = terms.get(t);
      gather(out, effects[t], term.factor().levelOf(), term.values(), 0, out.length);
    }
    Lanes.multiply(out, out, scale, out.length);
    return out;
  }

  /** Finds the unknowns, and takes their part out of the largest factor's fits. */
  private Optional<double[]> descend(double[] rest, double[][] means, double goal, int mostSteps) {
    double[] unknowns = new double[rest.length];
    double[] direction = Vectors.times(rest, inverseWeights);
    double[][] directionMeans = new double[means.length][start.length - 1];
    double size = Vectors.dot(rest, direction);
    for (int step = 0; size > goal; step++) {
      if (step == mostSteps) {
        return Optional.empty();
      }
      Workers.checkpoint();
      double[] image = multiply(direction, directionMeans);
      double length = size / Vectors.dot(direction, image);
      Lanes.addScaled(unknowns, length, direction, unknowns.length);
      for (int t = 0; t < means.length; t++) {
        Lanes.addScaled(means[t], -length, directionMeans[t], means[t].length);
      }
      Lanes.addScaled(rest, -length, image, rest.length);
      double[] steepest = Vectors.times(rest, inverseWeights);
      double next = Vectors.dot(rest, steepest);
      direction = Vectors.plus(steepest, next / size, direction);
      size = next;
    }
    return Double.isFinite(size) ? Optional.of(unknowns) : Optional.empty();
  }

  /** The normal equations times some effects; also leaves those effects' fits by level. */
  private double[] multiply(double[] effects, double[][] means) {
    double[] out = new double[effects.length];
    double[] values = new double[STRETCH + longestRun];
    int level = 0;
    while (level < start.length - 1) {
      int first = start[level];
      int last = level;
      while (last < start.length - 1 && start[last] - first < STRETCH) {
        last++;
      }
      int count = start[last] - first;
      Arrays.fill(values, 0, count, 0);
      for (int f = 0; f < others.length; f++) {
        gather(values, effects, sortedUnknowns[f], sortedValues[others[f]], first, count);
      }
      centre(values, means, level, last);
      for (int f = 0; f < others.length; f++) {
        scatter(out, 0, values, sortedUnknowns[f], sortedValues[others[f]], first, count);
      }
      level = last;
    }
    return out;
  }

  private static void gather(
      double[] values, double[] effects, int[] at, double[] variable, int first, int count) {
    if (variable == null) {
      for (int k = 0; k < count; k++) {
        values[k] += effects[at[first + k]];
      }
      return;
    }
    for (int k = 0; k < count; k++) {
      values[k] += effects[at[first + k]] * variable[first + k];
    }
  }

  private static void scatter(
      double[] out,
      int offset,
      double[] values,
      int[] at,
      double[] variable,
      int first,
      int count) {
    if (variable == null) {
      for (int k = 0; k < count; k++) {
        out[offset + at[first + k]] += values[k];
      }
      return;
    }
    for (int k = 0; k < count; k++) {
      out[offset + at[first + k]] += values[k] * variable[first + k];
    }
  }

  /** Takes the largest factor's fits out of the values of some levels' rows, and weights them. */
  private void centre(double[] values, double[][] means, int from, int to) {
    int first = start[from];
    for (int t = 0; t < means.length; t++) {
      double[] own = means[t];
      double[] variable = sortedValues[largest[t]];
      Arrays.fill(own, from, to, 0);
      for (int i = first; i < start[to]; i++) {
        own[sortedLevels[i]] += sortedWeights[i] * values[i - first] * entry(variable, i);
      }
      for (int level = from; level < to; level++) {
        own[level] *= inverseLargestWeights[t][level];
      }
      boolean last = t == means.length - 1;
      for (int i = first; i < start[to]; i++) {
        double left = values[i - first] - own[sortedLevels[i]] * entry(variable, i);
        values[i - first] = last ? sortedWeights[i] * left : left;
      }
    }
  }

  private static double entry(double[] variable, int row) {
    return variable == null ? 1 : variable[row];
  }

  private double[][] split(double[][] means, double[] unknowns) {
    double[][] out = new double[terms.size()][];
    for (int t = 0; t < largest.length; t++) {
      out[largest[t]] = means[t];
    }
    for (int f = 0; f < others.length; f++) {
      out[others[f]] = Arrays.copyOfRange(unknowns, offsets[f], offsets[f + 1]);
    }
    return out;
  }

  /** A level without a slope has a column of zeros, whose effect stays zero. */
  private static double[] inverses(double[] values) {
    return Arrays.stream(values).map(value -> value > 0 ? 1 / value : 0).toArray();
  }
}
