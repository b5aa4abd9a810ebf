package econboot.gmm.search;

import econboot.linalg.Vectors;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.List;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import org.apache.commons.math3.analysis.solvers.BrentSolver;

/** The global minimum of the squared length of a {@link Polynomial} in a box. */
public final class GlobalSearch {
  private static final int MAX_EVALUATIONS = 10_000;

  private GlobalSearch() {}

  /** Exact for one variable or for degree one; otherwise the best that the starts lead to. */
  public static Minimum minimise(Polynomial polynomial, Box box, List<double[]> starts) {
    if (!polynomial.coefficients().isFinite()) {
      return Minimum.FAILED;
    }
    if (box.size() == 1) {
      return onLine(polynomial, box);
    }
    StagedDescent descent = new StagedDescent(polynomial, box);
    Minimum best = Minimum.FAILED;
    // A convex criterion has one minimum.
    for (double[] start : polynomial.basis().degree() == 1 ? starts.subList(0, 1) : starts) {
      Workers.checkpoint();
      best = best.orLower(descent.from(start));
    }
    return best;
  }

  /** Compares every stationary point. One outside the box stands for the bound on its side. */
  private static Minimum onLine(Polynomial polynomial, Box box) {
    double[] square = new double[2 * polynomial.basis().degree() + 1];
    for (double[] row : polynomial.coefficients().rows()) {
      for (int a = 0; a < row.length; a++) {
        for (int b = 0; b < row.length; b++) {
          square[a + b] += row[a] * row[b];
        }
      }
    }
    if (!Double.isFinite(Vectors.mean(square))) {
      return Minimum.FAILED;
    }
    List<Double> candidates = signChanges(new PolynomialFunction(square).polynomialDerivative());
    // A constant criterion has none.
    candidates.add(0.0);
    Minimum best = Minimum.FAILED;
    for (double candidate : candidates) {
      double[] point = {box.clip(0, polynomial.origin()[0] + candidate)};
      double[] residuals = polynomial.at(point);
      best = best.orLower(new Minimum(point, Vectors.dot(residuals, residuals)));
    }
    return best;
  }

  /** The roots where the sign changes, ascending: at most one between two turning points. */
  private static List<Double> signChanges(PolynomialFunction function) {
    List<Double> roots = new ArrayList<>();
    if (function.degree() == 0) {
      return roots;
    }
    double bound = rootBound(function.getCoefficients());
    List<Double> ends = signChanges(function.polynomialDerivative());
    ends.add(bound);
    double left = -bound;
    for (double right : ends) {
      if (left < right && (function.value(left) < 0) != (function.value(right) < 0)) {
        roots.add(new BrentSolver(1e-15, 1e-15, 0).solve(MAX_EVALUATIONS, function, left, right));
      }
      left = right;
    }
    return roots;
  }

  /** A power of two beyond Fujiwara's bound on the roots. */
  private static double rootBound(double[] coefficients) {
    int degree = coefficients.length - 1;
    int power = 0;
    for (int k = 0; k < degree; k++) {
      power =
          Math.max(power, Math.getExponent(coefficients[k] / coefficients[degree]) / (degree - k));
    }
    return Math.scalb(8.0, power);
  }
}
