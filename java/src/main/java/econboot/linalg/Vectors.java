package econboot.linalg;

import econboot.run.Workers;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/** Arithmetic on whole vectors. No method changes its arguments. */
public final class Vectors {
  /** A pass over so many entries takes longer than waking a thread does. */
  private static final int LONG = 20_000;

  private Vectors() {}

  /** a'b. */
  public static double dot(double[] a, double[] b) {
    double s0 = 0;
    double s1 = 0;
    double s2 = 0;
    double s3 = 0;
    int i = 0;
    for (; i + 3 < a.length; i += 4) {
      s0 += a[i] * b[i];
      s1 += a[i + 1] * b[i + 1];
      s2 += a[i + 2] * b[i + 2];
      s3 += a[i + 3] * b[i + 3];
    }
    for (; i < a.length; i++) {
      s0 += a[i] * b[i];
    }
    return (s0 + s1) + (s2 + s3);
  }

  /** The Euclidean length. */
  public static double norm(double[] a) {
    return Math.sqrt(dot(a, a));
  }

  /** The mean of the entries. */
  public static double mean(double[] a) {
    double sum = 0;
    for (double value : a) {
      sum += value;
    }
    return sum / a.length;
  }

  /** A vector of one value. */
  public static double[] filled(int length, double value) {
    double[] out = new double[length];
    Arrays.fill(out, value);
    return out;
  }

  /** a less its mean. */
  public static double[] centred(double[] a) {
    return plus(a, -mean(a), filled(a.length, 1));
  }

  /** a + factor b. */
  public static double[] plus(double[] a, double factor, double[] b) {
    double[] out = a.clone();
    Lanes.addScaled(out, factor, b, a.length);
    return out;
  }

  /** a - b. */
  public static double[] minus(double[] a, double[] b) {
    return plus(a, -1, b);
  }

  /** a less the combination of columns that the coefficients give. */
  public static double[] minus(double[] a, double[][] columns, double[] coefficients) {
    double[] out = a.clone();
    Kernel.addProduct(
        new double[][] {out},
        Factor.rows(new double[][] {coefficients}, 0).negated(),
        columns,
        0,
        a.length);
    return out;
  }

  /** factor a. */
  public static double[] scaled(double[] a, double factor) {
    double[] out = new double[a.length];
    Lanes.scale(out, factor, a, a.length);
    return out;
  }

  /** The product entry by entry. */
  public static double[] times(double[] a, double[] b) {
    double[] out = new double[a.length];
    Lanes.multiply(out, a, b, a.length);
    return out;
  }

  /** The entries at some positions. */
  public static double[] select(double[] a, int[] positions) {
    double[] out = new double[positions.length];
    for (int i = 0; i < out.length; i++) {
      out[i] = a[positions[i]];
    }
    return out;
  }

  /** The entries at some positions. */
  public static int[] select(int[] a, int[] positions) {
    int[] out = new int[positions.length];
    for (int i = 0; i < out.length; i++) {
      out[i] = a[positions[i]];
    }
    return out;
  }

  /** The sums of a by group, for groups numbered from 0 below {@code count}. */
  public static double[] sumsBy(double[] a, int[] groups, int count) {
    double[] sums = new double[count];
    for (int i = 0; i < a.length; i++) {
      sums[groups[i]] += a[i];
    }
    return sums;
  }

  /** The same of a times b; an empty b is zero. */
  public static double[] productsBy(double[] a, double[] b, int[] groups, int count) {
    double[] out = new double[count];
    for (int i = 0; i < b.length; i++) {
      out[groups[i]] += a[i] * b[i];
    }
    return out;
  }

  /** a followed by b. */
  public static double[] concat(double[] a, double[] b) {
    double[] out = Arrays.copyOf(a, a.length + b.length);
    System.arraycopy(b, 0, out, a.length, b.length);
    return out;
  }

  /** The vectors of a followed by those of b, not copied. */
  public static double[][] concat(double[][] a, double[][] b) {
    double[][] out = Arrays.copyOf(a, a.length + b.length);
    System.arraycopy(b, 0, out, a.length, b.length);
    return out;
  }

  /** One vector followed by others, not copied. */
  public static double[][] prepend(double[] first, double[][] rest) {
    return concat(new double[][] {first}, rest);
  }

  /** A function applied to each of several vectors. */
  public static double[][] map(double[][] vectors, UnaryOperator<double[]> function) {
    double[][] out = new double[vectors.length][];
    for (int k = 0; k < out.length; k++) {
      out[k] = function.apply(vectors[k]);
    }
    return out;
  }

  /**
   * The same on all threads if the vectors are long, for a function that several may run at once.
   */
  public static double[][] mapInParallel(double[][] vectors, UnaryOperator<double[]> function) {
    if (vectors.length == 0 || vectors[0].length < LONG) {
      return map(vectors, function);
    }
    double[][] out = new double[vectors.length][];
    Workers.forEach(out.length, k -> out[k] = function.apply(vectors[k]));
    return out;
  }

  /** The numbers from 0 below {@code count}. */
  public static int[] indices(int count) {
    int[] out = new int[count];
    for (int i = 0; i < count; i++) {
      out[i] = i;
    }
    return out;
  }
}
