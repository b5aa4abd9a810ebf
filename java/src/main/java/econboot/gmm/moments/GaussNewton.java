package econboot.gmm.moments;

import econboot.gmm.search.Box;
import econboot.gmm.search.Minimum;
import econboot.gmm.search.Tangent;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The cheapest descent from a frame's centre, at 1 + p values of the mean for each step. It settles
 * quickly where the Jacobian has full rank, and gives up elsewhere.
 */
public record GaussNewton(Frame frame, Tangent atCentre) {
  /** Balances truncation and rounding in forward differences, at a natural scale of one. */
  private static final double STEP = 1e-7;

  /** A step that moves no moment by more than this share of its size is the last. */
  private static final double LAST_MOVE = 5e-7;

  /** Rounding can hide the fall of the criterion over a shorter move than this. */
  private static final double SURE_MOVE = 1e-5;

  /** Collinear moments hide a move, so this share of a step's length always counts as one. */
  private static final double UNSEEN = 0.01;

  private static final double CONTRACTION = 0.5;
  private static final double FIRST_RADIUS = 8;
  private static final int MAX_ROUNDS = 30;
  private static final int MAX_RESCALINGS = 5;

  /** Corrects the scales of a frame by the rows' derivatives; empty if they vanish or jump. */
  public static Optional<GaussNewton> in(Frame guessed) {
    Frame frame = guessed;
    int size = frame.box().size();
    double[] centre = new double[size];
    double[] mean = MomentFunction.mean(frame.atCentre());
    for (int round = 0; round < MAX_RESCALINGS; round++) {
      Frame current = frame;
      double[] factors = new double[size];
      double[][] slopes = new double[size][];
      frame.forEach(
          ahead(centre),
          (columns, j) -> {
            // A step that overflows or saturates tells little more than that it was too long.
            double moved = current.change(columns);
            factors[j] = moved < 1 ? STEP / moved : STEP;
            double[] change = Vectors.minus(MomentFunction.mean(columns), mean);
            slopes[j] = Vectors.scaled(change, factors[j] / STEP);
          });
      if (!Arrays.stream(factors).allMatch(factor -> factor > 0 && Double.isFinite(factor))) {
        break;
      }
      frame = frame.stretched(factors);
      if (Arrays.stream(factors).allMatch(factor -> factor > 0.1 && factor < 10)) {
        return Optional.of(new GaussNewton(frame, new Tangent(centre, mean, slopes)));
      }
    }
    return Optional.empty();
  }

  /** Whether the centre is already a minimum of |L gbar|^2. */
  public boolean restsAtCentre(Matrix whitener) {
    return move(atCentre, step(atCentre, whitener)) < LAST_MOVE;
  }

  /** The local minimum of |L gbar|^2, if it is soon reached and lies inside the bounds. */
  public Optional<Minimum> minimise(Matrix whitener) {
    Box box = frame.box();
    Tangent here = atCentre;
    double radius = FIRST_RADIUS;
    for (int round = 0; round < MAX_ROUNDS; round++) {
      double[] full = step(here, whitener);
      double move = move(here, full);
      double length = Math.min(radius, Vectors.norm(full));
      double[] point =
          Vectors.plus(here.point(), length > 0 ? length / Vectors.norm(full) : 0, full);
      if (!Double.isFinite(move)) {
        break;
      }
      if (!box.holds(point, 2 * STEP)) {
        radius = length / 4;
      } else if (move < LAST_MOVE) {
        double[] mean =
            Vectors.plus(here.value(), 1, here.change(Vectors.minus(point, here.point())));
        return Optional.of(new Minimum(point, criterion(mean, whitener)));
      } else {
        Tangent next = tangent(point);
        boolean lower = criterion(next.value(), whitener) < criterion(here.value(), whitener);
        // In a narrow, bent valley a good step raises the criterion, but the next one is short.
        boolean nearer = !lower && Vectors.norm(step(next, whitener)) < CONTRACTION * length;
        boolean taken = lower || nearer || move < SURE_MOVE;
        here = taken ? next : here;
        radius = taken ? Math.max(radius, 4 * length) : length / 4;
      }
    }
    return Optional.empty();
  }

  private Tangent tangent(double[] point) {
    List<double[]> points = ahead(point);
    points.add(point);
    List<double[]> means = frame.means(points);
    double[] mean = means.get(point.length);
    double[][] slopes = new double[point.length][];
    Arrays.setAll(slopes, j -> Vectors.scaled(Vectors.minus(means.get(j), mean), 1 / STEP));
    return new Tangent(point, mean, slopes);
  }

  private static List<double[]> ahead(double[] point) {
    List<double[]> points = new ArrayList<>();
    for (double[] axis : Matrix.identity(point.length).rows()) {
      points.add(Vectors.plus(point, STEP, axis));
    }
    return points;
  }

  private static double[] step(Tangent at, Matrix whitener) {
    return Vectors.scaled(at.solver(whitener, 0).times(at.value()), -1);
  }

  /** The most that a step moves a moment, against its size. */
  private double move(Tangent at, double[] step) {
    double[] change = at.change(step);
    double largest = UNSEEN * Vectors.norm(step);
    for (int h = 0; h < change.length; h++) {
      largest = Math.max(largest, Math.abs(change[h]) / frame.size(h));
    }
    return largest;
  }

  private static double criterion(double[] mean, Matrix whitener) {
    double[] weighted = whitener.times(mean);
    return Vectors.dot(weighted, weighted);
  }
}
