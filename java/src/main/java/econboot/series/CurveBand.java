package econboot.series;

import econboot.data.Column;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.DenseProjection;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Standard errors of the curve. Its level means nothing apart from x and the effects, so they are
 * those of the fit at the means of both: mean y + (p(z) - mean p)'c, for a basis p with
 * coefficients c.
 */
final class CurveBand {
  private CurveBand() {}

  /**
   * The errors at the rows of the basis that follow those of the data.
   *
   * @param variance gives the variance of the errors' products with some vectors
   */
  static double[] errors(
      SeriesData data, List<Column> basis, Function<double[][], Matrix> variance) {
    int n = data.rows();
    double[] scale = data.scale();
    List<Column> known = Curve.firstRows(basis, n);
    RankRule rule = data.rule(known);
    Projection constant = data.span(Column.numbered("constant", Vectors.filled(n, 1)));
    Projection others =
        JoinedProjection.of(constant, Projections.scaled(data.linear(), scale), rule);
    double[][] terms = Projections.scaled(known, scale);
    DenseProjection added = JoinedProjection.of(others, terms, rule).added();
    double[] averaging = Vectors.scaled(scale, 1 / Vectors.dot(scale, scale));
    double[] means = new Matrix(terms, n).times(averaging);
    Matrix filling = variance.apply(Vectors.prepend(averaging, added.basis()));
    Matrix map = added.coefficientMap();
    return IntStream.range(n, basis.get(0).length())
        .mapToObj(row -> basis.stream().mapToDouble(term -> term.values()[row]).toArray())
        .map(point -> map.transposeTimes(Vectors.minus(point, means)))
        .mapToDouble(shift -> filling.quadraticForm(Vectors.concat(new double[] {1}, shift)))
        .map(square -> Math.sqrt(Math.max(0, square)))
        .toArray();
  }
}
