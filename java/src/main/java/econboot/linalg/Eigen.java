package econboot.linalg;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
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
  /** Rotations take too long on a larger matrix. */
  private static final int MOST_ROTATED = 200;

  private static final int MOST_SWEEPS = 50;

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

  /** Sets the negative eigenvalues of some rows and columns to zero. */
  public static void clampNegative(Matrix symmetric, int[] chosen) {
    double[][] rows =
        Arrays.stream(chosen)
            .mapToObj(r -> Vectors.select(symmetric.row(r), chosen))
            .toArray(double[][]::new);
    Matrix block = new Matrix(rows, chosen.length);
    Eigen eigen = chosen.length <= MOST_ROTATED ? byRotations(block) : of(block);
    for (int k = 0; k < chosen.length; k++) {
      double[] vector = eigen.vectors.row(k);
      for (int r = 0; r < chosen.length && eigen.values[k] < 0; r++) {
        for (int c = 0; c < chosen.length; c++) {
          symmetric.row(chosen[r])[chosen[c]] -= eigen.values[k] * (vector[r] * vector[c]);
        }
      }
    }
  }

  /**
   * Jacobi's method, in place and with the values in no order. It keeps the digits of rows that are
   * far smaller than others, which the usual method loses.
   */
  private static Eigen byRotations(Matrix a) {
    Matrix vectors = Matrix.identity(a.width());
    boolean moved = true;
    for (int sweep = 0; moved && sweep < MOST_SWEEPS; sweep++) {
      moved = false;
      for (int p = 0; p < a.width(); p++) {
        for (int q = 0; q < p; q++) {
          if (Math.abs(a.get(p, q))
              > Math.ulp(Math.sqrt(Math.abs(a.get(p, p))) * Math.sqrt(Math.abs(a.get(q, q))))) {
            annihilate(a, vectors, p, q);
            moved = true;
          }
        }
      }
    }
    return new Eigen(a.diagonal(), vectors);
  }

  private static void annihilate(Matrix a, Matrix vectors, int p, int q) {
    double cotangent = (a.get(q, q) - a.get(p, p)) / (2 * a.get(p, q));
    double tangent =
        Math.copySign(1, cotangent) / (Math.abs(cotangent) + StrictMath.hypot(1, cotangent));
    double cosine = 1 / StrictMath.hypot(1, tangent);
    double first = a.get(p, p) - tangent * a.get(p, q);
    double second = a.get(q, q) + tangent * a.get(p, q);
    for (double[][] rows : List.of(a.rows(), vectors.rows())) {
      double[] old = rows[p];
      rows[p] = Vectors.scaled(Vectors.plus(old, -tangent, rows[q]), cosine);
      rows[q] = Vectors.scaled(Vectors.plus(rows[q], tangent, old), cosine);
    }
    a.set(p, p, first);
    a.set(q, q, second);
    a.set(p, q, 0);
    a.set(q, p, 0);
    for (int r = 0; r < a.width(); r++) {
      a.set(r, p, a.get(p, r));
      a.set(r, q, a.get(q, r));
    }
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
