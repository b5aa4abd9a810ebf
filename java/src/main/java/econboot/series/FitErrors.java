package econboot.series;

import econboot.data.Column;
import econboot.dependence.Instruments;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.DenseProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.TallMatrix;
import econboot.run.Heap;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Standard errors of the fit a'c at new values a of the columns, whose coefficients are c. Absorbed
 * effects are taken at their mean, so that the fit is mean y + (a - mean a)'c.
 */
final class FitErrors {
  private FitErrors() {}

  /**
   * The errors at the rows of the columns that follow those of the data.
   *
   * @param variance gives the variance of the errors' products with some vectors
   */
  static double[] of(
      SeriesData data, List<Column> columns, Function<Instruments, Matrix> variance) {
    int n = data.rows();
    double[] scale = data.scale();
    List<Column> known = Curve.someRows(columns, 0, n);
    double[][] points = points(Curve.someRows(columns, n, columns.get(0).length()));
    if (data.absorbed().isEmpty()) {
      Projection span = data.span(known);
      return errors(points, span.coefficientMap()::transposeTimes, variance.apply(span));
    }
    DenseProjection added = data.besideEffects(known).added();
    double[] averaging = Vectors.scaled(scale, 1 / Vectors.dot(scale, scale));
    double[] means = new Matrix(Projections.scaled(known, scale), n).times(averaging);
    Matrix map = added.coefficientMap();
    return errors(
        points,
        point -> Vectors.concat(new double[] {1}, map.transposeTimes(Vectors.minus(point, means))),
        variance.apply(TallMatrix.of(Vectors.prepend(averaging, added.basis()))));
  }

  private static double[][] points(List<Column> columns) {
    int count = columns.get(0).length();
    Heap.require(2.0 * count * columns.size(), "the standard errors of " + count + " predictions");
    return new Matrix(Projections.scaled(columns, Vectors.filled(count, 1)), count)
        .transpose()
        .rows();
  }

  private static double[] errors(
      double[][] points, UnaryOperator<double[]> coordinates, Matrix variance) {
    return Arrays.stream(points)
        .mapToDouble(point -> variance.quadraticForm(coordinates.apply(point)))
        .map(square -> square < 0 ? Double.NaN : Math.sqrt(square))
        .toArray();
  }
}
