package econboot.gmm.moments;

import econboot.gmm.search.Monomials;
import econboot.gmm.search.Polynomial;
import econboot.gmm.search.Tangent;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import java.util.Locale;

/**
 * What a bootstrap subtracts from the resampled moments (Dovonon and Goncalves 2014). Here gbar is
 * the sample mean of the moments, D its Jacobian and t0 the estimate.
 */
public enum Recentring {
  /** gbar(t0); valid when the Jacobian has full rank. */
  STANDARD,
  /** gbar(t0) + D(t0)(t - t0); valid when the Jacobian is zero at the truth. */
  CORRECTED,
  /** gbar(t0) + D(t)(t - t0); likewise, with the best size. */
  CONTINUOUS;

  /** The name of this kind's line in the table and of its column of draws. */
  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** The term to subtract, in the monomials of gbar. Only the continuous kind reads gbar itself. */
  public Polynomial shift(Tangent estimate, Polynomial sampleMean) {
    Monomials basis = sampleMean.basis();
    Matrix shift = new Matrix(sampleMean.height(), basis.size());
    Lanes.setLane(shift.rows(), 0, estimate.value());
    for (int j = 0; j < basis.variables() && this != STANDARD; j++) {
      Matrix slope =
          this == CORRECTED
              ? Matrix.columnOf(estimate.slopes()[j])
              : sampleMean.derivative(j).coefficients();
      double offset = sampleMean.origin()[j] - estimate.point()[j];
      int terms = Math.min(slope.width(), basis.sizeUpTo(basis.degree() - 1));
      for (int h = 0; h < shift.height(); h++) {
        for (int k = 0; k < terms; k++) {
          shift.row(h)[k] += offset * slope.get(h, k);
          shift.row(h)[basis.raise(k, j)] += slope.get(h, k);
        }
      }
    }
    return sampleMean.with(shift);
  }
}
