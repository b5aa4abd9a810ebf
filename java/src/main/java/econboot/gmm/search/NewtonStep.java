package econboot.gmm.search;

import econboot.linalg.Vectors;

/**
 * Solves (Hessian + damping scales) step = -gradient in place, leaving held variables still. EJML's
 * factorisations can neither hold a variable nor stop at a pivot that is small beside its scale.
 */
final class NewtonStep {
  final double[] gradient;
  final double[][] hessian;
  final double[] scales;
  final boolean[] held;
  final double[] step;

  /** The L and the inverse of D in L D L'. */
  private final double[][] lower;

  private final double[] inversePivots;
  private final double[] scaledRow;

  NewtonStep(int size) {
    gradient = new double[size];
    hessian = new double[size][size];
    scales = new double[size];
    held = new boolean[size];
    step = new double[size];
    lower = new double[size][size];
    inversePivots = new double[size];
    scaledRow = new double[size];
  }

  /** Reads the Hessian's lower triangle. False unless the damped matrix is positive definite. */
  boolean solve(double damping) {
    for (int j = 0; j < step.length; j++) {
      double[] row = lower[j];
      double pivot = hessian[j][j] + damping * scales[j];
      double right = -gradient[j];
      for (int i = 0; i < j; i++) {
        double entry = hessian[j][i];
        for (int k = 0; k < i; k++) {
          entry -= scaledRow[k] * lower[i][k];
        }
        scaledRow[i] = entry;
        row[i] = entry * inversePivots[i];
        pivot -= entry * row[i];
        right -= row[i] * step[i];
      }
      if (!held[j] && !(pivot > Math.ulp(scales[j]))) {
        return false;
      }
      inversePivots[j] = held[j] ? 0 : 1 / pivot;
      step[j] = right;
    }
    for (int j = step.length - 1; j >= 0; j--) {
      step[j] *= inversePivots[j];
      for (int i = j + 1; i < step.length; i++) {
        step[j] -= lower[i][j] * step[i];
      }
    }
    return true;
  }

  /** The fall in the criterion that the step promises. */
  double promise() {
    return -Vectors.dot(gradient, step);
  }
}
