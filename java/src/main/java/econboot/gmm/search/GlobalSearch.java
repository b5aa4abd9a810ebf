package econboot.gmm.search;

import econboot.inference.Roots;
import econboot.linalg.Univariate;
import econboot.linalg.Vectors;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.List;

/** The global minimum of the squared length of a {@link Polynomial} in a box. */
public final class GlobalSearch {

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
      square = Univariate.plus(square, 1, Univariate.times(row, row));
    }
    if (!Double.isFinite(Vectors.mean(square))) {
      return Minimum.FAILED;
    }
    double[] slope = Arrays.copyOfRange(square, 1, square.length);
    Arrays.setAll(slope, k -> (k + 1) * slope[k]);
    // A constant criterion has none.
    double[] candidates = Vectors.concat(Roots.of(slope), new double[1]);
    Minimum best = Minimum.FAILED;
    for (double candidate : candidates) {
      double[] point = {box.clip(0, polynomial.origin()[0] + candidate)};
      double[] residuals = polynomial.at(point);
      best = best.orLower(new Minimum(point, Vectors.dot(residuals, residuals)));
    }
    return best;
  }
}
