package econboot.gmm;

import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.dependence.Scores;
import econboot.gmm.moments.MomentFunction;
import econboot.gmm.moments.MomentModel;
import econboot.gmm.search.Minimum;
import econboot.gmm.search.SummedMoments;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.GramSchmidt;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Function;

/**
 * How the moments are weighted: in the first step by a given matrix or the identity, and afterwards
 * by the inverse of their variance under the rows' dependence.
 *
 * @param given an L for which L'L is the first step's weight
 */
record Weighting(Optional<Matrix> given, Dependence dependence) {
  /** Its square is the relative change in the first estimate that a wider gap could make. */
  private static final double WIDEST_GAP = 1e5;

  /** A pivot of S above this share of its moment's mean square has kept enough digits. */
  private static final double CLEAR = 1e-5;

  /** A moment with less than this share of its length to itself is a combination of others. */
  private static final double COLLINEAR = 1e-9;

  /** Below this share of its rows' own variance, that of a sum is rounding. */
  static final double NO_VARIANCE = 1e-12;

  /** The identity, and independent rows. */
  static Weighting plain(int rows) {
    return new Weighting(Optional.empty(), Dependence.none(rows));
  }

  /** With the columns of a first weight, if there is one. */
  static Weighting of(Optional<double[][]> weight, Dependence dependence) {
    return new Weighting(weight.map(Weighting::root), dependence);
  }

  private static Matrix root(double[][] columns) {
    Matrix weight = new Matrix(columns, columns.length);
    Cholesky factor = Cholesky.of(weight);
    if (!factor.isFullRank()) {
      throw new Refusal(
          "`weight` must be positive definite.",
          "It gives some combination of the moments no weight, or a negative one.");
    }
    return factor.whitener().times(weight);
  }

  /** The L of the first step. */
  Matrix firstWhitener(MomentModel model) {
    return given.orElseGet(() -> identity(model.sizes()));
  }

  /**
   * The identity, for moments of these sizes. Where one exceeds the next by so much that rounding
   * would hide the smaller, the gap is narrowed; the larger moment keeps its precedence.
   */
  private static Matrix identity(double[] sizes) {
    double[] sorted = sizes.clone();
    Arrays.sort(sorted);
    Matrix whitener = Matrix.identity(sizes.length);
    for (int k = 1; k < sorted.length; k++) {
      double factor = WIDEST_GAP * sorted[k - 1] / sorted[k];
      for (int h = 0; h < sizes.length && factor > 0 && factor < 1; h++) {
        whitener.row(h)[h] *= sizes[h] < sorted[k] ? 1 : factor;
      }
    }
    return whitener;
  }

  /** S, the uncentred variance of root T times the mean of some columns. */
  Matrix variance(double[][] columns) {
    double share = 1.0 / columns[0].length;
    return dependence.variance(
        new Scores() {
          @Override
          public Matrix gram() {
            return Dots.between(Vectors.map(columns, g -> Vectors.scaled(g, share)), columns)
                .mirrorLower();
          }

          @Override
          public Matrix sumsBy(int[] groups, int count) {
            return new Matrix(Vectors.map(columns, g -> Vectors.sumsBy(g, groups, count)), count)
                .scaled(Math.sqrt(share));
          }
        });
  }

  /** The L with L S L' = I, or a refusal that says why there is none at this place. */
  Matrix whitener(double[][] columns, String place) {
    Matrix variance = variance(columns);
    if (!variance.isFinite()) {
      throw noMinimum();
    }
    Matrix whitener = whitener(columns, variance);
    if (whitener.height() < columns.length) {
      requireSemidefinite(columns);
      throw new Refusal(
          "The weight matrix is singular.",
          "At "
              + place
              + " the "
              + columns.length
              + " moments have rank "
              + whitener.height()
              + ".",
          "Remove moments or instruments that are zero or are combinations of the others.");
    }
    return whitener;
  }

  /** It has a row for each unit of rank. Nearly collinear moments are made orthonormal first. */
  private Matrix whitener(double[][] columns, Matrix variance) {
    Cholesky factor = clearFactor(columns, variance);
    if (factor.isFullRank()) {
      return factor.whitener();
    }
    GramSchmidt steps = orthonormal(columns);
    if (steps.basis().length == 0) {
      return new Matrix(0, columns.length);
    }
    double[] floors = Vectors.filled(steps.basis().length, NO_VARIANCE / columns[0].length);
    return Cholesky.inPlace(variance(steps.basis()), floors)
        .whitener()
        .times(steps.factor().whitener());
  }

  /** The rank of S. */
  int rank(double[][] columns) {
    return whitener(columns, variance(columns)).height();
  }

  /** Refuses moments of which some combination has a negative variance, whatever their units. */
  void requireSemidefinite(double[][] columns) {
    if (!dependence.can(Ability.LEAVE_OUT_UNITS)) {
      double[][] basis = orthonormal(columns).basis();
      if (basis.length > 0) {
        dependence.requireSemidefinite(variance(basis));
      }
    }
  }

  private static Cholesky clearFactor(double[][] columns, Matrix variance) {
    double[] floors =
        Arrays.stream(columns).mapToDouble(g -> CLEAR * Vectors.dot(g, g) / g.length).toArray();
    return Cholesky.inPlace(variance.scaled(1), floors);
  }

  private static GramSchmidt orthonormal(double[][] columns) {
    double[] floors =
        Arrays.stream(columns).mapToDouble(g -> COLLINEAR * Vectors.norm(g)).toArray();
    return new GramSchmidt(Vectors.map(columns, double[]::clone), floors);
  }

  /** L gbar with S taken at the same point; NaN where S has no inverse. */
  double[] standardisedMean(double[][] columns) {
    Matrix variance = variance(columns);
    Cholesky factor = clearFactor(columns, variance);
    if (factor.isFullRank()) {
      return factor.whiten(mean(columns));
    }
    double[] white =
        variance.isFinite() ? whitener(columns, variance).times(mean(columns)) : new double[0];
    return white.length == columns.length ? white : Vectors.filled(columns.length, Double.NaN);
  }

  /** The sums behind S, for moments that combine so many terms with some weights. */
  SummedMoments summed(int terms, Function<double[], double[][]> moments) {
    double root = Math.sqrt(dependence.unitOf().length);
    double[][] sums =
        Vectors.map(
            Matrix.identity(terms).rows(), unit -> Vectors.scaled(mean(moments.apply(unit)), root));
    return SummedMoments.of(new Matrix(sums, sums[0].length), moments.andThen(this::variance));
  }

  /** gbar. */
  static double[] mean(double[][] columns) {
    return MomentFunction.mean(columns);
  }

  /** Refuses a search that failed. */
  static Minimum found(Minimum minimum) {
    if (!minimum.found()) {
      throw noMinimum();
    }
    return minimum;
  }

  private static Refusal noMinimum() {
    return new Refusal(
        "The GMM criterion has no minimum that the search could find.",
        "It is flat or overflows where the search went, or keeps falling as the parameters grow.",
        "Try another `start`, at which the moments are of moderate size and respond to every parameter, or bound the parameters.",
        "If the moments differ much in size or origin, give a `weight` that evens them out.");
  }
}
