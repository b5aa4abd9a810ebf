package econboot.dependence;

import econboot.linalg.Eigen;
import econboot.linalg.GramSchmidt;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * The variance of some coefficients. What is zero or negative in it is decided in an orthonormal
 * basis of the regressors, where their units and origins play no part.
 */
public final class CoefficientVariance {
  /** What is left of a sum of products below this share of them is rounding. */
  private static final double CANCELLED = 1e-12;

  /** A share of the classical variance that rounding could make, as between two ways. */
  private static final double NOISE = 1e-14;

  /** An eigenvalue of a correlation matrix above minus this is zero but for rounding. */
  private static final double ROUNDING = 1e-9;

  private final Matrix units;
  private final Matrix inBasis;
  private final double noise;
  private final Matrix matrix;

  /** From the map of the basis to the coefficients, and the variance in that basis. */
  public CoefficientVariance(Matrix units, Matrix inBasis, double[] residuals) {
    this.units = units;
    this.inBasis = inBasis;
    noise = NOISE * Vectors.dot(residuals, residuals) / residuals.length;
    Matrix product = units.sandwich(inBasis);
    matrix = product.plus(product.transpose()).scaled(0.5);
    double[] errors = Arrays.stream(inBasis.diagonal()).map(v -> Math.sqrt(Math.abs(v))).toArray();
    for (int c = 0; c < matrix.height(); c++) {
      if (Math.abs(matrix.get(c, c)) <= floor(units.row(c), errors)) {
        clear(matrix, c);
      }
    }
  }

  /** The same zeros in a variance that was found in the coefficients' units. */
  public static Matrix withoutRounding(Matrix units, Matrix variance, double[] residuals) {
    double noise = NOISE * Vectors.dot(residuals, residuals) / residuals.length;
    for (int c = 0; c < variance.height(); c++) {
      if (variance.get(c, c) <= noise * Vectors.dot(units.row(c), units.row(c))) {
        clear(variance, c);
      }
    }
    return variance;
  }

  private static void clear(Matrix variance, int coefficient) {
    Arrays.fill(variance.row(coefficient), 0);
    variance.setBlock(0, coefficient, new Matrix(variance.height(), 1));
  }

  /** The variance, with exact zeros for a coefficient whose scores sum to zero in every unit. */
  public Matrix matrix() {
    return matrix;
  }

  /**
   * If some combination of these coefficients has a negative variance, sets the negative
   * eigenvalues of their block to zero (Cameron, Gelbach and Miller 2011), and says so.
   */
  public boolean repair(int[] coefficients) {
    int[] chosen = Arrays.stream(coefficients).filter(c -> matrix.get(c, c) != 0).toArray();
    if (chosen.length == 0 || !isIndefinite(chosen)) {
      return false;
    }
    Eigen.clampNegative(matrix, chosen);
    return true;
  }

  private boolean isIndefinite(int[] chosen) {
    double[][] rows =
        Arrays.stream(chosen)
            .mapToObj(c -> Arrays.copyOf(units.row(c), units.width()))
            .toArray(double[][]::new);
    Matrix block =
        new Matrix(new GramSchmidt(rows, new double[rows.length]).basis(), units.width())
            .sandwich(inBasis);
    // The shift keeps the rounding in a zero variance from passing for a correlation of minus one.
    double[] errors =
        Arrays.stream(block.diagonal())
            .map(v -> Math.sqrt(Math.abs(v) + noise / ROUNDING))
            .toArray();
    for (int r = 0; r < errors.length; r++) {
      for (int c = 0; c <= r; c++) {
        block.set(r, c, block.get(r, c) / (errors[r] * errors[c]));
      }
    }
    return Eigen.of(block.mirrorLower()).values()[0] < -ROUNDING;
  }

  private double floor(double[] weights, double[] errors) {
    double terms = 0;
    double squares = 0;
    for (int k = 0; k < errors.length; k++) {
      terms += Math.abs(weights[k]) * errors[k];
      squares += weights[k] * weights[k];
    }
    return CANCELLED * terms * terms + noise * squares;
  }
}
