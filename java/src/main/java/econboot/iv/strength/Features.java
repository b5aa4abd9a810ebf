package econboot.iv.strength;

import econboot.data.Effects;
import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.dependence.Instruments;
import econboot.iv.model.FactorDummies;
import econboot.iv.model.IvModel;
import econboot.linalg.Vectors;
import econboot.projection.Absorption;
import econboot.projection.TallMatrix;
import java.util.Optional;

/**
 * What the advice and the verdict on strength ask of a design. It reads the instruments, controls,
 * weights and dependence, and never the response or the endogenous regressors. The thresholds are
 * ours; inst/simulations/diagnosis.md has the evidence.
 *
 * @param groups whether the instruments only mark groups, between which effects may differ
 * @param controls their rank as a share of the rows, less that of effects nested in the clusters
 * @param persistence the instruments' autocorrelation at the bandwidth of a series
 * @param leavesOut whether units are unrelated, and their leverages within reach
 */
public record Features(
    int endogenous,
    int instruments,
    boolean groups,
    double controls,
    Units units,
    Kind kind,
    double persistence,
    boolean leavesOut) {
  private static final int MANY = 10;

  /** The autocorrelation needs the instruments whole, and takes at most so many. */
  private static final int MOST_IN_SERIES = 300;

  /** What the units are. */
  public enum Kind {
    ROWS,
    CLUSTERS,
    /** Blocks of a series, or the units of a panel. */
    SERIES,
    /** Units that are related to each other. */
    LINKED;

    static Kind of(Dependence dependence) {
      if (dependence.can(Ability.LEAVE_OUT_UNITS)) {
        return dependence.can(Ability.EXCHANGE_ROWS) ? ROWS : CLUSTERS;
      }
      return dependence.inBlocks().isPresent() ? SERIES : LINKED;
    }
  }

  /** Measures a model with instruments. */
  public static Features of(IvModel model) {
    boolean whole =
        Kind.of(model.dependence()) == Kind.SERIES && model.excludedRank() <= MOST_IN_SERIES;
    return of(
        model,
        Units.leverages(model),
        whole ? model.dependence().persistence(model.exogenous().excluded()) : 0);
  }

  /** Measures least squares, in which the vector that gives an estimate is its instrument. */
  public static Features of(IvModel model, double[] influence) {
    Instruments own = TallMatrix.of(Vectors.scaled(influence, 1 / Vectors.norm(influence)));
    return of(model, Vectors.times(influence, influence), model.dependence().persistence(own));
  }

  private static Features of(IvModel model, double[] leverages, double persistence) {
    Dependence dependence = model.dependence();
    Effects nested = dependence.nested(model.data().effects());
    int free = Math.max(1, Absorption.rank(nested, model.data().scale()));
    Kind kind = Kind.of(dependence);
    return new Features(
        model.endogenousCount(),
        model.excludedRank(),
        model.excludedRank() > 1 && FactorDummies.areAll(model.data().instruments(), model.rows()),
        Math.max(0, model.controls().rank() - free) / (double) model.rows(),
        Units.of(dependence, leverages),
        kind,
        persistence,
        kind != Kind.LINKED && Double.isFinite(model.controls().gramCost()));
  }

  /** The model itself or, for a series, the same with its blocks as clusters. */
  public static IvModel inUnits(IvModel model) {
    return model.dependence().inBlocks().map(model::under).orElse(model);
  }

  /** What R puts into words. */
  public record Shown(
      int count,
      double units,
      double controls,
      boolean dummies,
      boolean tooFew,
      boolean leavingOut,
      Optional<Double> persistence,
      double largestShare,
      Optional<Integer> largestRow) {}

  /** With the persistence if it is too high, and the largest unit's row if it has a label. */
  public Shown shown() {
    return new Shown(
        units.count(),
        units.effective(),
        controls,
        groups,
        hasTooFewUnits(),
        needsLeavingOut(),
        Optional.of(persistence).filter(any -> isPersistent()),
        units.largestShare(),
        Optional.of(units.largestRow()).filter(any -> units.largestIsFlipped()));
  }

  /** The score form of Anderson-Rubin can hardly exceed G*, and must exceed 3.84 to reject. */
  public boolean hasTooFewUnits() {
    return units.effective() < 4 || units.count() < 6;
  }

  /** Whether the bandwidth is too short for the instruments. */
  public boolean isPersistent() {
    return persistence > 0.5;
  }

  /** Whether they are over a tenth of the rows. */
  public boolean hasManyControls() {
    return controls > 0.1;
  }

  /** Whether only a test that leaves out each unit suits the design. */
  public boolean needsLeavingOut() {
    boolean many = instruments >= MANY || (kind != Kind.SERIES && 2 * instruments > units.count());
    return many || groups || (hasManyControls() && (endogenous > 1 || kind == Kind.SERIES));
  }
}
