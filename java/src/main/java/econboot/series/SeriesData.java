package econboot.series;

import econboot.data.Column;
import econboot.linalg.Vectors;
import java.util.List;

/**
 * The variables of y = x b + g(z) + e, before weighting.
 *
 * @param linear x
 * @param smooth z or, for a given basis, its columns
 * @param scale the square roots of the rows' weights
 */
public record SeriesData(
    Column response, List<Column> linear, List<Column> smooth, double[] scale) {
  /** Unweighted data with one linear regressor, named "x", and one smooth variable. */
  public static SeriesData of(double[] y, double[] x, double[] z) {
    return new SeriesData(
        Column.dense("y", y),
        List.of(Column.dense("x", x)),
        List.of(Column.dense("z", z)),
        Vectors.filled(y.length, 1));
  }

  /** n. */
  public int rows() {
    return scale.length;
  }
}
