package econboot.gmm;

import econboot.dependence.Dependence;
import econboot.dependence.Scores;
import econboot.gmm.moments.MomentFunction;
import econboot.gmm.moments.MomentModel;
import econboot.gmm.search.Minimum;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.Optional;

/**
 * How the moments are weighted: in the first step by a given matrix or the identity, and afterwards
 * by the inverse of their variance under the rows' dependence.
 *
 * @param given an L for which L'L is the first step's weight
 */
record Weighting(Optional<Matrix> given, Dependence dependence) {
  /** Its square is the relative change in the first estimate that a wider gap could make. */
  private static final double WIDEST_GAP = 1e5;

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
    Cholesky factor = Cholesky.of(variance);
    if (!factor.isFullRank()) {
      dependence.requireSemidefinite(variance);
      throw new Refusal(
          "The weight matrix is singular.",
          "At " + place + " the " + columns.length + " moments have rank " + factor.rank() + ".",
          "Remove moments or instruments that are zero or are combinations of the others.");
    }
    return factor.whitener();
  }

  /** L gbar with S taken at the same point; NaN where S has no inverse. */
  double[] standardisedMean(double[][] columns) {
    Cholesky factor = Cholesky.of(variance(columns));
    return factor.isFullRank()
        ? factor.whiten(mean(columns))
        : Vectors.filled(columns.length, Double.NaN);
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
        "It overflows, or keeps falling as the parameters grow.",
        "Rescale the data, or bound the parameters.");
  }
}
