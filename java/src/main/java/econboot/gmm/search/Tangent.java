package econboot.gmm.search;

import econboot.linalg.GramSchmidt;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;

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

  /**
   * The map from values to the step that best reproduces them under the weight L'L. It is NaN
   * unless every slope has more than this share of its weighted length to itself.
   */
  public Matrix solver(Matrix whitener, double share) {
    double[][] weighted = Vectors.map(slopes, whitener::times);
    double[] floors =
        Arrays.stream(weighted).mapToDouble(slope -> share * Vectors.norm(slope)).toArray();
    GramSchmidt steps = new GramSchmidt(weighted, floors);
    if (steps.basis().length < slopes.length) {
      return new Matrix(slopes.length, whitener.width()).scaled(Double.NaN);
    }
    return steps
        .factor()
        .whitener()
        .transposeTimes(new Matrix(steps.basis(), whitener.height()))
        .times(whitener);
  }
}
