package econboot.gmm;

import econboot.gmm.moments.Frame;
import econboot.gmm.moments.MomentFunction;
import econboot.gmm.moments.Shear;
import econboot.gmm.search.Box;
import econboot.gmm.search.LocalSearch;
import econboot.gmm.search.Minimum;
import econboot.gmm.search.Surface;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import org.apache.commons.math3.util.FastMath;

/**
 * The search of any moments over the parameters that are not held. It runs in v, where sinh(v) is a
 * point of their {@link Frame}: a descent towards an infinite value then ends in a few steps.
 */
final class FreeParameters {
  /** So many natural units from the centre, S stands for its limit. */
  private static final double FAR = 1e7;

  /** A direction's ratios are taken to about this power, so that the survey reaches farther. */
  private static final double STRETCH = 1.5;

  private static final int DESCENTS = 3;
  private static final int ANSWER_SIZE = 1 << 19;
  private static final double STEP = 0.01;

  /** An effect below this share of the moments is rounding. */
  private static final double NO_EFFECT = 1e-11;

  private final MomentFunction function;
  private final Weighting weighting;
  private final int[] held;
  private final int[] free;
  private final Frame frame;
  private final Box box;
  private final double[] start;
  private final double[] sizes;

  /** The scales are measured at the centre, and a search also begins at the start. */
  FreeParameters(
      MomentFunction function,
      Weighting weighting,
      Box bounds,
      double[] centre,
      double[] start,
      int[] held,
      int[] free) {
    this.function = function;
    this.weighting = weighting;
    this.held = held;
    this.free = free;
    double[] values = Vectors.select(centre, held);
    Frame guessed =
        Frame.guessed(
            others -> function.at(others.stream().map(own -> theta(values, own)).toList()),
            Vectors.select(centre, free),
            new Box(Vectors.select(bounds.lower(), free), Vectors.select(bounds.upper(), free)));
    frame = free.length == 0 ? guessed : Shear.ifNeeded(guessed).measured();
    Box near = frame.box().near(new double[free.length], FAR);
    box = new Box(asinh(near.lower()), asinh(near.upper()));
    this.start = box.clip(asinh(frame.point(Vectors.select(start, free))));
    sizes = Arrays.stream(frame.atCentre()).mapToDouble(Vectors::norm).toArray();
  }

  /** The local minima of S at these values of the held parameters, the lowest first. */
  List<Minimum> minima(double[] values) {
    Slice slice = new Slice(values);
    return slice.minima().stream()
        .map(end -> new Minimum(slice.thetaAt(slice.point(end.point())), end.value()))
        .toList();
  }

  /**
   * A parameter without an effect takes no degree of freedom, so the test would reject too often.
   */
  void requireEffects(double[] values) {
    Slice slice = new Slice(values);
    if (!slice.responds(new double[free.length]) && !slice.responds(start)) {
      throw new Refusal(
          "Each parameter outside `parm` must have an effect of its own on the moments.",
          "At `theta0` one has none, or has the same effect as others.",
          "Remove that parameter, or name it in `parm` too.");
    }
  }

  private double[] theta(double[] values, double[] others) {
    double[] theta = new double[held.length + free.length];
    for (int k = 0; k < held.length; k++) {
      theta[held[k]] = values[k];
    }
    for (int k = 0; k < free.length; k++) {
      theta[free[k]] = others[k];
    }
    return theta;
  }

  private static double[] asinh(double[] point) {
    return Arrays.stream(point).map(FastMath::asinh).toArray();
  }

  /** The surface at some values of the held parameters. */
  private final class Slice implements Surface {
    private final double[] values;

    Slice(double[] values) {
      this.values = values;
    }

    @Override
    public int size() {
      return free.length + 1;
    }

    @Override
    public int descents() {
      return DESCENTS * free.length;
    }

    @Override
    public double[] heights(List<double[]> directions) {
      return summaries(directions.stream().map(this::point).toList(), this::standardised).stream()
          .mapToDouble(white -> Vectors.dot(white, white))
          .toArray();
    }

