package econboot.inference;

import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A bootstrap whose draws can change their standing only at the roots of some polynomials in the
 * null value, and so its exact confidence set. Each half-line is halved again and again. A draw is
 * settled on a stretch where the Bernstein coefficients of its polynomials have one sign, and the
 * stretch is settled once the remaining draws cannot change the verdict. So only the roots near an
 * end of the set are ever found, which is quicker than all roots of each draw by any method.
 *
 * @param polynomials each has a row for each power, from the constant up, with an entry for each
 *     draw
 */
public record Crossings(Empirical.Tails tails, Standing standing, List<double[][]> polynomials) {
  /** The relative width, or else the depth, at which a stretch counts as a point. */
  private static final double NARROW = 1e-13;

  private static final int DEEPEST = 300;

  /** A draw's {@link Empirical.Tails#standing} at a null value. */
  @FunctionalInterface
  public interface Standing {
    int of(int draw, double value);
  }

  /** The values that are not rejected. */
  public ConfidenceSet set(double alpha) {
    int draws = polynomials.get(0)[0].length;
    Heap.require(
        8.0 * draws * polynomials.stream().mapToInt(own -> own.length).sum(), "the confidence set");
    List<List<Piece>> sides = List.of(new ArrayList<>(), new ArrayList<>());
    Workers.forEach(
        2,
        k -> {
          int side = 2 * k - 1;
          Open all =
              new Open(
                  Vectors.indices(draws),
                  polynomials.stream().map(own -> bernstein(own, side)).toList());
          settle(
              new Stretch(0, 1, side, 0, 0),
              all,
              new int[Empirical.STANDINGS],
              alpha,
              sides.get(k));
        });
    List<Piece> below = sides.get(0);
    ConfidenceSet.Builder set = new ConfidenceSet.Builder(below.get(below.size() - 1).kept);
    for (int k = below.size() - 1; k > 0; k--) {
      set.from(below.get(k).start, below.get(k - 1).kept);
    }
    sides.get(1).forEach(piece -> set.from(piece.start, piece.kept));
    return set.build();
  }

  /** A verdict that holds from a value outwards. */
  private record Piece(double start, boolean kept) {}

  /** From a / b outwards to c / d. Fractions keep their precision near zero and near infinity. */
  private record Stretch(double a, double b, double c, double d, int depth) {
    double middle() {
      return (a + c) / (b + d);
    }

    boolean isPoint() {
      return depth == DEEPEST || Math.abs(c / d - a / b) <= NARROW * Math.abs(a / b);
    }
  }

  /** The draws that are not settled, and their Bernstein coefficients. */
  private record Open(int[] draws, List<double[][]> coefficients) {}

  private void settle(Stretch stretch, Open given, int[] settled, double alpha, List<Piece> out) {
    Workers.checkpoint();
    boolean[] changes = stretch.isPoint() ? new boolean[given.draws.length] : signChanges(given);
    int[] counts = settled.clone();
    int[] open = new int[changes.length];
    int count = 0;
    double middle = stretch.middle();
    for (int k = 0; k < changes.length; k++) {
      if (changes[k]) {
        open[count++] = k;
      } else {
        counts[standing.of(given.draws[k], middle)]++;
      }
    }
    boolean kept = keeps(counts, count, Empirical.VALID, alpha);
    if (kept || !keeps(counts, count, Empirical.STANDINGS - 1, alpha)) {
      out.add(new Piece(stretch.a / stretch.b, kept));
      return;
    }
    int[] chosen = Arrays.copyOf(open, count);
    Open outer =
        new Open(
            Vectors.select(given.draws, chosen),
            given.coefficients.stream()
                .map(own -> Vectors.map(own, row -> Vectors.select(row, chosen)))
                .toList());
    Open inner = new Open(outer.draws, outer.coefficients.stream().map(Crossings::halve).toList());
    double top = (stretch.a + stretch.c) / 2;
    double bottom = (stretch.b + stretch.d) / 2;
    settle(
        new Stretch(stretch.a, stretch.b, top, bottom, stretch.depth + 1),
        inner,
        counts,
        alpha,
        out);
    settle(
        new Stretch(top, bottom, stretch.c, stretch.d, stretch.depth + 1),
        outer,
        counts,
        alpha,
        out);
  }

  /** The verdict if all open draws had one standing. The least and the most extreme bound it. */
  private boolean keeps(int[] counts, int open, int own, double alpha) {
    int[] all = counts.clone();
    all[own] += open;
    return Verdict.keeps(tails.pValue(all), alpha);
  }

  private static boolean[] signChanges(Open open) {
    boolean[] out = new boolean[open.draws.length];
    for (double[][] rows : open.coefficients) {
      for (int k = 0; k < out.length; k++) {
        boolean below = false;
        boolean above = false;
        for (double[] row : rows) {
          below |= row[k] < 0;
          above |= row[k] > 0;
        }
        out[k] |= below && above;
      }
    }
    return out;
  }

  /** The coefficients on the half-line of one sign. */
  private static double[][] bernstein(double[][] powers, int side) {
    int degree = powers.length - 1;
    double[][] out = new double[powers.length][];
    double factor = 1;
    for (int k = 0; k <= degree; k++) {
      out[k] = Vectors.scaled(powers[k], factor);
      factor *= side * (k + 1.0) / (degree - k);
    }
    return out;
  }

  /** De Casteljau's steps: leaves the outer half's coefficients, and returns the inner's. */
  private static double[][] halve(double[][] rows) {
    double[][] inner = new double[rows.length][];
    for (int step = 0; step < rows.length; step++) {
      inner[step] = rows[0].clone();
      for (int r = 0; r + 1 < rows.length - step; r++) {
        double[] row = rows[r];
        double[] next = rows[r + 1];
        for (int k = 0; k < row.length; k++) {
          row[k] = (row[k] + next[k]) / 2;
        }
      }
    }
    return inner;
  }
}
