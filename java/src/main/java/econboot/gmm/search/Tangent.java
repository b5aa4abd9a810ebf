package econboot.gmm.search;

import econboot.linalg.Matrix;

/**
 * The mean of the moments and its Jacobian at a point.
 *
 * @param slopes the Jacobian's columns, one for each parameter
 */
public record Tangent(double[] point, double[] value, double[][] slopes) {
  /** How far a step moves the mean, to first order. */
  public double[] change(double[] step) {
    return new Matrix(slopes, value.length).transposeTimes(step);
  }
}
