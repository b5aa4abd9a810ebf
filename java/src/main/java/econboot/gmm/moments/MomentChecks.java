package econboot.gmm.moments;

import econboot.gmm.search.Box;
import econboot.gmm.search.Polynomial;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.List;

/** Refuses a user's moments for which J or its degrees of freedom would be silently wrong. */
public final class MomentChecks {
  private static final double STEP = 1e-5;

  /** Near the estimate but off it, where even the rows' own derivatives may vanish. */
  private static final double OFFSET = 0.05;

  /** Against a moment's size, for a step of one natural unit. */
  private static final double GRADIENT_TOLERANCE = 1e-4;

  private MomentChecks() {}

  /** A moment that is zero in every row would leave rounding noise to pass for its variance. */
  public static void checkSizes(Frame frame) {
    for (int h = 0; h < frame.conditions(); h++) {
      if (frame.size(h) == 0) {
        throw new Refusal(
            "The weight matrix is singular.",
            "At the estimate, moment " + (h + 1) + " is zero in every row.",
            "Remove that moment, or look for a perfect fit.");
      }
    }
  }

  /** Each parameter must move the moments smoothly, and in a way that the others cannot. */
  public static void checkParameters(Frame frame) {
    Box box = frame.box();
    double[] point = new double[box.size()];
    Arrays.setAll(point, j -> OFFSET * (box.upper()[j] > 0.5 ? 1 : -1) / Math.sqrt(2.0 + j));
    Heap.require((point.length + 8.0) * frame.rows() * frame.conditions(), "the derivatives");
    double[][] slopes = new double[point.length][];
    for (int j = 0; j < point.length; j++) {
      slopes[j] = difference(frame, point, j, STEP);
      // A step function changes in few rows over a short step.
      if (10 * changed(slopes[j]) <= changed(difference(frame, point, j, OFFSET / 10))) {
        throw new Refusal(
            "The moments must change smoothly with every parameter.",
            "Near the estimate they do not change with parameter "
                + (j + 1)
                + ", or only in jumps.",
            "Remove that parameter from `start`, or smooth any indicator function.");
      }
    }
    Matrix gram = Dots.between(slopes, slopes);
    int rank = Cholesky.of(gram).rank();
    if (gram.isFinite() && rank < point.length) {
      throw new Refusal(
          "Each parameter must have an effect of its own on the moments.",
          "The effects of the " + point.length + " parameters have rank " + rank + " in every row.",
          "Remove collinear regressors, or fix a redundant parameter.");
    }
  }

  /** The user's Jacobian, if any, must agree with differences of the moments. */
  public static void checkGradient(Frame frame) {
    double[] centre = new double[frame.box().size()];
    if (frame.jacobians(List.of(centre)).isEmpty()) {
      return;
    }
    Polynomial model = new LocalModels(frame).ofSample(List.of(centre)).get(0);
    for (double[][] given : frame.jacobians(List.of(model.origin())).orElse(List.of())) {
      for (int j = 0; j < given.length; j++) {
        for (int h = 0; h < given[j].length; h++) {
          double error = Math.abs(given[j][h] - model.coefficients().get(h, 1 + j));
          if (!(error <= GRADIENT_TOLERANCE * frame.size(h))) {
            throw new Refusal(
                "`gradient` must be the Jacobian of the column means of `moments`.",
                "At the estimate its entry [" + (h + 1) + ", " + (j + 1) + "] is not.",
                "Correct it, or leave `gradient` out.");
          }
        }
      }
    }
  }

  /** The central difference of every entry, each moment relative to its size. */
  static double[] difference(Frame frame, double[] point, int j, double step) {
    double[] axis = Matrix.identity(point.length).row(j);
    List<double[][]> ends =
        frame.at(List.of(Vectors.plus(point, step, axis), Vectors.plus(point, -step, axis)));
    return Vectors.minus(stacked(frame, ends.get(0)), stacked(frame, ends.get(1)));
  }

  /** All entries, each moment over its size; one of size zero stays zero. */
  static double[] stacked(Frame frame, double[][] columns) {
    double[] out = new double[columns.length * frame.rows()];
    for (int h = 0; h < columns.length; h++) {
      if (frame.size(h) > 0) {
        System.arraycopy(
            Vectors.scaled(columns[h], 1 / frame.size(h)), 0, out, h * frame.rows(), frame.rows());
      }
    }
    return out;
  }

  private static long changed(double[] differences) {
    return Arrays.stream(differences).filter(difference -> difference != 0).count();
  }
}
