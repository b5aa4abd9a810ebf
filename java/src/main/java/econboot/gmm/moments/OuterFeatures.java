package econboot.gmm.moments;

import econboot.gmm.search.Monomials;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Each row's coefficients in the outer product of polynomial moments, which has twice their degree.
 * With these a resample's weight matrix is also counts times features.
 *
 * <p>The bootstraps of polynomial moments gain 2.9 times.
 *
 * @param columns for each entry of the lower triangle, one for each monomial of the basis
 */
record OuterFeatures(Monomials basis, double[][] columns) {
  /** Past this many for each feature of the moments, a pass over the data is cheaper. */
  static final int MAX_RATIO = 6;

  private static final double MAX_DOUBLES = 1e7;

  /** The features of moments given as {@code [moment][monomial][row]}, unless they are too many. */
  static Optional<OuterFeatures> ifFew(Monomials basis, double[][][] moments) {
    int height = moments.length;
    int rows = moments[0][0].length;
    double count =
        Monomials.count(basis.variables(), 2 * basis.degree()) * height * (height + 1) / 2;
    if (count > MAX_RATIO * height * basis.size() || count * rows > MAX_DOUBLES) {
      return Optional.empty();
    }
    Heap.require(count * rows, "the products of the moments");
    Monomials doubled = new Monomials(basis.variables(), 2 * basis.degree());
    List<double[]> columns = new ArrayList<>();
    for (int h = 0; h < height; h++) {
      for (int i = 0; i <= h; i++) {
        double[][] entry = new double[doubled.size()][rows];
        for (int a = 0; a < basis.size(); a++) {
          for (int b = 0; b < basis.size(); b++) {
            Lanes.addProducts(entry[doubled.product(a, b)], moments[h][a], moments[i][b], rows);
          }
        }
        columns.addAll(Arrays.asList(entry));
      }
    }
    return Optional.of(new OuterFeatures(doubled, columns.toArray(double[][]::new)));
  }

  /**
   * The mean of (g - shift)(g - shift)' at a point.
   *
   * @param means ends with a sample's means of the columns
   * @param mean its mean of g at the point
   */
  Matrix product(double[] means, double[] point, double[] mean, double[] shift) {
    double[] monomials = basis.at(point);
    Matrix product = new Matrix(mean.length, mean.length);
    int at = means.length - columns.length;
    for (int h = 0; h < mean.length; h++) {
      for (int i = 0; i <= h; i++) {
        double raw = Vectors.dot(monomials, Arrays.copyOfRange(means, at, at + basis.size()));
        product.set(h, i, raw - mean[h] * shift[i] - shift[h] * (mean[i] - shift[i]));
        at += basis.size();
      }
    }
    return product.mirrorLower();
  }
}
