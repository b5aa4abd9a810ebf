package econboot.gmm;

import econboot.gmm.moments.Frame;
import econboot.gmm.moments.MomentModel;
import econboot.gmm.search.Tangent;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * An estimate, with the sandwich variance of its last step's weight and S at the estimate.
 *
 * @param variance NaN if the Jacobian has lost rank, and exactly zero where it is only rounding
 * @param inFrame the variance in the coordinates of the search
 * @param j T times the last step's minimum
 */
record GmmFit(
    double[] estimate,
    double[] firstStep,
    Matrix variance,
    Matrix inFrame,
    double j,
    Identification identification) {
  /** A slope with less than this share of its length to itself has no effect of its own. */
  private static final double SINGULAR = 1e-6;

  /** Scores below this share of the terms that they sum are errors of the derivatives. */
  private static final double CANCELLED = 1e-9;

  /** A standard error below this share of its estimate is the estimate's rounding. */
  private static final double ROUNDING = 1e-13;

  /** By the cheapest search that stands. */
  static GmmFit search(Frame start, Weighting weighting, GmmEstimator estimator) {
    return NearbyFit.of(start, weighting, estimator)
        .or(() -> RootFit.of(start, weighting))
        .orElseGet(() -> of(UserGmm.fit(start, weighting), estimator));
  }

  static GmmFit of(UserGmm user, GmmEstimator estimator) {
    return at(user, estimator.estimate(user.model(), user.weighting(), user.steps()));
  }

  static GmmFit at(UserGmm user, GmmEstimator.LastStep last) {
    MomentModel model = user.model();
    Weighting weighting = user.weighting();
    double[] point = last.minimum().point();
    double[] estimate = user.frame().theta(point);
    Tangent tangent = model.tangent(point);
    double[][] moments = model.at(point);
    weighting.requireSemidefinite(moments);
    Matrix solver = tangent.solver(last.whitener(), SINGULAR);
    Matrix inFrame = sandwich(solver, moments, weighting);
    return new GmmFit(
        estimate,
        user.firstStep(),
        withExactZeros(user.frame().toTheta().times(solver), moments, weighting, estimate),
        inFrame,
        model.rows() * last.minimum().value(),
        Identification.at(tangent, model, weighting, last.whitener(), inFrame));
  }

  /** The variance of the point that minimises |L gbar|^2. */
  static Matrix sandwich(
      Tangent tangent, Matrix whitener, double[][] moments, Weighting weighting) {
    return sandwich(tangent.solver(whitener, SINGULAR), moments, weighting);
  }

  /** The scores are formed row by row, since S itself squares any collinearity of the moments. */
  private static Matrix sandwich(Matrix solver, double[][] moments, Weighting weighting) {
    int rows = moments[0].length;
    return weighting.variance(solver.times(new Matrix(moments, rows)).rows()).scaled(1.0 / rows);
  }

  private static Matrix withExactZeros(
      Matrix solver, double[][] moments, Weighting weighting, double[] estimate) {
    int rows = moments[0].length;
    double[][] scores = solver.times(new Matrix(moments, rows)).rows();
    Matrix variance = weighting.variance(scores).scaled(1.0 / rows).mirrorLower();
    double[] lengths = Arrays.stream(moments).mapToDouble(Vectors::norm).toArray();
    for (int j = 0; j < scores.length; j++) {
      double terms = Vectors.norm(Vectors.times(lengths, solver.row(j)));
      double floor =
          (Math.sqrt(Weighting.NO_VARIANCE) * Vectors.norm(scores[j]) + CANCELLED * terms) / rows
              + ROUNDING * Math.abs(estimate[j]);
      if (Math.abs(variance.get(j, j)) <= floor * floor) {
        Arrays.fill(variance.row(j), 0);
        variance.setBlock(0, j, new Matrix(scores.length, 1));
      }
    }
    return variance;
  }
}
