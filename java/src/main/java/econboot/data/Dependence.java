package econboot.data;

import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Values;
import java.util.function.IntFunction;

/**
 * How the errors of different rows may be related. It gives the variance of scores, the
 * small-sample factor and the units that a wild draw flips, so that no procedure needs a branch for
 * clusters.
 */
public sealed interface Dependence permits IndependentRows, Clusters {
  /** Every row on its own. */
  static Dependence none(int rows) {
    return new IndependentRows(Vectors.indices(rows));
  }

  /** The dependence in R's inputs. */
  static Dependence read(Values in, int rows) {
    return in.has("cluster") ? Clusters.of(in.integers("cluster")) : none(rows);
  }

  /** Each row's unit, numbered from 0 in order of first appearance. Units are independent. */
  int[] unitOf();

  /** The number of units. */
  int units();

  /** The number of clusters, or zero. */
  int clusters();

  /** The dependence among some of the rows. */
  Dependence select(int[] rows);

  /** The variance of the scores' sum, not centred and without a factor. */
  Matrix variance(Scores scores);

  /** The trace of {@link #variance}. */
  double trace(Scores scores);

  /** {@link #variance} for so many scores in each lane. */
  LaneVariance inLanes(int scores, int lanes);

  /** How many doubles a lane of {@link #inLanes} holds. */
  default long doublesPerLane(int scores) {
    return (long) scores * (clusters() + Lanes.TILE_ROWS + scores);
  }

  /** The small-sample factor of sandwich's HC1, for a regression on so many columns. */
  double correction(int regressors);

  /**
   * The same for a model with fixed effects of this rank nested in the units. They are no loss to a
   * variance between units, so {@link #correction} counts one constant for them, as fixest does.
   */
  Dependence withNested(int rank);

  /** Whether each row is its own unit, as the methods without a robust form assume. */
  boolean isIndependent();

  /** Whether the rows are in so many clusters or fewer. */
  default boolean hasClustersUpTo(int count) {
    return clusters() > 0 && clusters() <= count;
  }

  /** Adds what identifies the dependence to the fingerprint of a replication record. */
  void writeFingerprint(Values out);

  /** A variance in each lane, summed a tile at a time. */
  interface LaneVariance {
    /** Takes one tile for each score. */
    void add(int first, double[][][] tiles);

    /** Each lane's matrix, once every row has been added. */
    IntFunction<Matrix> finish();
  }
}