    /** The minimum under a fixed weight, whose valleys are wider, and the user's start. */
    @Override
    public List<double[]> hints() {
      List<double[]> hints = new ArrayList<>(List.of(direction(start)));
      if (weighting.rank(frame.atCentre()) == sizes.length) {
        Matrix whitener = weighting.whitener(frame.atCentre(), "the estimate");
        Minimum fixed = from(new double[free.length], g -> whitener.times(Weighting.mean(g)));
        if (fixed.found()) {
          hints.add(direction(fixed.point()));
        }
      }
      return hints;
    }

    @Override
    public Minimum descend(double[] direction) {
      Minimum end = from(point(direction), this::standardised);
      return end.found()
          ? new Minimum(direction(end.point()), end.value())
          : new Minimum(direction, heights(List.of(direction))[0]);
    }

    private Minimum from(double[] point, Function<double[][], double[]> summary) {
      return new LocalSearch(points -> summaries(points, summary), box).from(List.of(point));
    }

    /** On each side of the centre, the angles cover the range evenly if it is short. */
    double[] point(double[] direction) {
      double[] point = new double[free.length];
      for (int j = 0; j < point.length; j++) {
        double ratio = Math.max(-FAR, Math.min(FAR, direction[j + 1] / direction[0]));
        double reach = reach(j, ratio);
        point[j] = reach == 0 ? 0 : reach * Math.tanh(STRETCH * FastMath.asinh(ratio) / reach);
      }
      return point;
    }

    private double[] direction(double[] point) {
      double[] direction = Vectors.filled(size(), 1);
      for (int j = 0; j < point.length; j++) {
        double reach = reach(j, point[j]);
        double share = reach == 0 ? 0 : Math.max(-1, Math.min(1, point[j] / reach));
        direction[j + 1] = Math.sinh(reach * FastMath.atanh(share) / STRETCH);
      }
      return direction;
    }

    private double reach(int j, double side) {
      return side > 0 ? box.upper()[j] : -box.lower()[j];
    }

    double[] thetaAt(double[] point) {
      return theta(values, frame.theta(Arrays.stream(point).map(Math::sinh).toArray()));
    }

    boolean responds(double[] point) {
      double[][] effects = new double[free.length][];
      double[] floors = new double[free.length];
      for (int j = 0; j < effects.length; j++) {
        double[] axis = Matrix.identity(free.length).row(j);
        List<double[]> ends =
            summaries(
                List.of(
                    box.clip(Vectors.plus(point, STEP, axis)),
                    box.clip(Vectors.plus(point, -STEP, axis))),
                this::stacked);
        effects[j] = Vectors.minus(ends.get(0), ends.get(1));
        floors[j] = Math.pow(NO_EFFECT * Vectors.norm(ends.get(0)), 2);
        floors[j] += NO_EFFECT * Vectors.dot(effects[j], effects[j]);
      }
      return Cholesky.inPlace(Dots.between(effects, effects), floors).isFullRank();
    }

    private double[] stacked(double[][] columns) {
      int rows = columns[0].length;
      double[] all = new double[columns.length * rows];
      Arrays.setAll(
          all, k -> sizes[k / rows] > 0 ? columns[k / rows][k % rows] / sizes[k / rows] : 0);
      return all;
    }

    private double[] standardised(double[][] columns) {
      return Vectors.scaled(weighting.standardisedMean(columns), Math.sqrt(columns[0].length));
    }

    /** Holds the moments of few points at once. */
    private List<double[]> summaries(
        List<double[]> points, Function<double[][], double[]> summary) {
      int most = Math.max(1, ANSWER_SIZE / sizes.length / frame.atCentre()[0].length);
      List<double[]> all = new ArrayList<>();
      for (int first = 0; first < points.size(); first += most) {
        List<double[]> part = points.subList(first, Math.min(points.size(), first + most));
        function.at(part.stream().map(this::thetaAt).toList()).stream()
            .map(summary)
            .forEach(all::add);
      }
      return all;
    }
  }
}
