package econboot.iv.draws;

import econboot.data.Effects;
import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.iv.clusters.ClusterDesign;
import econboot.iv.model.IvModel;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.run.Heap;

/**
 * The two projections in which wild draws take their coordinates.
 *
 * @param further on what the controls leave of the instruments, or on all instruments
 * @param overlaps whether it is on all instruments, and so holds the controls again
 * @param byCluster whether the draws can do with {@link ClusterGrams} in place of the rows
 */
record WildBasis(Projection controls, Projection further, boolean overlaps, boolean byCluster) {
  /** So many dense columns cost a draw little, however sparse the instruments are. */
  private static final int FEW_COLUMNS = 24;

  private static final int MOST_COLUMNS = 64;

  /** The share of the heap that may go to columns and products which only save time. */
  private static final double HEAP_SHARE = 0.125;

  /** The quickest for the model. */
  static WildBasis of(IvModel model) {
    if (!goesByCluster(model) && goesByCell(model)) {
      double[][] controls =
          Vectors.concat(model.exogenous().reported().columns(), model.exogenous().crossed());
      return new WildBasis(
          Projections.dense(Vectors.map(controls, double[]::clone), RankRule.TOLERANCE),
          model.exogenous().excluded(),
          false,
          true);
    }
    return goesByCluster(model) || hasFewInstruments(model)
        ? withExcluded(model)
        : new WildBasis(model.controls(), model.instruments(), true, false);
  }

  /** With the basis of the excluded instruments, held whole. */
  static WildBasis withExcluded(IvModel model) {
    boolean byCluster = goesByCluster(model);
    return new WildBasis(
        byCluster ? model.exogenous().reported() : model.controls(),
        model.exogenous().excluded(),
        false,
        byCluster);
  }

  /** Whether the basis of the excluded instruments is small enough to form for the draws alone. */
  static boolean hasFewInstruments(IvModel model) {
    return model.excludedRank() <= FEW_COLUMNS
        && fits((double) model.rows() * model.excludedRank());
  }

  /**
   * Whether there are one-way clusters with more rows than columns. Effects must be nested in them:
   * errors without the effects then stay so under any weights.
   */
  static boolean goesByCluster(IvModel model) {
    Dependence dependence = model.dependence();
    Effects effects = model.data().absorbed();
    double columns = model.data().controls().size() + model.excludedRank();
    boolean isDense = model.instruments().gramCost() >= model.rows() * columns;
    return dependence.clusters() > 0
        && dependence.can(Ability.LEAVE_OUT_UNITS)
        && columns <= (isDense ? MOST_COLUMNS : FEW_COLUMNS)
        && columns * dependence.units() <= model.rows()
        && fits(
            columns * model.rows()
                + Math.pow(columns + 2 * NullColumns.SPAN, 2) * dependence.units())
        && dependence.nested(effects).levels() == effects.levels();
  }

  /** Whether it pays to take crossed effects as columns, or the cells of two ways as clusters. */
  private static boolean goesByCell(IvModel model) {
    double columns = ClusterDesign.width(model);
    double products =
        Math.pow(columns + 2 * NullColumns.SPAN, 2)
            * ClusterGrams.cells(model.dependence()).units();
    return model.dependence().clusters() > 0
        && columns <= 2 * MOST_COLUMNS
        && products <= FEW_COLUMNS * (double) model.rows()
        && fits(2 * columns * model.rows() + products);
  }

  /** Judged by the heap's ceiling: what is free depends on the threads, and no result may. */
  static boolean fits(double doubles) {
    return Double.BYTES * doubles <= HEAP_SHARE * Heap.limit();
  }
}
