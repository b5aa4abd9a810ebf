package econboot.iv.fit;

import econboot.dependence.Dependence;
import econboot.iv.model.InstrumentSplit;
import econboot.iv.model.IvModel;
import econboot.iv.model.RobustMoments;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.TallMatrix;
import econboot.run.Heap;
import econboot.run.Refusal;
import econboot.run.SplitMix;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * The continuously updated estimator of Hansen, Heaton and Yaron (1996). It minimises J = g'S^-1 g
 * for g = Z'u, with S the variance of g at the same u, over all reported coefficients.
 *
 * <p>J does not change with the scale of u = V c, where V is y and X in an orthonormal basis. So
 * the search is over directions c, on which a distant minimum is as near as any other. It takes
 * Newton steps from two-step GMM and from starts spread over the endogenous regressors'
 * coefficients.
 */
final class ContinuousUpdating {
  private static final int STARTS_PER_REGRESSOR = 24;

  /** Where a step costs more multiplications than this, only the best starts are followed. */
  private static final double CHEAP_STEP = 2e6;

  private static final int BEST_STARTS = 6;
  private static final int MOST_STEPS = 200;
  private static final double SETTLED = 1e-10;

  private static final double TIED = 1e-7;

  private final IvModel model;
  private final Dependence dependence;
  private final Projection moments;
  private final double[][] columns;
  private final Matrix slopes;
  private final double length;

  ContinuousUpdating(IvModel model, Reported reported) {
    this.model = model;
    dependence = model.dependence();
    moments = InstrumentSplit.withoutEffects(model).basis();
    length = Vectors.norm(model.olsResiduals());
    Heap.require(
        (2.0 + 2 * Workers.threads()) * reported.size() * model.rows(), "continuous updating");
    double[][] regressors =
        Vectors.map(Matrix.identity(reported.size()).rows(), reported.regressors()::expand);
    columns = Vectors.prepend(Vectors.scaled(model.olsResiduals(), 1 / length), regressors);
    slopes = moments.coordinates(columns);
  }

  /**
   * The global minimum.
   *
   * @param instruments Z S^-1 Z'X, whose sandwich is (X'Z S^-1 Z'X)^-1
   */
  record Fit(double[] correction, TallMatrix instruments, double j) {}

  /** J at a direction; it is infinite where S is singular. */
  private record Point(double[] direction, double[] residuals, Cholesky variance, double j) {}

  /** Searches, also from the two-step estimate. */
  Fit search(double[] twoStep) {
    List<Point> starts = new ArrayList<>(spreadStarts());
    starts.add(at(Vectors.concat(new double[] {length}, Vectors.scaled(twoStep, -1))));
    Point[] ends = new Point[starts.size()];
    Workers.forEach(ends.length, k -> ends[k] = descend(starts.get(k)));
    Point best = Stream.of(ends).min(Comparator.comparingDouble(Point::j)).orElseThrow();
    if (!Double.isFinite(best.j) || Math.abs(best.direction[0]) < SETTLED) {
      throw new Refusal(
          "The continuously updated estimator does not exist for these data.",
          "Its criterion is least at infinite coefficients, or has a singular weight.",
          "Use `estimator = \"gmm\"`, or `ar_test()` if the instruments are weak.");
    }
    for (Point end : ends) {
      double cosine = Math.abs(Vectors.dot(end.direction, best.direction));
      if (end.j - best.j < TIED * (1 + best.j) && cosine < 1 - TIED) {
        throw new Refusal(
            "The continuously updated estimator is not unique for these data.",
            "Its criterion is flat, as when a control marks one row or one cluster.",
            "Use `absorb` for such controls, or `estimator = \"gmm\"`.");
      }
    }
    double[] correction =
        Vectors.scaled(
            Arrays.copyOfRange(best.direction, 1, columns.length), -length / best.direction[0]);
    double[][] weighted =
        Vectors.map(Arrays.copyOfRange(slopes.rows(), 1, columns.length), best.variance::solve);
    return new Fit(
        correction,
        TallMatrix.of(moments, new Matrix(weighted, moments.width()).transpose()),
        best.j);
  }

