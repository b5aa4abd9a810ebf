package econboot.series;

import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.run.Heap;
import econboot.run.Refusal;
import econboot.run.Workers;
import java.util.Arrays;

/**
 * The variance of Cattaneo, Jansson and Newey (2018), valid with many terms and heteroskedasticity:
 * (v'v)^-1 (sum of s_i v_i v_i') (v'v)^-1, where s solves (M o M) s = e o e.
 *
 * <p>M o M is singular when a dummy marks one or two rows. Every product of two vectors that M
 * leaves alone lies in its range, so the system still has solutions and all give the same variance.
 */
final class RobustVariance {
  /** The solve takes n^2 doubles and n^3 / 3 multiplications. */
  static final int MAX_ROWS = 5000;

  /** Entries of M o M are at most one, so pivots below this are rounding. */
  private static final double PIVOT_FLOOR = 1e-11;

  private static final int ROWS_PER_TASK = 96;

  private RobustVariance() {}

  /** Refuses a sample past the limit. */
  static void checkSize(int rows) {
    if (rows > MAX_ROWS) {
      throw new Refusal(
          "`vcov = \"CJN\"` solves an n by n system, and takes at most " + MAX_ROWS + " rows.",
          "The model has " + rows + ".",
          "If the basis is small beside that, `lm()` with `sandwich::vcovHC()` gives nearly the same.");
    }
    Heap.require((double) rows * rows, "the robust variance on " + rows + " rows");
  }

  static Matrix of(PartialLinear fit) {
    int n = fit.data().rows();
    checkSize(n);
    double[] variances =
        Cholesky.inPlace(squaredAnnihilator(fit.basis()), Vectors.filled(n, PIVOT_FLOOR))
            .solve(Vectors.times(fit.residuals(), fit.residuals()));
    Matrix filling =
        Dots.between(
            fit.directions(), Vectors.map(fit.directions(), u -> Vectors.times(u, variances)));
    Matrix variance = fit.toCoefficients().sandwich(filling).mirrorLower();
    for (int c = 0; c < variance.width(); c++) {
      if (!(variance.get(c, c) > 0)) {
        throw new Refusal(
            "The robust variance of `" + fit.estimated().get(c).name() + "` is not positive.",
            "That can happen when the basis is large beside the sample: here its rank is "
                + fit.basis().rank()
                + " for "
                + n
                + " rows.",
            "Use a smaller basis, or `vcov = \"classical\"`.");
      }
    }
    return variance;
  }

  /** How many rows break the theory's condition that leverages are below one half. */
  static int highLeverageRows(PartialLinear fit) {
    // A row of leverage one drops out of the estimate altogether.
    return (int)
        Arrays.stream(fit.basis().leverages())
            .filter(h -> h > 0.5 - 1e-9 && h < PartialLinear.LEVERAGE_ONE)
            .count();
  }

  /** M o M. */
  private static Matrix squaredAnnihilator(Projection basis) {
    int n = basis.rows();
    Matrix out = new Matrix(n, n);
    Projection.Entries entries = basis.entries(Vectors.indices(n), Vectors.filled(n, 1));
    Workers.forEachRange(
        n,
        ROWS_PER_TASK,
        (from, to) -> {
          entries.addTo(Arrays.copyOfRange(out.rows(), from, to), from, n);
          for (int i = from; i < to; i++) {
            out.row(i)[i] -= 1;
            Lanes.multiply(out.row(i), out.row(i), out.row(i), n);
          }
        });
    return out;
  }
}
