package econboot.projection;

import econboot.data.Sweep;
import econboot.data.SweptEquations;
import econboot.linalg.Cholesky;
import econboot.linalg.Vectors;
import java.util.Optional;

/**
 * The effects of one large factor and a few more columns, such as firms' trends and years. The
 * large factor is swept out, and the rest have small dense equations, which give the exact rank.
 */
record DenseSweep(Sweep sweep, Cholesky equations, int rank) implements Partialler {
  /** A pivot between these shares of its diagonal is left to the sparse factorisation to judge. */
  private static final double PLAINLY_KEPT = 1e-4;

  private static final double PLAINLY_SKIPPED = 1e-9;

  /** Nothing if the rank is in any doubt. */
  static Optional<Partialler> of(Sweep sweep) {
    SweptEquations products = SweptEquations.whole(sweep);
    double[] diagonal = products.diagonal();
    Cholesky equations =
        Cholesky.inPlace(products.matrix(), Vectors.scaled(diagonal, PLAINLY_KEPT));
    DenseSweep form = new DenseSweep(sweep, equations, sweep.sweptRank() + equations.rank());
    return form.skipsOnlyDependent(diagonal) ? Optional.of(form) : Optional.empty();
  }

  @Override
  public int rows() {
    return sweep.rows();
  }

  @Override
  public double[] residuals(double[] vector) {
    return takeOut(vector.clone());
  }

  private double[] takeOut(double[] vector) {
    sweep.fit(vector, right -> Optional.of(equations.solve(right)));
    return vector;
  }

  /**
   * Pivots have the rounding of long sums, so a mix of the skipped columns is tried on the rows.
   */
  private boolean skipsOnlyDependent(double[] diagonal) {
    if (equations.isFullRank()) {
      return true;
    }
    boolean[] kept = equations.keptColumns();
    double[] mix = new double[kept.length];
    for (int c = 0; c < kept.length; c++) {
      if (!kept[c] && diagonal[c] > 0) {
        if (Math.abs(equations.pivot(c)) > PLAINLY_SKIPPED * diagonal[c]) {
          return false;
        }
        mix[c] = (2 + StrictMath.sin(c)) / Math.sqrt(diagonal[c]);
      }
    }
    double[] column = new double[rows()];
    sweep.subtract(column, mix);
    return Vectors.norm(takeOut(column)) <= RankRule.TOLERANCE;
  }
}
