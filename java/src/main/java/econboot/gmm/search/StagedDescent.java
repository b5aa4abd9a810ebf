package econboot.gmm.search;

import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A {@link Descent} for polynomials in very different units. The largest make a narrow, curved
 * valley along which Newton steps crawl, so they start scaled down and regain their size in stages.
 */
final class StagedDescent {
  private static final double HARMLESS_RATIO = 100;
  private static final double GROWTH = 30;

  private final List<Descent> stages = new ArrayList<>();

  StagedDescent(Polynomial polynomial, Box box) {
    double[] sizes = new double[polynomial.height()];
    for (int h = 0; h < sizes.length; h++) {
      double[] row = polynomial.coefficients().row(h);
      sizes[h] = Vectors.norm(Arrays.copyOfRange(row, 1, row.length));
    }
    double[] sorted = sizes.clone();
    Arrays.sort(sorted);
    // The p largest pin down the p variables; smaller ones do no harm.
    double cap = HARMLESS_RATIO * sorted[sorted.length - box.size()];
    for (; cap > 0 && cap < sorted[sorted.length - 1]; cap *= GROWTH) {
      stages.add(new Descent(capped(polynomial, sizes, cap), box));
    }
    stages.add(new Descent(polynomial, box));
  }

  /** The local minimum that a start leads to. */
  Minimum from(double[] start) {
    Minimum reached = new Minimum(start, Double.NaN);
    for (Descent stage : stages) {
      reached = stage.from(reached.point());
    }
    return reached;
  }

  private static Polynomial capped(Polynomial polynomial, double[] sizes, double cap) {
    double[][] rows = new double[sizes.length][];
    Arrays.setAll(
        rows, h -> Vectors.scaled(polynomial.coefficients().row(h), Math.min(1, cap / sizes[h])));
    return polynomial.with(new Matrix(rows, polynomial.basis().size()));
  }
}
