package econboot.iv.clusters;

import econboot.linalg.Cholesky;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * Powers of a positive semidefinite matrix whose eigenvalues are of order one, over those that are
 * not zero.
 *
 * @param nulls the eigenvectors of those that are
 */
record Spectrum(Matrix power, double[][] nulls) {
  private static final double ZERO = 1e-9;

  /** A Cholesky factor is many times quicker, and shows when no eigenvalue is near zero. */
  static Spectrum inverse(Matrix symmetric) {
    Cholesky factor = Cholesky.of(symmetric);
    if (factor.isFullRank()) {
      Matrix whitener = factor.whitener();
      Matrix inverse = whitener.transposeTimes(whitener);
      if (inverse.trace() < 1 / ZERO) {
        return new Spectrum(inverse, new double[0][]);
      }
    }
    return of(symmetric, -1);
  }

  static Spectrum of(Matrix symmetric, double exponent) {
    Eigen eigen = Eigen.of(symmetric);
    int size = symmetric.width();
    int zeros = (int) Arrays.stream(eigen.values()).filter(value -> value < ZERO).count();
    Matrix half = new Matrix(size, size);
    for (int k = zeros; k < size; k++) {
      half.rows()[k] =
          Vectors.scaled(eigen.vectors().row(k), Math.pow(eigen.values()[k], exponent / 2));
    }
    return new Spectrum(half.transposeTimes(half), Arrays.copyOf(eigen.vectors().rows(), zeros));
  }

  /**
   * The inverse of I less a cluster's block of the projection on orthonormal columns, one to a row.
   */
  static Spectrum ofResiduals(Matrix columns) {
    return inverse(Matrix.identity(columns.width()).minus(columns.transposeTimes(columns)));
  }
}
