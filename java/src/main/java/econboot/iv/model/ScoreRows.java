package econboot.iv.model;

import econboot.data.RowSource;
import econboot.dependence.Ability;
import econboot.dependence.Clusters;
import econboot.dependence.Dependence;
import econboot.leaveout.ClusterSpan;
import econboot.projection.Projection;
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
  private static final int SMALL_CLUSTER = 20;

  static ScoreRows of(Exogenous design) {
    Dependence dependence = design.dependence();
    ScoreRows whole =
        new ScoreRows(
            design.controls(), design.instruments(), dependence, UnaryOperator.identity());
    boolean hasLargeClusters =
        dependence.can(Ability.LEAVE_OUT_UNITS)
            && design.controls().rows() >= (long) SMALL_CLUSTER * dependence.units();
    return hasLargeClusters
        ? FewerRows.attempt(design.controls(), () -> reduced(design)).orElse(whole)
        : whole;
  }

  private static Optional<ScoreRows> reduced(Exogenous design) {
    RowSource columns = design.instruments().spanning();
    if (!ClusterSpan.shrinks(columns, design.dependence())) {
      return Optional.empty();
    }
    ClusterSpan span =
        new ClusterSpan(design.controls(), design.instruments(), design.dependence());
    Optional<Projection> controls = FewerRows.projection(design.controls(), span.controls());
    Optional<Projection> instruments =
        FewerRows.projection(design.instruments(), span.instruments());
    Dependence units = new Clusters(span.unitOf(), design.dependence().units(), 0);
    return controls.flatMap(
        lesser -> instruments.map(greater -> new ScoreRows(lesser, greater, units, span::reduce)));
  }
}
