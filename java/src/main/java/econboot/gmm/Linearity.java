package econboot.gmm;

import econboot.gmm.moments.MomentModel;
import econboot.gmm.search.Tangent;
import econboot.linalg.Cholesky;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Whether the moments are nearly linear wherever sampling error could move the estimate. Then the
 * draws have their minima close by; otherwise they may have them anywhere.
 */
final class Linearity {
  /** In standard errors of the first step, which are the larger. */
  private static final double REACH = 5;

  /** The most that the mean may leave its tangent, as a share of the tangent's change. */
  private static final double BEND = 0.4;

  private Linearity() {}

  /** If they are, the principal axes of that error as rows, each one standard error long. */
  static Optional<Matrix> axes(MomentModel model, Weighting weighting, double[] estimate) {
    Tangent tangent = model.tangent(estimate);
    double[][] moments = model.at(estimate);
    Matrix noise = weighting.variance(moments);
    Matrix variance = GmmFit.sandwich(tangent, weighting.firstWhitener(model), moments, weighting);
    Cholesky metric = Cholesky.of(noise);
    if (!variance.isFinite() || !metric.isFullRank()) {
      return Optional.empty();
    }
    Eigen eigen = Eigen.of(variance);
    double[][] axes = new double[estimate.length][];
    List<double[]> points = new ArrayList<>();
    for (int k = 0; k < axes.length; k++) {
      if (!(eigen.values()[k] > 0)) {
        return Optional.empty();
      }
      axes[k] = Vectors.scaled(eigen.vectors().row(k), Math.sqrt(eigen.values()[k]));
      points.add(model.box().clip(Vectors.plus(estimate, REACH, axes[k])));
      points.add(model.box().clip(Vectors.plus(estimate, -REACH, axes[k])));
    }
    List<double[]> means = model.means(points);
    for (int k = 0; k < points.size(); k++) {
      double[] linear = tangent.change(Vectors.minus(points.get(k), estimate));
      double[] bend = Vectors.minus(Vectors.minus(means.get(k), tangent.value()), linear);
      if (!(metric.inverseForm(bend) <= BEND * BEND * metric.inverseForm(linear) + Math.ulp(1.0))) {
        return Optional.empty();
      }
    }
    return Optional.of(new Matrix(axes, estimate.length));
  }
}
