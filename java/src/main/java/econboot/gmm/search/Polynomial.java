package econboot.gmm.search;

import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * A vector of polynomials in the distance from an origin.
 *
 * @param coefficients a row for each polynomial and a column for each monomial
 */
public record Polynomial(Monomials basis, double[] origin, Matrix coefficients) {
  /** The number of polynomials. */
  public int height() {
    return coefficients.height();
  }

  public double[] at(double[] point) {
    return coefficients.times(basis.at(Vectors.minus(point, origin)));
  }

  /** Other polynomials in the same monomials. */
  public Polynomial with(Matrix others) {
    return new Polynomial(basis, origin, others);
  }

  /** The difference from polynomials with the same basis and origin. */
  public Polynomial minus(Polynomial other) {
    return with(coefficients.minus(other.coefficients));
  }

  /** L times this vector. */
  public Polynomial weighted(Matrix whitener) {
    return with(whitener.times(coefficients));
  }

  /** The partial derivatives in variable j. */
  public Polynomial derivative(int j) {
    Matrix slopes = new Matrix(height(), basis.size());
    for (int h = 0; h < height(); h++) {
      for (int k = 0; k < basis.sizeUpTo(basis.degree() - 1); k++) {
        slopes.set(h, k, (basis.exponent(k, j) + 1) * coefficients.get(h, basis.raise(k, j)));
      }
    }
    return with(slopes);
  }

  /** The value and the derivatives at a point. */
  public Tangent tangent(double[] point) {
    double[][] slopes = new double[point.length][];
    Arrays.setAll(slopes, j -> derivative(j).at(point));
    return new Tangent(point, at(point), slopes);
  }
}
