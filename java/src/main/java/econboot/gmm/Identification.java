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
 *     linear moments it resembles a robust first-stage F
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

  /** Derivatives that are the same in every row have no variance; this caps their strength. */
  private static final double RIDGE = 1e-6;

  /** The rule of thumb of R's note_rank(). */
  private static final double STRONG = 10;

  static Identification at(
      Tangent tangent, MomentModel model, Weighting weighting, Matrix whitener, Matrix variance) {
    if (!variance.isFinite()) {
      return new Identification(0, 0);
    }
    return new Identification(
        strength(rowSlopes(tangent.point(), model, whitener), weighting),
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

  private static double strength(double[][][] slopes, Weighting weighting) {
    int conditions = slopes[0].length;
    int rows = slopes[0][0].length;
    double[] direction = weakestDirection(slopes);
    double[][] along = new double[conditions][rows];
    for (int j = 0; j < slopes.length; j++) {
      for (int h = 0; h < conditions; h++) {
        along[h] = Vectors.plus(along[h], direction[j], slopes[j][h]);
      }
    }
    double[] mean = Weighting.mean(along);
    Matrix noise =
        weighting
            .variance(Vectors.map(along, Vectors::centred))
            .plus(RIDGE * Vectors.dot(mean, mean), Matrix.identity(conditions));
    double[] white = Cholesky.of(noise).whiten(mean);
    return rows * Vectors.dot(white, white) / (conditions - slopes.length + 1);
  }

  /** Where the derivatives' mean is least against their size: the last canonical variate. */
  private static double[] weakestDirection(double[][][] slopes) {
    Matrix squares = new Matrix(slopes.length, slopes.length);
    for (int h = 0; h < slopes[0].length; h++) {
      int moment = h;
      double[][] columns = Arrays.stream(slopes).map(all -> all[moment]).toArray(double[][]::new);
      squares = squares.plus(Dots.between(columns, columns));
    }
    double[][] means = Arrays.stream(slopes).map(Weighting::mean).toArray(double[][]::new);
    Matrix basis = Cholesky.of(squares).whitener();
    if (basis.height() < slopes.length) {
      return new double[slopes.length];
    }
    Eigen eigen = Eigen.of(basis.sandwich(Dots.between(means, means)));
    return basis.transposeTimes(eigen.vectors().row(0));
  }

  /** A path on which the mean ends up about where its tangent says is not followed step by step. */
  private static double turn(Tangent tangent, MomentModel model, Matrix whitener, Matrix variance) {
    double[] point = tangent.point();
    Eigen axes = Eigen.of(variance);
    List<double[]> steps = new ArrayList<>();
    for (int k = 0; k < point.length; k++) {
      double error = Math.sqrt(Math.max(0, axes.values()[k]));
      steps.add(Vectors.scaled(axes.vectors().row(k), error));
      steps.add(Vectors.scaled(axes.vectors().row(k), -error));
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
