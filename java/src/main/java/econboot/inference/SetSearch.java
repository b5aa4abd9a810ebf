package econboot.inference;

import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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
  private int[][] stages = new int[0][];

  /** The verdict from a value on, and the two values between which it turns. */
  private record Turn(double left, double right, boolean kept) {}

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
    stages = Probe.stages(test.apply(values[0]).reference());
    Probe[] points = new Probe[values.length];
    Workers.forEach(points.length, k -> points[k] = at(values[k]).decided());
    List<Turn> turns = new ArrayList<>();
    for (int k = 1; k < points.length; k++) {
      if (points[k - 1].kept() != points[k].kept() || points[k - 1].mayTurn(points[k])) {
        turns.addAll(turns(points[k - 1].whole(), points[k].whole(), PRECISION * scale));
      }
    }
    ConfidenceSet.Builder set = new ConfidenceSet.Builder(points[0].kept());
    turns.forEach(turn -> set.from(turn.kept ? turn.right : turn.left, turn.kept));
    // A draw that fails on one side of a value can leave a piece of no width there.
    return new ConfidenceSet(
        set.build().pieces().stream()
            .filter(piece -> piece.upper() - piece.lower() > PRECISION * scale)
            .toList());
  }

  private Probe at(double value) {
    return Probe.of(value, test.apply(value), alpha, stages);
  }

  /** Follows only the draws that differ at the two ends, unless all draws then disagree. */
  private List<Turn> turns(Probe left, Probe right, double tolerance) {
    List<Turn> found = new ArrayList<>();
    int before = detours;
    refine(left, right, tolerance, true, found);
    if (stages.length > 0 && !found.stream().allMatch(this::holds)) {
      found.clear();
      detours = before;
      refine(left, right, tolerance, false, found);
    }
    return found;
  }

  private boolean holds(Turn turn) {
    return at(turn.left).whole().kept() != turn.kept && at(turn.right).whole().kept() == turn.kept;
  }

  private void refine(Probe left, Probe right, double tolerance, boolean quick, List<Turn> found) {
    double middle = (left.value + right.value) / 2;
    boolean differ = left.kept() != right.kept();
    if (right.value - left.value <= tolerance || middle == left.value || middle == right.value) {
      if (differ) {
        found.add(new Turn(left.value, right.value, right.kept()));
      }
    } else if (differ || (left.mayTurn(right) && detours++ < MOST_DETOURS)) {
      Probe between = quick ? at(middle).between(left, right) : at(middle).whole();
      refine(left, between, tolerance, quick, found);
      refine(between, right, tolerance, quick, found);
    }
  }
}
