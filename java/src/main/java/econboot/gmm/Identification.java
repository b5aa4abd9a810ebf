package econboot.gmm;

import econboot.gmm.moments.MomentModel;
import econboot.gmm.search.Box;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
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

  /** In the model's units: no farther than its search has been. */
  private static final double FARTHEST = 8;

  private static final double STEP = 1e-5;

  /** Derivatives that are the same in every row have no variance; this caps their strength. */
  private static final double RIDGE = 1e-6;

  static Identification at(
      double[] point, MomentModel model, Weighting weighting, Matrix whitener, Matrix variance) {
    if (!variance.isFinite()) {
      return new Identification(0, 0);
    }
    return new Identification(
        strength(rowSlopes(point, model, whitener), weighting),
        turn(point, model, whitener, variance));
  }

  /** The derivatives of the weighted moments, as {@code [parameter][moment][row]}. */
  private static double[][][] rowSlopes(double[] point, MomentModel model, Matrix whitener) {
    Heap.require((point.length + 4.0) * model.rows() * model.conditions(), "the derivatives");
    double[][][] slopes = new double[point.length][][];
    Matrix axes = Matrix.identity(point.length);
    for (int j = 0; j < point.length; j++) {
      double[] above = model.box().clip(Vectors.plus(point, STEP, axes.row(j)));
      double[] below = model.box().clip(Vectors.plus(point, -STEP, axes.row(j)));
      Matrix change =
          new Matrix(model.at(above), model.rows())
              .minus(new Matrix(model.at(below), model.rows()));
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

  private static double turn(double[] point, MomentModel model, Matrix whitener, Matrix variance) {
    Matrix slopes = new Matrix(model.tangent(point).slopes(), model.conditions());
    Eigen axes = Eigen.of(variance);
    double nearest = Double.POSITIVE_INFINITY;
    for (int k = 0; k < point.length; k++) {
      double error = Math.sqrt(Math.max(0, axes.values()[k]));
      for (double length : new double[] {error, -error}) {
        double[] step = Vectors.scaled(axes.vectors().row(k), length);
        double[] heading = whitener.transposeTimes(whitener.times(slopes.transposeTimes(step)));
        nearest = Math.min(nearest, turnAlong(point, step, heading, model));
      }
    }
    return nearest;
  }

  /** How many steps the mean of the moments advances along a heading before it falls back. */
  private static double turnAlong(
      double[] point, double[] step, double[] heading, MomentModel model) {
    Box allowed = model.box().near(point, FARTHEST);
    List<double[]> path =
        DoubleStream.iterate(0, steps -> steps <= REACH + STRIDE, steps -> steps + STRIDE)
            .mapToObj(steps -> Vectors.plus(point, steps, step))
            .takeWhile(at -> Arrays.equals(at, allowed.clip(at)))
            .toList();
    List<double[]> means = model.summaries(path, Weighting::mean);
    for (int k = 1; k < means.size(); k++) {
      if (Vectors.dot(heading, Vectors.minus(means.get(k), means.get(k - 1))) < 0) {
        return (k - 1) * STRIDE;
      }
    }
    return Double.POSITIVE_INFINITY;
  }
}
