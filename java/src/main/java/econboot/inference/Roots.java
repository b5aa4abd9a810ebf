package econboot.inference;

import econboot.linalg.Univariate;
import java.util.stream.DoubleStream;

/**
 * The real roots at which a polynomial changes sign. Each half-line is split until Descartes' rule
 * of signs leaves one root in a stretch. Commons Math's solver is far too slow for a polynomial in
 * every draw.
 */
public final class Roots {
  private final double[] coefficients;
  private final DoubleStream.Builder found = DoubleStream.builder();

  private Roots(double[] coefficients) {
    this.coefficients = coefficients;
  }

  /** In ascending order, for coefficients from the constant up. A double root may be among them. */
  public static double[] of(double... coefficients) {
    int degree = coefficients.length - 1;
    while (degree > 0 && coefficients[degree] == 0) {
      degree--;
    }
    Roots roots = new Roots(coefficients);
    for (int side = -1; side <= 1; side += 2) {
      double[] bernstein = new double[degree + 1];
      double factor = 1;
      for (int k = 0; k <= degree; k++) {
        bernstein[k] = factor * coefficients[k];
        factor *= side * (k + 1.0) / (degree - k);
      }
      roots.isolate(bernstein, 0, 1, side, 0);
    }
    if (degree > 0 && coefficients[0] == 0) {
      roots.found.add(0);
    }
    return roots.found.build().sorted().toArray();
  }

  /** Between a / b and c / d. Fractions keep their precision near zero and near infinity. */
  private void isolate(double[] bernstein, double a, double b, double c, double d) {
    int changes = 0;
    double last = 0;
    for (double entry : bernstein) {
      changes += Math.signum(entry) * last < 0 ? 1 : 0;
      last = entry == 0 ? last : Math.signum(entry);
    }
    if (changes == 0) {
      return;
    }
    double middle = (a + c) / (b + d);
    if (!(Math.abs(a / b) < Math.abs(middle) && Math.abs(middle) < Math.abs(c / d))) {
      found.add(a / b);
    } else if (changes == 1 && a != 0 && d != 0) {
      found.add(bisect(a / b, c / d, last));
    } else {
      double[] right = bernstein.clone();
      double[] left = halve(right);
      if (right[0] == 0) {
        found.add(middle);
      }
      isolate(left, a, b, (a + c) / 2, (b + d) / 2);
      isolate(right, (a + c) / 2, (b + d) / 2, c, d);
    }
  }

  /** De Casteljau's steps: leaves the second half's coefficients, and returns the first's. */
  private static double[] halve(double[] bernstein) {
    double[] left = new double[bernstein.length];
    for (int step = 0; step < left.length; step++) {
      left[step] = bernstein[0];
      for (int k = 0; k + 1 < left.length - step; k++) {
        bernstein[k] = (bernstein[k] + bernstein[k + 1]) / 2;
      }
    }
    return left;
  }

  private double bisect(double from, double to, double signAtEnd) {
    double near = from;
    double far = to;
    for (double at = (near + far) / 2; at != near && at != far; at = (near + far) / 2) {
      if (Univariate.value(coefficients, at) * signAtEnd > 0) {
        far = at;
      } else {
        near = at;
      }
    }
    return near;
  }
}
