package econboot.inference;

import econboot.run.Lazy;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.analysis.solvers.BrentSolver;
import org.apache.commons.math3.optim.MaxEval;
import org.apache.commons.math3.optim.nonlinear.scalar.GoalType;
import org.apache.commons.math3.optim.univariate.BrentOptimizer;
import org.apache.commons.math3.optim.univariate.SearchInterval;
import org.apache.commons.math3.optim.univariate.UnivariateObjectiveFunction;
import org.apache.commons.math3.optim.univariate.UnivariatePointValuePair;

/**
 * The set of a statistic that is continuous in the null value and costly, as a minimum over other
 * parameters is. It is surveyed coarsely; each turn that could reach the critical value is then
 * followed to its end, and each crossing solved for. That takes a third of the values that a {@link
 * SetSearch} does.
 */
public final class Profile {
  private static final int ANGLES = 64;

  /** So many scales from the centre, the statistic stands for its limit. */
  private static final double FAR = 1e7;

  /** A turn is followed unless it is so many of its last rises away from the critical value. */
  private static final double REACH = 8;

  private static final double PRECISION = 1e-12;

  /** Anchors that are closer than this, in scales, are one minimum found twice. */
  private static final double SAME = 1e-5;

  private final DoubleUnaryOperator statistic;
  private final Axis axis;
  private final Lazy<List<Point>> survey;

  /**
   * Where the values of a parameter lie.
   *
   * @param fillsIn whether a value without a statistic takes the verdict of the nearest with one,
   *     as suits an overflow; otherwise it cannot be rejected
   */
  public record Axis(double centre, double scale, double lower, double upper, boolean fillsIn) {
    /** The whole line. */
    public static Axis unbounded(double centre, double scale) {
      return new Axis(centre, scale, Double.NEGATIVE_INFINITY, Double.POSITIVE_INFINITY, false);
    }

    /** Whether a value is within the bounds. */
    public boolean holds(double value) {
      return lower <= value && value <= upper;
    }
  }

  private record Point(double value, double height) {}

  /** The anchors are values that the survey must have, as those of narrow valleys. */
  public Profile(DoubleUnaryOperator statistic, Axis axis, Supplier<double[]> anchors) {
    this.statistic = statistic;
    this.axis = axis;
    survey = new Lazy<>(() -> survey(anchors.get()));
  }

  /** The test, with a reference that is the same at every value. */
  public Inversion under(Reference reference) {
    return Inversion.of(
        value -> axis.holds(value) ? at(value) : Double.POSITIVE_INFINITY, reference, this::below);
  }

  private double at(double value) {
    double height = statistic.applyAsDouble(value);
    if (!Double.isNaN(height) || !axis.fillsIn) {
      return Double.isNaN(height) ? 0 : height;
    }
    return survey.get().stream()
        .min(Comparator.comparingDouble(point -> Math.abs(point.value - value)))
        .map(Point::height)
        .orElse(0.0);
  }

  private List<Point> survey(double[] anchors) {
    DoubleStream.Builder grid = DoubleStream.builder();
    for (int k = 1; k < ANGLES; k++) {
      grid.add(axis.centre + axis.scale * Math.tan(Math.PI * ((double) k / ANGLES - 0.5)));
      if (axis.upper - axis.lower < FAR * axis.scale) {
        grid.add(axis.lower + (axis.upper - axis.lower) * k / ANGLES);
      }
    }
    for (double distance = FAR; distance > ANGLES / 2.0; distance /= 8) {
      grid.add(axis.centre - distance * axis.scale).add(axis.centre + distance * axis.scale);
    }
    double last = Double.NEGATIVE_INFINITY;
    for (double anchor : Arrays.stream(anchors).sorted().toArray()) {
      if (anchor - last > SAME * axis.scale && Math.abs(anchor - axis.centre) < FAR * axis.scale) {
        grid.add(anchor);
        last = anchor;
      }
    }
    double[] values =
        grid.build()
            .map(value -> Math.max(axis.lower, Math.min(axis.upper, value)))
            .sorted()
            .distinct()
            .toArray();
    double[] heights = new double[values.length];
    Workers.forEach(values.length, k -> heights[k] = statistic.applyAsDouble(values[k]));
    List<Point> points = new ArrayList<>();
    for (int k = 0; k < values.length; k++) {
      if (!Double.isNaN(heights[k]) || !axis.fillsIn) {
        points.add(new Point(values[k], Double.isNaN(heights[k]) ? 0 : heights[k]));
      }
    }
    return points;
  }

  private ConfidenceSet below(double critical) {
    List<Point> points = withTurns(survey.get(), critical);
    ConfidenceSet.Builder set = new ConfidenceSet.Builder(false);
    set.from(axis.lower, points.isEmpty() || points.get(0).height <= critical);
    for (int k = 1; k < points.size(); k++) {
      Point left = points.get(k - 1);
      Point right = points.get(k);
      if ((left.height <= critical) != (right.height <= critical)) {
        double end =
            new BrentSolver(PRECISION / 1e3, PRECISION * axis.scale, 0)
                .solve(Integer.MAX_VALUE, value -> at(value) - critical, left.value, right.value);
        set.from(end, right.height <= critical);
      }
    }
    set.from(axis.upper, false);
    return set.build();
  }

  /** Adds the ends of the valleys above the critical value and of the peaks below it. */
  private List<Point> withTurns(List<Point> points, double critical) {
    List<Point> all = new ArrayList<>(points);
    for (int k = 1; k + 1 < points.size(); k++) {
      Point turn = points.get(k);
      double sign = turn.height > critical ? 1 : -1;
      double left = sign * (points.get(k - 1).height - turn.height);
      double right = sign * (points.get(k + 1).height - turn.height);
      if (left > 0 && right >= 0 && REACH * (left + right) > Math.abs(turn.height - critical)) {
        all.add(follow(points.get(k - 1).value, turn.value, points.get(k + 1).value, sign));
      }
    }
    all.sort(Comparator.comparingDouble(Point::value));
    return all;
  }

  private Point follow(double from, double start, double to, double sign) {
    UnivariatePointValuePair end =
        new BrentOptimizer(1e-14, 1e-6 * (to - from))
            .optimize(
                new MaxEval(Integer.MAX_VALUE),
                new UnivariateObjectiveFunction(this::at),
                sign > 0 ? GoalType.MINIMIZE : GoalType.MAXIMIZE,
                new SearchInterval(from, to, start));
    return new Point(end.getPoint(), end.getValue());
  }
}
