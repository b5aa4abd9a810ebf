package econboot.linalg;

import java.util.Arrays;
import java.util.Comparator;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.DecompositionFactory_DDRM;
import org.ejml.interfaces.decomposition.EigenDecomposition_F64;

/**
 * The eigendecomposition of a symmetric matrix.
 *
 * @param values in ascending order
 * @param vectors the matching eigenvectors, one to a row
 */
public record Eigen(double[] values, Matrix vectors) {
  /** Decomposes a symmetric matrix; the values are NaN if that fails. */
  public static Eigen of(Matrix symmetric) {
    int size = symmetric.width();
    if (size == 1) {
      return new Eigen(new double[] {symmetric.get(0, 0)}, Matrix.identity(1));
    }
    EigenDecomposition_F64<DMatrixRMaj> solver = DecompositionFactory_DDRM.eig(size, true, true);
    if (!symmetric.isFinite() || !solver.decompose(symmetric.toEjml())) {
      return new Eigen(Vectors.filled(size, Double.NaN), Matrix.identity(size));
    }
    Integer[] order = new Integer[size];
    Arrays.setAll(order, k -> k);
    Arrays.sort(order, Comparator.comparingDouble(k -> solver.getEigenvalue(k).real));
    double[] values = new double[size];
    double[][] vectors = new double[size][];
    for (int k = 0; k < size; k++) {
      values[k] = solver.getEigenvalue(order[k]).real;
      vectors[k] = solver.getEigenVector(order[k]).data;
    }
    return new Eigen(values, new Matrix(vectors, size));
  }

  /** Sets the negative eigenvalues of some rows and columns to zero, and says if there were any. */
  public static boolean clampNegative(Matrix symmetric, int[] chosen) {
    if (chosen.length == 0) {
      return false;
    }
    double[][] rows =
        Arrays.stream(chosen)
            .mapToObj(r -> Vectors.select(symmetric.row(r), chosen))
            .toArray(double[][]::new);
    Eigen eigen = of(new Matrix(rows, chosen.length));
    for (int k = 0; k < chosen.length && eigen.values[k] < 0; k++) {
      double[] vector = eigen.vectors.row(k);
      for (int r = 0; r < chosen.length; r++) {
        for (int c = 0; c < chosen.length; c++) {
          symmetric.row(chosen[r])[chosen[c]] -= eigen.values[k] * (vector[r] * vector[c]);
        }
      }
    }
    return eigen.values[0] < 0;
  }

  /** The minimum over v of v'A v / v'B v; NaN unless B is positive definite. */
  public static double smallestRatio(Matrix a, Matrix b) {
    Cholesky factor = Cholesky.of(b);
    if (!factor.isFullRank()) {
      return Double.NaN;
    }
    Matrix white = factor.whitener().sandwich(a);
    if (white.width() != 2) {
      return of(white).values[0];
    }
    double half = (white.get(0, 0) - white.get(1, 1)) / 2;
    return white.get(1, 1) + half - Math.sqrt(half * half + white.get(0, 1) * white.get(0, 1));
  }
}
