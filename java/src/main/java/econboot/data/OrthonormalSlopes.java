package econboot.data;

import econboot.linalg.Vectors;
import econboot.run.Heap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Effects with the same span, whose slopes are orthonormal within each level under the weights. A
 * raw year is almost a multiple of its level's dummy, and cross-products would lose the difference.
 * Where a level has no slope of its own, as with one row, its column is zero.
 */
public final class OrthonormalSlopes {
  /** As for any column: lm's share of the length about the mean, and rounding's of the raw one. */
  private static final double TOLERANCE = 1e-7;

  private static final double ROUNDING = 1e-13;

  private final Effects given;
  private final double[] weights;
  private final List<EffectTerm> slopes = new ArrayList<>();
  private final List<Change> changes = new ArrayList<>();

  /**
   * In each level, a given slope is its mean, plus its parts along earlier slopes, plus its new one
   * over {@code inverseLengths}.
   *
   * @param host the factor whose dummies take the means, or -1 if there is none
   * @param parts for each earlier slope; null for one of another factor
   */
  private record Change(int host, double[] means, double[][] parts, double[] inverseLengths) {}

  /** For rows that are each multiplied by their scale. */
  public OrthonormalSlopes(Effects effects, double[] scale) {
    given = effects;
    weights = effects.slopes().isEmpty() ? scale : Vectors.times(scale, scale);
    for (EffectTerm slope : effects.slopes()) {
      Heap.require(2.0 * scale.length, "the varying slopes");
      add(slope);
    }
  }

  /** The effects with the new slopes. */
  public Effects effects() {
    return new Effects(given.factors(), List.copyOf(slopes), given.reused());
  }

  /** Turns the coefficients of the new terms into those of the given ones, in place. */
  public void restore(double[][] coefficients) {
    int first = given.factors().size();
    for (int s = slopes.size() - 1; s >= 0; s--) {
      Change change = changes.get(s);
      double[] own = Vectors.times(coefficients[first + s], change.inverseLengths);
      coefficients[first + s] = own;
      for (int e = 0; e < s; e++) {
        if (change.parts[e] != null) {
          coefficients[first + e] =
              Vectors.minus(coefficients[first + e], Vectors.times(own, change.parts[e]));
        }
      }
      if (change.host >= 0) {
        int[] hostOf = given.factors().get(change.host).levelOf();
        int[] levelOf = slopes.get(s).factor().levelOf();
        double[] shift = new double[coefficients[change.host].length];
        for (int i = 0; i < hostOf.length; i++) {
          shift[hostOf[i]] = own[levelOf[i]] * change.means[levelOf[i]];
        }
        coefficients[change.host] = Vectors.minus(coefficients[change.host], shift);
      }
    }
  }

  private void add(EffectTerm slope) {
    Grouping factor = slope.factor();
    double[] rest = slope.values().clone();
    double[] raw = squares(rest, factor);
    int host = host(slope);
    double[] means = host < 0 ? new double[0] : centre(rest, factor);
    double[] spread = host < 0 ? raw : squares(rest, factor);
    double[] left = spread;
    double[][] parts = new double[slopes.size()][];
    for (int e = 0; e < parts.length; e++) {
      if (slopes.get(e).sharesFactor(slope)) {
        parts[e] = new double[factor.levels()];
      }
    }
    if (Arrays.stream(parts).anyMatch(part -> part != null)) {
      // Twice, since what is left may be small beside the rounding of the first pass.
      takeOutEarlier(rest, parts);
      takeOutEarlier(rest, parts);
      left = squares(rest, factor);
    }
    double[] inverseLengths = new double[factor.levels()];
    for (int level = 0; level < inverseLengths.length; level++) {
      double floor =
          Math.max(TOLERANCE * TOLERANCE * spread[level], ROUNDING * ROUNDING * raw[level]);
      inverseLengths[level] = left[level] > floor ? 1 / Math.sqrt(left[level]) : 0;
    }
    int[] levelOf = factor.levelOf();
    for (int i = 0; i < rest.length; i++) {
      rest[i] *= inverseLengths[levelOf[i]];
    }
    slopes.add(new EffectTerm(factor, rest));
    changes.add(new Change(host, means, parts, inverseLengths));
  }

  /** The slope's own factor if that has dummies; otherwise a finer one, whose dummies span them. */
  private int host(EffectTerm slope) {
    List<Grouping> factors = given.factors();
    return IntStream.concat(
            IntStream.range(0, factors.size())
                .filter(f -> EffectTerm.dummies(factors.get(f)).sharesFactor(slope)),
            IntStream.range(0, factors.size())
                .filter(f -> factors.get(f).isNestedIn(slope.factor().levelOf())))
        .findFirst()
        .orElse(-1);
  }

  /** Takes out the levels' means, and then the rounding of those; returns them. */
  private double[] centre(double[] values, Grouping factor) {
    int[] levelOf = factor.levelOf();
    double[] totals = Vectors.sumsBy(weights, levelOf, factor.levels());
    double[] means = new double[totals.length];
    for (int pass = 0; pass < 2; pass++) {
      double[] found = Vectors.productsBy(weights, values, levelOf, totals.length);
      for (int level = 0; level < found.length; level++) {
        found[level] /= totals[level];
        means[level] += found[level];
      }
      for (int i = 0; i < values.length; i++) {
        values[i] -= found[levelOf[i]];
      }
    }
    return means;
  }

  private void takeOutEarlier(double[] values, double[][] parts) {
    for (int e = 0; e < parts.length; e++) {
      if (parts[e] != null) {
        int[] levelOf = slopes.get(e).factor().levelOf();
        double[] earlier = slopes.get(e).values();
        double[] found =
            Vectors.productsBy(Vectors.times(weights, earlier), values, levelOf, parts[e].length);
        for (int i = 0; i < values.length; i++) {
          values[i] -= found[levelOf[i]] * earlier[i];
        }
        parts[e] = Vectors.plus(parts[e], 1, found);
      }
    }
  }

  private double[] squares(double[] values, Grouping factor) {
    int[] levelOf = factor.levelOf();
    double[] sums = new double[factor.levels()];
    for (int i = 0; i < values.length; i++) {
      sums[levelOf[i]] += weights[i] * values[i] * values[i];
    }
    return sums;
  }
}
