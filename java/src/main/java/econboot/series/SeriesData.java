package econboot.series;

import econboot.data.Column;
import econboot.linalg.Vectors;
import econboot.projection.Absorption;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import java.util.List;
import java.util.Optional;

/**
 * The variables of y = x b + g(z) + e, before weighting.
 *
 * @param linear x
 * @param smooth z or, for a given basis, its columns
 * @param scale the square roots of the rows' weights
 * @param absorbed fixed effects, which count as terms of the basis
 */
public record SeriesData(
    Column response,
    List<Column> linear,
    List<Column> smooth,
    double[] scale,
    Optional<Absorption> absorbed) {
  /** Data without fixed effects. */
  public SeriesData(Column response, List<Column> linear, List<Column> smooth, double[] scale) {
    this(response, linear, smooth, scale, Optional.empty());
  }

  /** The projection on a basis and the absorbed effects. */
  Projection span(List<Column> basis) {
    return absorbed.isEmpty() ? Projections.of(basis, scale) : besideEffects(basis);
  }

  /** The same, if there are effects; its added part is what they leave of the basis. */
  JoinedProjection besideEffects(List<Column> basis) {
    return JoinedProjection.of(
        absorbed.orElseThrow().projection(), Projections.scaled(basis, scale), rule(basis));
  }

  /** When a column adds nothing to that span. */
  RankRule rule(List<Column> basis) {
    return absorbed.isEmpty() ? RankRule.of(basis, scale) : new RankRule(scale, true);
  }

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
