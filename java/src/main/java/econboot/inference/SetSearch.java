package econboot.inference;

import econboot.run.Workers;
import java.util.Arrays;
import java.util.function.DoubleFunction;
import java.util.stream.DoubleStream;

/**
 * Finds a confidence set by a search of the whole line. The grid is the tangent of evenly spaced
 * angles, so it is finest about the estimate. Between two of its points, a piece or gap is found if
 * it holds an anchor, or if it arises from draws that pass the statistic in opposite directions.
 */
final class SetSearch {
  private static final int GRID_POINTS = 200;

  /** A p-value this many scales from the estimate stands for its limit. */
  private static final double FAR = 1e7;

  private static final double PRECISION = 1e-10;

  /** Draws that tie but for rounding would keep the search for such pieces going for ever. */
  private static final int MOST_DETOURS = 500;

  private final DoubleFunction<Verdict> test;
  private final double alpha;
  private int detours;

  /** For a bootstrap, it has each draw's standing. */
  private record Point(double value, boolean kept, Empirical.Tails tails, byte[] standings) {}

  SetSearch(DoubleFunction<Verdict> test, double alpha) {
    this.test = test;
    this.alpha = alpha;
  }

  ConfidenceSet run(double estimate, double scale, double[] anchors) {
    DoubleStream.Builder grid = DoubleStream.builder();
    for (int k = 1; k < GRID_POINTS; k++) {
      grid.add(estimate + 2 * scale * Math.tan(Math.PI * ((double) k / GRID_POINTS - 0.5)));
    }
    for (double distance = GRID_POINTS; distance < 2 * FAR; distance *= 2) {
      grid.add(estimate - distance * scale).add(estimate + distance * scale);
    }
    Arrays.stream(anchors).filter(at -> Math.abs(at - estimate) < FAR * scale).forEach(grid);
    double[] values = grid.build().sorted().toArray();
    Point[] points = new Point[values.length];
    Workers.forEach(points.length, k -> points[k] = at(values[k]));
    ConfidenceSet.Builder set = new ConfidenceSet.Builder(points[0].kept);
    for (int k = 1; k < points.length; k++) {
      refine(points[k - 1], points[k], PRECISION * scale, set);
    }
    // A draw that fails on one side of a value can leave a piece of no width there.
    return new ConfidenceSet(
        set.build().pieces().stream()
            .filter(piece -> piece.upper() - piece.lower() > PRECISION * scale)
            .toList());
  }

  private Point at(double value) {
    Workers.checkpoint();
    Verdict verdict = test.apply(value);
    boolean kept = Verdict.keeps(verdict.pValue(), alpha);
    if (!(verdict.reference() instanceof Empirical drawn) || Double.isNaN(verdict.statistic())) {
      return new Point(value, kept, null, null);
    }
    byte[] standings = new byte[drawn.draws().length];
    for (int b = 0; b < standings.length; b++) {
      standings[b] = (byte) drawn.tails().standing(drawn.draws()[b], verdict.statistic());
    }
    return new Point(value, kept, drawn.tails(), standings);
  }

  private void refine(Point left, Point right, double tolerance, ConfidenceSet.Builder set) {
    double middle = (left.value + right.value) / 2;
    if (right.value - left.value <= tolerance || middle == left.value || middle == right.value) {
      set.from(left.kept ? left.value : right.value, right.kept);
    } else if (left.kept != right.kept || (mayTurn(left, right) && detours++ < MOST_DETOURS)) {
      Point between = at(middle);
      refine(left, between, tolerance, set);
      refine(between, right, tolerance, set);
    }
  }

  /**
   * Whether the draws that change between two like points could, in some order, turn the verdict.
   */
  private boolean mayTurn(Point left, Point right) {
    if (left.standings == null || right.standings == null) {
      return false;
    }
    int[] counts = new int[Empirical.STANDINGS];
    for (int b = 0; b < left.standings.length; b++) {
      int either = left.standings[b] | right.standings[b];
      int both = left.standings[b] & right.standings[b];
      // A draw whose variance passes through zero is beyond any statistic on its way.
      int most = both == 0 && either != 0 ? Empirical.STANDINGS - 1 : either;
      counts[left.kept ? (both | (either & Empirical.VALID)) : most]++;
    }
    return Verdict.keeps(left.tails.pValue(counts), alpha) != left.kept;
  }
}
