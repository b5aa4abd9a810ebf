package econboot.gmm;

import econboot.gmm.moments.MomentModel;
import econboot.gmm.search.Tangent;
import econboot.linalg.Cholesky;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;

/**
 * An estimate, with the sandwich variance of its last step's weight and S at the estimate.
 *
 * @param variance NaN if the Jacobian has lost rank
 * @param j T times the last step's minimum
 */
record GmmFit(
    double[] estimate,
    double[] firstStep,
    Matrix variance,
    double j,
    Identification identification) {
  static GmmFit of(UserGmm user, GmmEstimator estimator) {
    MomentModel model = user.model();
    Weighting weighting = user.weighting();
    GmmEstimator.LastStep last = estimator.estimate(model, weighting, user.steps());
    double[] point = last.minimum().point();
    Tangent tangent = model.tangent(point);
    Matrix noise = weighting.dependence().requireSemidefinite(weighting.variance(model.at(point)));
    Matrix variance = sandwich(tangent, last.whitener(), noise, model.rows());
    return new GmmFit(
        user.frame().theta(point),
        user.firstStep(),
        user.frame().varianceOfTheta(variance),
        model.rows() * last.minimum().value(),
        Identification.at(tangent, model, weighting, last.whitener(), variance));
  }

  /** The variance of the point that minimises |L gbar|^2, given S. */
  static Matrix sandwich(Tangent tangent, Matrix whitener, Matrix noise, int rows) {
    Matrix slopes = new Matrix(Vectors.map(tangent.slopes(), whitener::times), noise.width());
    Matrix information = slopes.times(slopes.transpose());
    double share = Cholesky.of(information).isFullRank() ? 1.0 / rows : Double.NaN;
    return information.solve(slopes).sandwich(whitener.sandwich(noise)).scaled(share).mirrorLower();
  }
}
