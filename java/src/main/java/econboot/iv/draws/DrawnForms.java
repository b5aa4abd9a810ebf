package econboot.iv.draws;

import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * A small symmetric matrix for each draw, held entry by entry, so that a quadratic form runs along
 * all draws at once.
 *
 * @param entries the lower triangle by rows; each entry has one value for each draw
 */
public record DrawnForms(double[][] entries) {
  /** How many entries a matrix of this size has. */
  public static int length(int size) {
    return size * (size + 1) / 2;
  }

  /** Where an entry is among them. */
  public static int at(int first, int second) {
    return length(Math.max(first, second)) + Math.min(first, second);
  }

  /**
   * Each lane's variance of some left vectors times some right ones, from a row for each pair of
   * the former and, changing fastest, each pair of the latter.
   */
  public static IntFunction<Matrix> ofPairs(double[][] totals, int lefts, int rights) {
    return lane -> {
      Matrix out = new Matrix(lefts * rights, lefts * rights);
      for (int k = 0; k < out.width(); k++) {
        for (int j = 0; j <= k; j++) {
          int pair = at(k / rights, j / rights) * length(rights) + at(k % rights, j % rights);
          out.set(k, j, totals[pair][lane]);
        }
      }
      return out.mirrorLower();
    };
  }

  /** The lower triangles of some matrices, one after another, as a draw's statistics. */
  public static double[] pack(Matrix... matrices) {
    double[] out = new double[Arrays.stream(matrices).mapToInt(m -> length(m.width())).sum()];
    int at = 0;
    for (Matrix matrix : matrices) {
      for (int r = 0; r < matrix.width(); r++) {
        System.arraycopy(matrix.row(r), 0, out, at, r + 1);
        at += r + 1;
      }
    }
    return out;
  }

  /** The statistics of each draw, from the draws of each statistic. */
  public static double[][] byDraw(double[][] statistics) {
    return new Matrix(statistics, statistics[0].length).transpose().rows();
  }

  /** a'M b, for a matrix that was packed from position {@code first} on. */
  public static double form(double[] packed, int first, double[] a, double[] b) {
    double sum = 0;
    for (int r = 0, at = first; r < a.length; r++, at++) {
      double withA = 0;
      double withB = 0;
      for (int c = 0; c < r; c++, at++) {
        withA += packed[at] * a[c];
        withB += packed[at] * b[c];
      }
      sum += a[r] * (withB + packed[at] * b[r]) + b[r] * withA;
    }
    return sum;
  }

  /** M a, for the same. */
  public static double[] times(double[] packed, int first, double[] a) {
    double[] out = new double[a.length];
    for (int r = 0, at = first; r < a.length; r++, at++) {
      double sum = 0;
      for (int c = 0; c < r; c++, at++) {
        sum += packed[at] * a[c];
        out[c] += packed[at] * a[r];
      }
      out[r] = sum + packed[at] * a[r];
    }
    return out;
  }

  /** The matrices of one size that were packed from statistic {@code first} on. */
  public static DrawnForms from(double[][] statistics, int first, int size) {
    return new DrawnForms(Arrays.copyOfRange(statistics, first, first + length(size)));
  }

  /** For each draw, its matrix between two combinations of the columns: 2 by 2. */
  public IntFunction<Matrix> between(double[] a, double[] b) {
    double[] first = form(a, a);
    double[] cross = form(a, b);
    double[] second = form(b, b);
    return draw ->
        new Matrix(new double[][] {{first[draw], cross[draw]}, {cross[draw], second[draw]}}, 2);
  }

  private double[] form(double[] a, double[] b) {
    double[] out = new double[entries[0].length];
    int at = 0;
    for (int r = 0; r < a.length; r++) {
      for (int c = 0; c <= r; c++) {
        double weight = r == c ? a[r] * b[r] : a[r] * b[c] + a[c] * b[r];
        Lanes.addScaled(out, weight, entries[at++], out.length);
      }
    }
    return out;
  }
}
