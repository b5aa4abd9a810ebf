package econboot.series;

import econboot.data.Column;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.Projections;
import java.util.Arrays;
import java.util.List;

/** The estimate of g, in the units of the data. */
final class Curve {
  private Curve() {}

  /** The combination of some columns over so many rows. */
  static double[] combine(List<Column> columns, double[] coefficients, int rows) {
    double[] sum = new double[rows];
    for (int c = 0; c < coefficients.length; c++) {
      Column column = columns.get(c);
      for (int k = 0; k < column.values().length; k++) {
        sum[column.position(k)] += coefficients[c] * column.values()[k];
      }
    }
    return sum;
  }

  /** The coefficients that give a curve in the span of a basis; zero for redundant columns. */
  static double[] coefficients(Projection basis, double[] curve, double[] scale) {
    return basis.coefficientMap().times(basis.coordinates(Vectors.times(curve, scale)));
  }

  /**
   * Continues a curve, known on the first rows of the variables, to their other rows. The basis is
   * built again over all of them, since a stored recurrence of high degree would not be stable.
   */
  static double[] extend(
      double[] curve, List<Column> smooth, Basis kind, int size, double[] scale) {
    int rows = smooth.get(0).length();
    List<Column> columns = kind.columns(smooth, size, scale);
    List<Column> known = someRows(columns, 0, curve.length);
    double[] coefficients = coefficients(Projections.of(known, scale), curve, scale);
    return Arrays.copyOfRange(combine(columns, coefficients, rows), curve.length, rows);
  }

  /** The columns' rows from one up to another. */
  static List<Column> someRows(List<Column> columns, int from, int to) {
    int[] target = new int[columns.get(0).length()];
    Arrays.setAll(target, row -> row < to ? row - from : -1);
    return columns.stream().map(column -> column.moved(target, to - from)).toList();
  }
}
