package econboot.gmm;

import econboot.gmm.moments.MomentModel;
import econboot.linalg.Cholesky;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Values;
import java.util.Arrays;

/**
 * An estimate, with the sandwich variance of its last step's weight and S at the estimate.
 *
 * @param variance NaN if the Jacobian has lost rank
 * @param j T times the last step's minimum
 */
record GmmFit(double[] estimate, Matrix variance, double j, Identification identification) {
  static GmmFit of(UserGmm user, GmmEstimator estimator) {
    MomentModel model = user.model();
    Weighting weighting = user.weighting();
    GmmEstimator.LastStep last = estimator.estimate(model, weighting, user.steps());
    double[] point = last.minimum().point();
    Matrix whitener = last.whitener();
    Matrix slopes =
        new Matrix(Vectors.map(model.tangent(point).slopes(), whitener::times), model.conditions());
    Matrix information = slopes.times(slopes.transpose());
    Matrix filling =
        weighting.dependence().requireSemidefinite(weighting.variance(model.at(point)));
    double share = Cholesky.of(information).isFullRank() ? 1.0 / model.rows() : Double.NaN;
    Matrix variance =
        information.solve(slopes).sandwich(whitener.sandwich(filling)).scaled(share).mirrorLower();
    return new GmmFit(
        user.frame().theta(point),
        user.frame().varianceOfTheta(variance),
        model.rows() * last.minimum().value(),
        Identification.at(point, model, weighting, whitener, variance));
  }

  void write(Values out) {
    out.put("estimate", estimate)
        .putColumns("vcov", Vectors.map(variance.rows(), r -> Arrays.copyOf(r, estimate.length)))
        .put("j", j)
        .put("strength", identification.strength())
        .put("turn", identification.turn());
  }
}
