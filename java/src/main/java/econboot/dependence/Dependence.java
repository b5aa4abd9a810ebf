package econboot.dependence;

import econboot.data.Effects;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.edge.Values;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * How the errors of different rows may be related. It gives the variance of scores, the
 * small-sample factor and the units that a wild draw flips, so that no procedure needs a branch for
 * clusters.
 */
public sealed interface Dependence permits IndependentRows, Clusters, TwoWayClusters, Serial {
  /** Every row on its own. */
  static Dependence none(int rows) {
    return new IndependentRows(Vectors.indices(rows));
  }

  /** The dependence in R's inputs. */
  static Dependence read(Values in, int rows) {
    if (in.has("hac.time")) {
      return Serial.read(in.group("hac"));
    }
    if (!in.has("cluster")) {
      return none(rows);
    }
    Clusters first = Clusters.of(in.integers("cluster"));
    return in.has("second_cluster")
        ? TwoWayClusters.of(first, Clusters.of(in.integers("second_cluster")))
        : first;
  }

  /** Each row's unit, which a wild draw flips, numbered from 0 in order of first appearance. */
  int[] unitOf();

  /** The number of units. */
  int units();

  /** The number of clusters, the smaller of two; or zero. */
  int clusters();

  /** The dependence among some of the rows. */
  Dependence select(int[] rows);

  /** The variance of the scores' sum, not centred and without a factor. */
  Matrix variance(Scores scores);

  /** The trace of {@link #variance}. */
  double trace(Scores scores);

  /**
   * For each row, the sum of v over the rows related to it: a'spread(b) is the covariance of a, b.
   */
  double[] spread(double[] vector);

  /** {@link #variance} for so many scores in each lane. */
  LaneVariance inLanes(int scores, int lanes);

  /** The terms whose variances sum to this one; the first has a positive sign. */
  default List<Term> terms() {
    return List.of(new Term(this, 1));
  }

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

  /** Whether different units' errors are unrelated, which leaving one out or simulating needs. */
  default boolean hasIndependentUnits() {
    return true;
  }

  /** Whether flipping the units' signs gives a valid bootstrap. */
  default boolean allowsWildDraws() {
    return true;
  }

  /** How many successive units a resample must keep together; at most all of them. */
  default int blockLength() {
    return 1;
  }

  /**
   * Clusters of successive periods, long enough to be nearly independent; none but for a series.
   */
  default Optional<Dependence> inBlocks() {
    return Optional.empty();
  }

  /** What it is, to follow "the model has". */
  String description();

  /** Those of some effects that are nested in a cluster variable. */
  default Effects nested(Effects effects) {
    return effects.nestedIn(unitOf());
  }

  /** What a first stage's Wald statistic is multiplied by to give an F, with K instruments. */
  default double firstStageFactor(int instruments) {
    return 1 / correction(instruments);
  }

  /** Refuses the variance of a test's moments if some combination of them has a negative one. */
  default Matrix requireSemidefinite(Matrix variance) {
    return variance;
  }

  /** Whether the rows are in so many clusters or fewer. */
  default boolean hasClustersUpTo(int count) {
    return clusters() > 0 && clusters() <= count;
  }

  /** Adds what identifies the dependence to the fingerprint of a replication record. */
  void writeFingerprint(Values out);

  /** A dependence that is no sum of others, and the sign of its variance. */
  record Term(Dependence part, int sign) {}

  /** A variance in each lane, summed a tile at a time. */
  interface LaneVariance {
    /** Takes one tile for each score. */
    void add(int first, double[][][] tiles);

    /** Each lane's matrix, once every row has been added. */
    IntFunction<Matrix> finish();
  }
}
