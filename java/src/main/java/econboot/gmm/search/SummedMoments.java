package econboot.gmm.search;

import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import java.util.function.Function;

/**
 * Moments that are a combination of fixed terms. Their sum is then linear in the terms' weights and
 * its variance quadratic, so S can be had at any weights without the rows.
 *
 * @param sums a row for each term
 * @param blocks for each pair of terms a >= b, the lower triangle of what the product of their
 *     weights adds to the variance
 * @param floor a pivot of the variance that is not above this is rounding
 */
public record SummedMoments(Matrix sums, Matrix blocks, double floor) {
  private static final double ROUNDING = 1e-12;

  /**
   * Sums the blocks from the variance at some weights, which is all that a dependence must give.
   * The terms should be of like size, and so should the moments.
   */
  public static SummedMoments of(Matrix sums, Function<double[], Matrix> variance) {
    int terms = sums.height();
    int size = sums.width();
    Heap.require(
        (terms + 1.0) * terms * size * size / 2, "the variance of the moments at every value");
    Matrix unit = Matrix.identity(terms);
    double[][] blocks = new double[pair(terms, 0)][];
    double trace = 0;
    for (int a = 0; a < terms; a++) {
      Matrix own = variance.apply(unit.row(a));
      trace += Math.abs(own.trace());
      blocks[pair(a, a)] = packed(own);
      for (int b = 0; b < a; b++) {
        double[] both = packed(variance.apply(Vectors.plus(unit.row(a), 1, unit.row(b))));
        blocks[pair(a, b)] =
            Vectors.minus(Vectors.minus(both, blocks[pair(a, a)]), blocks[pair(b, b)]);
      }
    }
    return new SummedMoments(
        sums, new Matrix(blocks, pair(size, 0)), ROUNDING * trace / terms / size);
  }

  /** Where entry (a, b) of a lower triangle is, row by row. */
  static int pair(int a, int b) {
    return a * (a + 1) / 2 + b;
  }

  /** S; NaN unless the variance is positive definite. */
  public double at(double[] weights) {
    double[] white = whiten(factor(weights), combined(weights));
    return dot(white, 0, white, 0, white.length);
  }

  /** Half the gradient and half the Hessian of S in the weights. */
  record Slopes(double[] gradient, double[][] hessian) {}

  /** With q = V^-1 g, the gradient is 2 (m_a'q - sum_b w_b q'V_ab q). */
  Slopes slopes(double[] weights) {
    int terms = weights.length;
    int size = sums.width();
    double[] factor = factor(weights);
    double[] solved = unwhiten(factor, whiten(factor, combined(weights)));
    double[] gradient = new double[terms];
    double[][] hessian = new double[terms][terms];
    double[][] changes = new double[terms][];
    for (int a = 0; a < terms; a++) {
      changes[a] = sums.row(a).clone();
      gradient[a] = dot(changes[a], 0, solved, 0, size);
      for (int b = 0; b <= a; b++) {
        double[] product = times(blocks.row(pair(a, b)), solved);
        for (int r = 0; r < size; r++) {
          changes[a][r] -= weights[b] * product[r];
          changes[b][r] -= weights[a] * product[r];
        }
        double form = dot(product, 0, solved, 0, size) / 2;
        gradient[a] -= weights[b] * form;
        gradient[b] -= weights[a] * form;
        hessian[a][b] -= form;
        hessian[b][a] -= form;
      }
    }
    for (double[] change : changes) {
      whiten(factor, change);
    }
    for (int a = 0; a < terms; a++) {
      for (int b = 0; b < terms; b++) {
        hessian[a][b] += dot(changes[a], 0, changes[b], 0, size);
      }
    }
    return new Slopes(gradient, hessian);
  }

  private double[] combined(double[] weights) {
    double[] sum = new double[sums.width()];
    for (int a = 0; a < weights.length; a++) {
      add(sum, weights[a], sums.row(a));
    }
    return sum;
  }

  /** The packed L of V = L L'. A set needs so many small ones that they are made in place. */
  private double[] factor(double[] weights) {
    double[] lower = new double[blocks.width()];
    for (int a = 0; a < weights.length; a++) {
      for (int b = 0; b <= a; b++) {
        add(lower, weights[a] * weights[b], blocks.row(pair(a, b)));
      }
    }
    for (int r = 0; r < sums.width(); r++) {
      int row = pair(r, 0);
      for (int c = 0; c < r; c++) {
        lower[row + c] =
            (lower[row + c] - dot(lower, row, lower, pair(c, 0), c)) / lower[pair(c, c)];
      }
      double pivot = lower[row + r] - dot(lower, row, lower, row, r);
      lower[row + r] = pivot > floor ? Math.sqrt(pivot) : Double.NaN;
    }
    return lower;
  }

  /** Overwrites v with L^-1 v. */
  private static double[] whiten(double[] lower, double[] v) {
    for (int r = 0; r < v.length; r++) {
      v[r] = (v[r] - dot(lower, pair(r, 0), v, 0, r)) / lower[pair(r, r)];
    }
    return v;
  }

  /** Overwrites v with L'^-1 v. */
  private static double[] unwhiten(double[] lower, double[] v) {
    for (int r = v.length - 1; r >= 0; r--) {
      v[r] /= lower[pair(r, r)];
      for (int c = 0; c < r; c++) {
        v[c] -= lower[pair(r, c)] * v[r];
      }
    }
    return v;
  }

  private static double[] times(double[] symmetric, double[] v) {
    double[] out = new double[v.length];
    for (int r = 0; r < v.length; r++) {
      int row = pair(r, 0);
      out[r] = dot(symmetric, row, v, 0, r + 1);
      for (int c = 0; c < r; c++) {
        out[c] += symmetric[row + c] * v[r];
      }
    }
    return out;
  }

  private static double[] packed(Matrix symmetric) {
    double[] lower = new double[pair(symmetric.width(), 0)];
    for (int r = 0; r < symmetric.width(); r++) {
      System.arraycopy(symmetric.row(r), 0, lower, pair(r, 0), r + 1);
    }
    return lower;
  }

  static void add(double[] sum, double factor, double[] v) {
    for (int k = 0; k < sum.length; k++) {
      sum[k] += factor * v[k];
    }
  }

  static double dot(double[] a, int fromA, double[] b, int fromB, int count) {
    double sum = 0;
    for (int k = 0; k < count; k++) {
      sum += a[fromA + k] * b[fromB + k];
    }
    return sum;
  }
}
