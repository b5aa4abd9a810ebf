package econboot.gmm;

import econboot.gmm.moments.MomentModel;
import econboot.gmm.search.Box;
import econboot.gmm.search.Tangent;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * Two measures, both our own, of how far the Jacobian D is from losing rank. It takes two, because
 * where D is zero at the truth the estimate errs by T^(-1/4), and D there can be far from zero.
 *
 * @param strength the Wald statistic for D c = 0 in the weakest direction c, over H - p + 1; for
 *     linear moments it resembles a robust first-stage F. Infinite if the rank is not in doubt
 * @param turn how many standard errors from the estimate the weighted mean of the moments first
 *     turns back, along a principal axis of the variance; infinite if not within {@link #REACH}
 */
record Identification(double strength, double turn) {
  private static final int REACH = 6;
  private static final double STRIDE = 0.5;

  /** A parabola that turns on a path advances by less than half of what its tangent does. */
  private static final double STEADY = 0.6;

  /** In the model's units: no farther than its search has been. */
  private static final double FARTHEST = 8;

  private static final double STEP = 1e-5;

  /** Over a shorter step the moments change by rounding alone. */
  private static final double NO_ERROR = 1e-8;

  /** Derivatives that are the same in every row have no variance; this caps their strength. */
  private static final double RIDGE = 1e-6;

  /** How much of a derivative may depart from a dummy that is still taken for one. */
  private static final double STRAY = 0.25;

  /** The rule of thumb of R's note_rank(). */
  private static final double STRONG = 10;

  static Identification at(
      Tangent tangent, MomentModel model, Weighting weighting, Matrix whitener, Matrix variance) {
    if (!variance.isFinite()) {
      return new Identification(0, 0);
    }
    return new Identification(
        strength(
            rowSlopes(tangent.point(), model, whitener),
            weighting,
            variance.trace() < FARTHEST * FARTHEST),
        turn(tangent, model, whitener, variance));
  }

  boolean isSound() {
    return strength > STRONG && turn == Double.POSITIVE_INFINITY;
  }

  /** The derivatives of the weighted moments, as {@code [parameter][moment][row]}. */
  private static double[][][] rowSlopes(double[] point, MomentModel model, Matrix whitener) {
    Heap.require((point.length + 4.0) * model.rows() * model.conditions(), "the derivatives");
    double[][][] slopes = new double[point.length][][];
    Matrix axes = Matrix.identity(point.length);
    for (int j = 0; j < point.length; j++) {
      double[] above = model.box().clip(Vectors.plus(point, STEP, axes.row(j)));
      double[] below = model.box().clip(Vectors.plus(point, -STEP, axes.row(j)));
      List<double[][]> ends = model.at(List.of(above, below));
      Matrix change =
          new Matrix(ends.get(0), model.rows()).minus(new Matrix(ends.get(1), model.rows()));
      Matrix weighted = whitener.scaled(1 / (above[j] - below[j])).times(change);
      slopes[j] = Vectors.map(weighted.rows(), row -> Arrays.copyOf(row, model.rows()));
    }
    return slopes;
  }

  /**
   * Few rows may carry a derivative without any doubt about its sign, as with a rare dummy in least
   * squares. Such a direction is passed over for the next weakest, if the estimate is {@code
   * precise} enough to show that the derivatives are more than rounding.
   */
  private static double strength(double[][][] slopes, Weighting weighting, boolean precise) {
    double[][] directions = directions(slopes);
    if (directions.length < slopes.length) {
      return 0;
    }
    for (int k = 0; k < directions.length; k++) {
      double[][] along = combine(slopes, directions[k]);
      double wald = wald(along, weighting) / (along.length - slopes.length + 1);
      if (wald > STRONG || !precise) {
        return wald;
      }
      if (k == 0 && everyRowAdds(slopes)) {
        break;
      }
      if (!marksRows(along)) {
        return wald;
      }
    }
    return Double.POSITIVE_INFINITY;
  }

  private static double[][] combine(double[][][] slopes, double[] direction) {
    double[][] along = new double[slopes[0].length][slopes[0][0].length];
    for (int j = 0; j < slopes.length; j++) {
      for (int h = 0; h < along.length; h++) {
        along[h] = Vectors.plus(along[h], direction[j], slopes[j][h]);
      }
    }
    return along;
  }

  private static double wald(double[][] along, Weighting weighting) {
    double[] mean = Weighting.mean(along);
    Matrix noise =
        weighting
            .variance(Vectors.map(along, Vectors::centred))
            .plus(RIDGE * Vectors.dot(mean, mean), Matrix.identity(along.length));
    double[] white = Cholesky.of(noise).whiten(mean);
    return along[0].length * Vectors.dot(white, white);
  }

  /**
   * Whether no row has a negative leverage, the trace of its own Jacobian over the mean's. So it is
   * with the scores of least squares, a logit or a Poisson model, where rows cannot cancel.
   */
  private static boolean everyRowAdds(double[][][] slopes) {
    int conditions = slopes[0].length;
    int rows = slopes[0][0].length;
    double[][] means = Arrays.stream(slopes).map(Weighting::mean).toArray(double[][]::new);
    Matrix solver =
        new Tangent(new double[slopes.length], new double[conditions], means)
            .solver(Matrix.identity(conditions), 0);
    double[] leverages = new double[rows];
    for (int j = 0; j < slopes.length; j++) {
      leverages =
          Vectors.plus(leverages, 1, new Matrix(slopes[j], rows).transposeTimes(solver.row(j)));
    }
    return Arrays.stream(leverages).allMatch(leverage -> leverage > -STEP);
  }

  /** Whether the derivative is all but a dummy: about equal in some rows, and zero in the rest. */
  private static boolean marksRows(double[][] along) {
    double[] shares = new Matrix(along, along[0].length).transposeTimes(Weighting.mean(along));
    double half = Arrays.stream(shares).max().orElseThrow() / 2;
    double[] marked = Arrays.stream(shares).filter(share -> share > half).toArray();
    double level = Vectors.mean(marked);
    double stray =
        Arrays.stream(shares).map(share -> Math.abs(share > half ? share - level : share)).sum();
    return marked.length > 1 && stray < STRAY * level * marked.length;
  }

  /** The canonical variates, by the rising size of the derivatives' mean against their own. */
  private static double[][] directions(double[][][] slopes) {
    Matrix squares = new Matrix(slopes.length, slopes.length);
    for (int h = 0; h < slopes[0].length; h++) {
      int moment = h;
      double[][] columns = Arrays.stream(slopes).map(all -> all[moment]).toArray(double[][]::new);
      squares = squares.plus(Dots.between(columns, columns));
    }
    double[][] means = Arrays.stream(slopes).map(Weighting::mean).toArray(double[][]::new);
    Matrix basis = Cholesky.of(squares).whitener();
    if (basis.height() < slopes.length) {
      return new double[0][];
    }
    return Eigen.of(basis.sandwich(Dots.between(means, means))).vectors().times(basis).rows();
  }

  /** A path on which the mean ends up about where its tangent says is not followed step by step. */
  private static double turn(Tangent tangent, MomentModel model, Matrix whitener, Matrix variance) {
    double[] point = tangent.point();
    Eigen axes = Eigen.of(variance);
    List<double[]> steps = new ArrayList<>();
    for (int k = 0; k < point.length; k++) {
      double error = Math.sqrt(Math.max(0, axes.values()[k]));
      if (error > NO_ERROR) {
        steps.add(Vectors.scaled(axes.vectors().row(k), error));
        steps.add(Vectors.scaled(axes.vectors().row(k), -error));
      }
    }
    List<List<double[]>> paths = steps.stream().map(step -> path(point, step, model)).toList();
    List<double[]> lasts = paths.stream().map(path -> path.get(path.size() - 1)).toList();
    List<double[]> ends = model.means(lasts);
    double nearest = Double.POSITIVE_INFINITY;
    for (int k = 0; k < steps.size(); k++) {
      double[] heading = whitener.transposeTimes(whitener.times(tangent.change(steps.get(k))));
      double advance = Vectors.dot(heading, Vectors.minus(ends.get(k), tangent.value()));
      double share =
          advance / Vectors.dot(heading, tangent.change(Vectors.minus(lasts.get(k), point)));
      if (!(share > STEADY && share < 1 / STEADY)) {
        nearest = Math.min(nearest, turnAlong(model.means(paths.get(k)), heading));
      }
    }
    return nearest;
  }

  private static List<double[]> path(double[] point, double[] step, MomentModel model) {
    Box allowed = model.box().near(point, FARTHEST);
    return DoubleStream.iterate(0, steps -> steps <= REACH + STRIDE, steps -> steps + STRIDE)
        .mapToObj(steps -> Vectors.plus(point, steps, step))
        .takeWhile(at -> Vectors.norm(Vectors.minus(at, point)) == 0 || allowed.holds(at, 0))
        .toList();
  }

  /** How many steps the mean of the moments advances along a heading before it falls back. */
  private static double turnAlong(List<double[]> means, double[] heading) {
    for (int k = 1; k < means.size(); k++) {
      if (Vectors.dot(heading, Vectors.minus(means.get(k), means.get(k - 1))) < 0) {
        return (k - 1) * STRIDE;
      }
    }
    return Double.POSITIVE_INFINITY;
  }
}
