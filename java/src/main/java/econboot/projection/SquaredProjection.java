package econboot.projection;

import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import java.util.function.BiConsumer;
import java.util.function.IntFunction;

/**
 * The symmetric form F(s, t) = sum over all i and j, i = j included, of s_i P_ij^2 t_j. Each form
 * writes it as a sum of products of linear functions of s and t.
 *
 * @param cost the multiplications for one lane, in units of the kernel's
 * @param doublesPerLane how many doubles one lane holds
 * @param sums starts a sum over a vector in each of so many lanes
 */
public record SquaredProjection(
    double cost, long doublesPerLane, IntFunction<Lanes.Sum<Terms>> sums) {
  /** Starts a sum. */
  public Lanes.Sum<Terms> open(int lanes) {
    return sums.apply(lanes);
  }

  /** The form that costs less. */
  static SquaredProjection cheaper(SquaredProjection a, SquaredProjection b) {
    return a.cost() <= b.cost() ? a : b;
  }

  /** F between lanes a and b is the symmetric part of the sum of left[r][a] right[r][b]. */
  @FunctionalInterface
  public interface Terms {
    /** Hands over every pair of left and right rows, a block at a time. */
    void forEach(BiConsumer<double[][], double[][]> block);

    /** F(s, s) for each lane. */
    default double[] diagonal(int lanes) {
      double[] out = new double[lanes];
      forEach((left, right) -> Lanes.addDots(out, left, right, lanes));
      return out;
    }

    /** F between every two lanes. */
    default Matrix matrix(int lanes) {
      Matrix out = new Matrix(lanes, lanes);
      forEach(
          (left, right) -> Kernel.addProduct(out.rows(), Factor.columns(left, 0), right, 0, lanes));
      return out.plus(out.transpose()).scaled(0.5);
    }
  }
}
