package econboot.gmm.search;

import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * Damped Newton steps to a local minimum of the squared length of a {@link Polynomial} in a box.
 *
 * <p>The Jacobian is often singular at these minima, where the Gauss-Newton steps of library
 * solvers crawl; hence the full Hessian. A bootstrap takes millions of steps, so an instance keeps
 * its work arrays, and serves one thread.
 */
public final class Descent {
  private static final int MAX_STEPS = 500;
  private static final double FIRST_DAMPING = 0.1;
  private static final double MAX_DAMPING = 1e12;

  /** A Newton step that promises less than this share of the value is the last. */
  private static final double CONVERGED = 1e-12;

  private final Monomials basis;
  private final double[] origin;
  private final double[][] coefficients;
  private final double[][] slopes;
  private final Box box;
  private final int size;
  private final double[] monomials;
  private final double[] residuals;
  private final double[] combined;
  private final double[][] jacobian;
  private final NewtonStep newton;
  private final double[] point;
  private final double[] trial;
  private double value;
  private double damping;

  public Descent(Polynomial polynomial, Box bounds) {
    basis = polynomial.basis();
    origin = polynomial.origin();
    coefficients = polynomial.coefficients().rows();
    box = new Box(Vectors.minus(bounds.lower(), origin), Vectors.minus(bounds.upper(), origin));
    size = basis.variables();
    int height = polynomial.height();
    slopes = new double[size * height][];
    for (int j = 0; j < size; j++) {
      Matrix derivative = polynomial.derivative(j).coefficients();
      for (int h = 0; h < height; h++) {
        slopes[j * height + h] =
            Arrays.copyOf(derivative.row(h), basis.sizeUpTo(basis.degree() - 1));
      }
    }
    monomials = new double[basis.size()];
    residuals = new double[height];
    combined = new double[basis.size()];
    jacobian = new double[size][height];
    newton = new NewtonStep(size);
    point = new double[size];
    trial = new double[size];
  }

  /** The local minimum that a start leads to. */
  public Minimum from(double[] start) {
    for (int j = 0; j < size; j++) {
      point[j] = box.clip(j, start[j] - origin[j]);
    }
    value = evaluate(point);
    damping = FIRST_DAMPING;
    boolean moving = Double.isFinite(value);
    for (int steps = 0; moving && steps < MAX_STEPS; steps++) {
      differentiate();
      moving = advance();
    }
    return new Minimum(Vectors.plus(origin, 1, point), value);
  }

  /** Takes the plain Newton step if it helps, or else a damped one. False at the minimum. */
  private boolean advance() {
    if (newton.solve(0)) {
      double reached = evaluateStep();
      boolean last = newton.promise() <= CONVERGED * value;
      if (last || reached < value) {
        accept(reached);
        return !last;
      }
    }
    for (; damping < MAX_DAMPING; damping *= 4) {
      if (newton.solve(damping)) {
        double reached = evaluateStep();
        if (reached < value) {
          accept(reached);
          damping = Math.max(damping / 4, 1 / MAX_DAMPING);
          return true;
        }
        if (newton.promise() <= Math.ulp(value)) {
          break;
        }
      }
    }
    return false;
  }

  private void accept(double reached) {
    System.arraycopy(trial, 0, point, 0, size);
    value = reached;
  }

  private double evaluateStep() {
    for (int j = 0; j < size; j++) {
      trial[j] = box.clip(j, point[j] + newton.step[j]);
    }
    return evaluate(trial);
  }

  private double evaluate(double[] at) {
    basis.evaluate(monomials, at);
    for (int h = 0; h < residuals.length; h++) {
      residuals[h] = dot(coefficients[h], monomials);
    }
    return dot(residuals, residuals);
  }

  /** Half the gradient and half the Hessian at the point that was evaluated last. */
  private void differentiate() {
    for (int k = size + 1; k < combined.length; k++) {
      double sum = 0;
      for (int h = 0; h < residuals.length; h++) {
        sum += residuals[h] * coefficients[h][k];
      }
      combined[k] = sum;
    }
    for (int j = 0; j < size; j++) {
      for (int h = 0; h < residuals.length; h++) {
        jacobian[j][h] = dot(slopes[j * residuals.length + h], monomials);
      }
      double gradient = dot(jacobian[j], residuals);
      for (int i = 0; i < j; i++) {
        newton.hessian[j][i] = dot(jacobian[j], jacobian[i]) + curvature(i, j);
      }
      double steepness = dot(jacobian[j], jacobian[j]);
      double curvature = curvature(j, j);
      newton.gradient[j] = gradient;
      newton.hessian[j][j] = steepness + curvature;
      newton.scales[j] = steepness + Math.abs(curvature);
      newton.held[j] =
          newton.scales[j] == 0 || point[j] == (gradient > 0 ? box.lower()[j] : box.upper()[j]);
    }
  }

  /** The residuals times their second derivatives in variables i and j. */
  private double curvature(int i, int j) {
    double sum = 0;
    for (int k = 0; k < basis.sizeUpTo(basis.degree() - 2); k++) {
      int once = basis.raise(k, i);
      int twice = basis.raise(once, j);
      sum += basis.exponent(once, i) * basis.exponent(twice, j) * combined[twice] * monomials[k];
    }
    return sum;
  }

  /** On a handful of terms this beats the unrolled product of {@link Vectors}. */
  private static double dot(double[] a, double[] b) {
    double sum = 0;
    for (int k = 0; k < a.length; k++) {
      sum += a[k] * b[k];
    }
    return sum;
  }
}
