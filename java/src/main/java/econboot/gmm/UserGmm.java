package econboot.gmm;

import econboot.data.Column;
import econboot.data.Fingerprint;
import econboot.gmm.moments.Frame;
import econboot.gmm.moments.MomentChecks;
import econboot.gmm.moments.MomentFunction;
import econboot.gmm.moments.MomentModel;
import econboot.gmm.moments.PolynomialFit;
import econboot.gmm.moments.PolynomialMoments;
import econboot.gmm.moments.Recentring;
import econboot.gmm.moments.SmoothMoments;
import econboot.gmm.search.Box;
import econboot.inference.TestResult;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.run.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Hansen's J for a user's moments. */
final class UserGmm {
  /** The most parameters, the same as in R/engine-limits.R. */
  static final int MAX_PARAMETERS = 50;

  private static final int MAX_FITS = 6;

  private UserGmm() {}

  private record Fit(Frame frame, MomentModel model, TwoStep steps) {
    static Fit in(Frame frame, List<double[]> knownThetas) {
      List<double[]> hints = knownThetas.stream().map(frame::point).toList();
      Optional<MomentModel> polynomial = PolynomialFit.detect(frame, hints).map(model -> model);
      MomentModel model = polynomial.orElseGet(() -> new SmoothMoments(frame, hints));
      return new Fit(frame, model, TwoStep.fit(model));
    }

    double[] firstStep() {
      return frame.theta(steps.first().point());
    }

    double[] estimate() {
      return frame.theta(steps.second().point());
    }
  }

  /** The test. Its detail "degree" is that of the moments in theta, or 0 if they have none. */
  static TestResult test(
      MomentFunction function, double[] start, Box bounds, List<Recentring> kinds, Plan plan) {
    if (start.length > MAX_PARAMETERS) {
      throw new Refusal(
          "There may be at most " + MAX_PARAMETERS + " parameters.",
          "There are " + start.length + ".");
    }
    double[][] atStart = function.at(List.of(start)).get(0);
    JTest.checkSizes(atStart[0].length, atStart.length, start.length);
    Fit fit = settle(function, start, bounds);
    MomentChecks.checkSizes(fit.frame);
    MomentChecks.checkParameters(fit.frame);
    MomentChecks.checkGradient(fit.frame);
    TestResult result = JTest.test(fit.model, fit.steps, kinds, plan);
    result
        .details()
        .put("estimate", fit.estimate())
        .put("first_step", fit.firstStep())
        .put("degree", fit.model instanceof PolynomialMoments known ? known.degree() : 0)
        .put("fingerprint.moments", Fingerprint.of(Column.numbered("moment", atStart)));
    return result;
  }

  /**
   * Fits around the start, then around each estimate until it stays put. So the draws' scales,
   * starting points and polynomial all belong to the estimate, and not to the user's guess.
   */
  private static Fit settle(MomentFunction function, double[] start, Box bounds) {
    List<double[]> known = new ArrayList<>(List.of(start));
    Fit fit = Fit.in(new Frame(function, start, bounds), List.of());
    for (int fits = 1; fits < MAX_FITS; fits++) {
      known.add(fit.firstStep());
      fit = Fit.in(new Frame(function, fit.estimate(), bounds), known);
      if (Vectors.norm(fit.steps.second().point()) < 0.01) {
        break;
      }
    }
    return fit;
  }
}
