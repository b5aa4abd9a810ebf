package econboot.linalg;

import java.util.Arrays;

/** Polynomials in one variable, as their coefficients from the constant up. */
public final class Univariate {
  private Univariate() {}

  /** One at a point. */
  public static double value(double[] coefficients, double at) {
    double sum = 0;
    for (int k = coefficients.length - 1; k >= 0; k--) {
      sum = sum * at + coefficients[k];
    }
    return sum;
  }

  /** a + factor b. */
  public static double[] plus(double[] a, double factor, double[] b) {
    double[] out = Arrays.copyOf(a, Math.max(a.length, b.length));
    Lanes.addScaled(out, factor, b, b.length);
    return out;
  }

  /** a b. */
  public static double[] times(double[] a, double[] b) {
    double[] out = new double[a.length + b.length - 1];
    for (int i = 0; i < a.length; i++) {
      for (int j = 0; j < b.length; j++) {
        out[i + j] += a[i] * b[j];
      }
    }
    return out;
  }
}
