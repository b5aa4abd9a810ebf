package econboot.iv.model;

import econboot.blocks.ClusterSpan;
import econboot.data.Clusters;
import econboot.data.Dependence;
import econboot.data.RowSource;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.run.Refusal;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * The rows on which a wild draw works if its scores are combinations of the instruments times
 * residuals. Large clusters shrink to their {@link ClusterSpan}, which changes no sum of scores.
 *
 * @param dependence that among these rows; its small-sample factor is not the model's
 * @param reduce takes a vector of the model's rows to these
 */
public record ScoreRows(
    Projection controls,
    Projection instruments,
    Dependence dependence,
    UnaryOperator<double[]> reduce) {
  private static final int FEW_ROWS = 5000;
  private static final int SMALL_CLUSTER = 20;

  static ScoreRows of(Exogenous design) {
    Dependence dependence = design.dependence();
    ScoreRows whole =
        new ScoreRows(
            design.controls(), design.instruments(), dependence, UnaryOperator.identity());
    int rows = design.controls().rows();
    if (rows < FEW_ROWS
        || !dependence.hasIndependentUnits()
        || rows < (long) SMALL_CLUSTER * dependence.units()
        || Double.isInfinite(design.controls().gramCost())) {
      return whole;
    }
    try {
      return reduced(design).orElse(whole);
    } catch (Refusal tooLarge) {
      return whole;
    }
  }

  private static Optional<ScoreRows> reduced(Exogenous design) {
    RowSource columns = design.instruments().spanning();
    if (!ClusterSpan.shrinks(columns, design.dependence())) {
      return Optional.empty();
    }
    ClusterSpan span =
        new ClusterSpan(design.controls(), design.instruments(), design.dependence());
    Optional<Projection> controls =
        Projections.sparse(span.controls()).filter(form -> form.rank() == design.controls().rank());
    Optional<Projection> instruments =
        Projections.sparse(span.instruments())
            .filter(form -> form.rank() == design.instruments().rank());
    Dependence units = new Clusters(span.unitOf(), design.dependence().units(), 0);
    return controls.flatMap(
        lesser -> instruments.map(greater -> new ScoreRows(lesser, greater, units, span::reduce)));
  }
}