  /** Even angles for one endogenous regressor; for more, fixed pseudo-random directions. */
  private List<Point> spreadStarts() {
    int count = model.endogenousCount();
    Point[] starts = new Point[STARTS_PER_REGRESSOR * count];
    Workers.forEach(
        starts.length,
        k -> {
          double[] direction = new double[columns.length];
          double angle = Math.PI * k / starts.length;
          direction[0] = StrictMath.cos(angle);
          for (int c = 1; c <= count; c++) {
            direction[columns.length - c] =
                StrictMath.sin(angle) * (count == 1 ? 1 : SplitMix.word(c, k) * 0x1p-63);
          }
          starts[k] = at(direction);
        });
    boolean cheap = (double) model.rows() * moments.width() * moments.width() <= CHEAP_STEP;
    return Stream.of(starts)
        .sorted(Comparator.comparingDouble(Point::j))
        .limit(cheap ? starts.length : BEST_STARTS)
        .toList();
  }

  private Point at(double[] anyLength) {
    double[] direction = Vectors.scaled(anyLength, 1 / Vectors.norm(anyLength));
    double[] residuals = new Matrix(columns, model.rows()).transposeTimes(direction);
    Cholesky variance = RobustMoments.factorise(dependence.variance(moments, residuals), 0);
    double j = variance.inverseForm(slopes.transposeTimes(direction));
    return new Point(
        direction, residuals, variance, Double.isNaN(j) ? Double.POSITIVE_INFINITY : j);
  }

  /**
   * Newton's method with the Hessian's eigenvalues made positive, and steps halved until J falls.
   */
  private Point descend(Point start) {
    Point point = start;
    for (int step = 0; step < MOST_STEPS && Double.isFinite(point.j); step++) {
      double[] move = newtonStep(point);
      double size = Vectors.norm(move);
      if (!(size > SETTLED)) {
        break;
      }
      double share = Math.min(1, 0.5 / size);
      Point next = at(Vectors.plus(point.direction, share, move));
      // So close to a minimum, J moves by less than its rounding.
      double slack = size < Math.sqrt(SETTLED) ? SETTLED * (1 + point.j) : 0;
      while (!(next.j < point.j + slack) && share * size > SETTLED) {
        share /= 2;
        next = at(Vectors.plus(point.direction, share, move));
      }
      if (!(next.j < point.j + slack)) {
        break;
      }
      point = next;
    }
    return point;
  }

  /** With a = Z S^-1 g, half the gradient is V'(a - a spread(a u)). */
  private double[] newtonStep(Point point) {
    double[] u = point.residuals;
    double[] a = moments.expand(point.variance.solve(slopes.transposeTimes(point.direction)));
    double[] shared = dependence.spread(Vectors.times(a, u));
    double[] gradient =
        new Matrix(columns, u.length).times(Vectors.minus(a, Vectors.times(a, shared)));
    double[][] weighted = Vectors.map(columns, column -> Vectors.times(a, column));
    double[][] spread = Vectors.map(weighted, dependence::spread);
    double[][] white = new double[columns.length][];
    for (int c = 0; c < white.length; c++) {
      double[] change =
          Vectors.plus(Vectors.times(u, spread[c]), 1, Vectors.times(shared, columns[c]));
      white[c] = point.variance.whiten(Vectors.minus(slopes.row(c), moments.coordinates(change)));
    }
    Matrix hessian = Dots.between(white, white).minus(Dots.between(weighted, spread));
    Matrix own =
        Matrix.columnOf(point.direction)
            .times(new Matrix(new double[][] {point.direction}, white.length));
    Eigen eigen =
        Eigen.of(
            Matrix.identity(white.length).minus(own).sandwich(hessian).plus(own).mirrorLower());
    double[] move = eigen.vectors().times(gradient);
    Arrays.setAll(move, k -> -move[k] / Math.max(Math.abs(eigen.values()[k]), SETTLED));
    return eigen.vectors().transposeTimes(move);
  }
}
