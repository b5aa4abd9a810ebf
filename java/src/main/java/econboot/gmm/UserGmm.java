package econboot.gmm;

import econboot.gmm.moments.Frame;
import econboot.gmm.moments.MomentChecks;
import econboot.gmm.moments.MomentFunction;
import econboot.gmm.moments.MomentModel;
import econboot.gmm.moments.PolynomialFit;
import econboot.gmm.moments.PolynomialMoments;
import econboot.gmm.moments.SmoothMoments;
import econboot.gmm.search.Box;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A user's moments, fitted in two steps and checked. Every estimator and the J test start here.
 *
 * @param frame the coordinates of the model and the steps, centred at the estimate
 */
record UserGmm(Frame frame, MomentModel model, Weighting weighting, TwoStep steps) {
  private static final int MAX_FITS = 6;

  /** Fits the moments, and refuses those that would give a wrong answer silently. */
  static UserGmm fit(MomentFunction function, double[] start, Box bounds, Weighting weighting) {
    GmmSizes.checkParameters(start.length);
    int conditions = function.at(List.of(start)).get(0).length;
    GmmSizes.checkIdentified(conditions, start.length);
    GmmSizes.checkWeight(weighting.dependence(), conditions);
    UserGmm fit = settle(function, start, bounds, weighting);
    MomentChecks.checkSizes(fit.frame);
    MomentChecks.checkParameters(fit.frame);
    MomentChecks.checkGradient(fit.frame);
    return fit;
  }

  double[] firstStep() {
    return frame.theta(steps.first().point());
  }

  double[] estimate() {
    return frame.theta(steps.second().point());
  }

  /** The degree of the moments in theta, or 0 if they have none. */
  int degree() {
    return model instanceof PolynomialMoments known ? known.degree() : 0;
  }

  /**
   * Fits around the start, then around each estimate until it stays put. So the draws' scales,
   * starting points and polynomial all belong to the estimate, and not to the user's guess.
   */
  private static UserGmm settle(
      MomentFunction function, double[] start, Box bounds, Weighting weighting) {
    List<double[]> known = new ArrayList<>(List.of(start));
    UserGmm fit = in(new Frame(function, start, bounds), List.of(), weighting);
    for (int fits = 1; fits < MAX_FITS; fits++) {
      known.add(fit.firstStep());
      fit = in(new Frame(function, fit.estimate(), bounds), known, weighting);
      if (Vectors.norm(fit.steps.second().point()) < 0.01) {
        break;
      }
    }
    return fit;
  }

  private static UserGmm in(Frame frame, List<double[]> knownThetas, Weighting weighting) {
    List<double[]> hints = knownThetas.stream().map(frame::point).toList();
    Optional<MomentModel> polynomial = PolynomialFit.detect(frame, hints).map(model -> model);
    MomentModel model = polynomial.orElseGet(() -> new SmoothMoments(frame, hints));
    return new UserGmm(frame, model, weighting, TwoStep.fit(model, weighting));
  }
}
