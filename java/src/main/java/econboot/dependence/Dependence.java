package econboot.dependence;

import econboot.data.Effects;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * How the errors of different rows may be related. A kind gives the variance of scores and says
 * what it can do. A procedure asks for the {@link Ability} that it needs, never for the kind. The
 * defaults suit a kind that has no clusters and allows no draws.
 */
public interface Dependence {
  /** The {@link #degrees} of a kind whose t-ratios are referred to the normal distribution. */
  int NORMAL = Integer.MAX_VALUE;

  /** The rule of a refusal in {@link #whenIndefinite}. */
  String SEMIDEFINITE = "A test needs moments whose variance is not negative in any direction.";

  /** Every row on its own. */
  static Dependence none(int rows) {
    return new IndependentRows(Vectors.indices(rows));
  }

  /** Whether it has an ability. */
  boolean can(Ability ability);

  /** What it is, to follow "the model has". */
  String description();

  /** What identifies it in a replication record. */
  Map<String, double[]> fingerprint();

  /** Each row's unit, which a draw flips or takes whole, numbered from 0. */
  int[] unitOf();

  /** The number of units. */
  int units();

  /** The dependence among some of the rows. */
  Dependence select(int[] rows);

  /** The variance of the scores' sum, not centred and without a factor. */
  Matrix variance(Scores scores);

  /**
   * For each row, the sum of v over the rows related to it: a'spread(b) is the covariance of a, b.
   */
  double[] spread(double[] vector);

  /** The same variance from the two factors of the scores, which a kind may treat apart. */
  default Matrix variance(Instruments instruments, double[] residuals) {
    return variance(instruments.scores(residuals));
  }

  /** Its trace. */
  default double trace(Instruments instruments, double[] residuals) {
    return variance(instruments, residuals).trace();
  }

  /** The same for {@code products}: each of several residuals in turn, times the instruments. */
  default Matrix jointVariance(Scores products, double[][] instruments, double[][] residuals) {
    return variance(products);
  }

  /**
   * For a fit: a kind that has no variance for some columns counts them as zero, where {@link
   * #variance} refuses them. Coefficients that rest on those columns have no standard error.
   */
  default Matrix coveredVariance(Instruments instruments, double[] residuals) {
    return variance(instruments, residuals);
  }

  /** Refuses, for such a kind, a procedure that forms instruments of its own. */
  default void requireAnyInstruments(String procedure) {}

  /**
   * Independent scores whose signs a draw may flip, one to a column, for a kind that has such
   * scores although it allows no wild weights on rows.
   */
  default Optional<Matrix> symmetricScores(Instruments instruments, double[] residuals) {
    return Optional.empty();
  }

  /** Of the pairs of rows at different places, the share that is within a cutoff. */
  default OptionalDouble joinedShare() {
    return OptionalDouble.empty();
  }

  /** How much each independent shock weighs, for a kind in which those are what is random. */
  default Optional<double[]> exposures() {
    return Optional.empty();
  }

  /** The small-sample factor of the variance, for a regression on so many columns. */
  default double correction(int regressors) {
    return 1;
  }

  /** What a first stage's Wald statistic is multiplied by to give an F, with K instruments. */
  default double firstStageFactor(int instruments) {
    return 1 / correction(instruments);
  }

  /** The degrees of freedom of a t-ratio, given those of the residuals. */
  default int degrees(int residualDegrees) {
    return clusters() > 0 ? clusters() - 1 : residualDegrees;
  }

  /** The number of clusters, the smaller of two; or zero. */
  default int clusters() {
    return 0;
  }

  /** Those of some effects that are nested in a cluster variable. */
  default Effects nested(Effects effects) {
    return Effects.NONE;
  }

  /**
   * The same for a model with nested effects of this rank. They are no loss to a variance between
   * clusters, so {@link #correction} counts one constant for them, as fixest does.
   */
  default Dependence withNested(int rank) {
    return this;
  }

  /** How many successive units a resample must keep together; at most all of them. */
  default int blockLength() {
    return 1;
  }

  /**
   * Clusters that are large enough to be nearly independent, for a kind that has none of its own.
   */
  default Optional<Dependence> inBlocks() {
    return Optional.empty();
  }

  /** For a series, the autocorrelation at the bandwidth of some orthonormal columns. */
  default double persistence(Instruments columns) {
    return 0;
  }

  /** The variance as a signed sum of those of rows or clusters, for a kind that draws weights. */
  default List<Term> terms() {
    return List.of(new Term(this, 1));
  }

  /** What to tell the user of an indefinite variance, for a kind that can give one. */
  default Optional<Refusal> whenIndefinite() {
    return Optional.empty();
  }

  /** Refuses the variance of a test's moments if some combination of them has a negative one. */
  default Matrix requireSemidefinite(Matrix variance) {
    Optional<Refusal> refusal = whenIndefinite();
    if (refusal.isPresent()) {
      double[] values = Eigen.of(variance).values();
      // An eigenvalue above this is zero but for rounding.
      if (values[0] < -1e-10 * Math.abs(values[values.length - 1])) {
        throw refusal.get();
      }
    }
    return variance;
  }

  /** Refuses a procedure that needs an ability which this kind lacks. */
  default void require(Ability ability, String procedure, String instead) {
    if (!can(ability)) {
      throw new Refusal(
          procedure + " " + ability.rule + ".", "The model has " + description() + ".", instead);
    }
  }

  /** A dependence that is no sum of others, and the sign of its variance. */
  record Term(Dependence part, int sign) {}
}
