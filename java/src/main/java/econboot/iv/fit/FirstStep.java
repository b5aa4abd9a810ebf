package econboot.iv.fit;

import econboot.iv.model.IvModel;
import econboot.iv.model.RobustMoments;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.Optional;

/**
 * The first step of GMM, which is 2SLS unless the model brings its own weight, as a dynamic panel
 * does. Its {@code sums} are the moments of an outcome and then of the regressors, one to a row.
 *
 * @param weight the model's own, in the basis of the moments
 */
public record FirstStep(Optional<Matrix> weight) {
  public static final FirstStep TWO_STAGE = new FirstStep(Optional.empty());

  static FirstStep of(IvModel model, RobustMoments moments) {
    return new FirstStep(model.data().firstWeight().map(given -> inBasis(given, model, moments)));
  }

  /** With Z = Q C, the criterion u'Z A Z'u has C A C' in the basis Q, whatever the rank of Z. */
  private static Matrix inBasis(Matrix given, IvModel model, RobustMoments moments) {
    double[][] coordinates =
        model.data().instruments().stream()
            .map(column -> moments.sums(column.scaled(model.data().scale())))
            .toArray(double[][]::new);
    return new Matrix(coordinates, model.excludedRank()).transpose().sandwich(given);
  }

  /** The coefficients of the regressors. */
  public double[] shift(Matrix sums) {
    return weight.isEmpty()
        ? slopes(sums).regress(sums.row(0))
        : influence(sums).times(sums.row(0));
  }

  /** The map from the outcome's moments to those coefficients. */
  Matrix influence(Matrix sums) {
    Matrix slopes = slopes(sums);
    Matrix weighted = weight.map(slopes::times).orElse(slopes);
    return weighted.times(slopes.transpose()).solve(weighted);
  }

  /** The sums of the model's own outcome and regressors. */
  static Matrix sums(IvModel model, RobustMoments moments) {
    double[][] columns = Vectors.prepend(model.olsResiduals(), model.endogenous());
    return new Matrix(Vectors.map(columns, moments::sums), model.excludedRank());
  }

  static Matrix slopes(Matrix sums) {
    return new Matrix(Arrays.copyOfRange(sums.rows(), 1, sums.height()), sums.width());
  }
}
