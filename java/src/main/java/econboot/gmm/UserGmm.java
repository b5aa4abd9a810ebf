package econboot.gmm;

import econboot.gmm.moments.Frame;
import econboot.gmm.moments.GaussNewton;
import econboot.gmm.moments.MomentChecks;
import econboot.gmm.moments.MomentFunction;
import econboot.gmm.moments.MomentModel;
import econboot.gmm.moments.PolynomialFit;
import econboot.gmm.moments.PolynomialMoments;
import econboot.gmm.moments.Shear;
import econboot.gmm.moments.SmoothMoments;
import econboot.gmm.search.Box;
import econboot.gmm.search.Minimum;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * A user's moments, fitted in two steps and checked. Every estimator and the J test start here.
 *
 * @param frame the coordinates of the model and the steps, centred at or near the estimate
 */
record UserGmm(Frame frame, MomentModel model, Weighting weighting, TwoStep steps) {
  private static final int MAX_FITS = 6;

  /** Minima that differ by less than this share are the same, or mirror images. */
  private static final double TIE = 1e-6;

  /** Fits the moments, and refuses those that would give a wrong answer silently. */
  static UserGmm fit(MomentFunction function, double[] start, Box bounds, Weighting weighting) {
    return fit(checkedStart(function, start, bounds, weighting), weighting);
  }

  /** The frame at the start, if the sizes allow a fit. */
  static Frame checkedStart(
      MomentFunction function, double[] start, Box bounds, Weighting weighting) {
    GmmSizes.checkParameters(start.length);
    Frame frame = Frame.guessed(function, start, bounds);
    GmmSizes.checkIdentified(frame.atCentre().length, start.length);
    GmmSizes.checkWeight(weighting.dependence(), frame.atCentre().length);
    return Shear.ifNeeded(frame);
  }

  /** The same from a {@link #checkedStart}. */
  static UserGmm fit(Frame start, Weighting weighting) {
    try {
      return from(start, weighting);
    } catch (Refusal refusal) {
      Frame nearer =
          GaussNewton.in(start.lenient())
              .flatMap(
                  descent -> evenMinimum(descent).map(end -> descent.frame().theta(end.point())))
              .map(theta -> start.movedTo(start.point(theta)))
              .orElseThrow(() -> refusal);
      return from(nearer, weighting);
    }
  }

  /**
   * A minimum under the weight that makes the moments orthonormal. Moments of unlike units or
   * origins give the first step's criterion a narrow, bent valley, and this is a start within it.
   */
  static Optional<Minimum> evenMinimum(GaussNewton descent) {
    double[][] moments = descent.frame().atCentre();
    Weighting plain = Weighting.plain(moments[0].length);
    return plain.rank(moments) < moments.length
        ? Optional.empty()
        : descent.minimise(plain.whitener(moments, "the start"));
  }

  private static UserGmm from(Frame start, Weighting weighting) {
    List<double[]> known = new ArrayList<>();
    known.add(start.theta(new double[start.box().size()]));
    UserGmm fit = in(start.measured(), List.of(), weighting).settled(known).searchedWidely(known);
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
   * Fits around each estimate until it stays put. So the draws' scales, starting points and
   * polynomial all belong to the estimate, and not to the user's guess.
   */
  private UserGmm settled(List<double[]> known) {
    UserGmm fit = this;
    for (int fits = 1; fits < MAX_FITS; fits++) {
      known.add(fit.firstStep());
      fit = in(fit.frame.movedTo(fit.steps.second().point()).measured(), known, weighting);
      if (Vectors.norm(fit.steps.second().point()) < 0.01) {
        break;
      }
    }
    return fit;
  }

  /** Moments that are neither polynomials nor nearly linear may have a lower minimum far away. */
  private UserGmm searchedWidely(List<double[]> known) {
    if (!(model instanceof SmoothMoments smooth)) {
      return this;
    }
    Optional<Matrix> axes = Linearity.axes(model, weighting, steps.second().point());
    if (axes.isPresent()) {
      return new UserGmm(frame, smooth.nearlyLinear(axes.get()), weighting, steps);
    }
    // No minimum is below a root, whose value is all rounding.
    return model.rows() * steps.second().value() < TIE * TIE
        ? this
        : smooth
            .chartedSample()
            .map(sample -> TwoStep.fit(model, sample, weighting))
            .filter(
                wide ->
                    isLower(wide.first(), steps.first()) || isLower(wide.second(), steps.second()))
            .map(wide -> new UserGmm(frame, model, weighting, wide).settled(known))
            .orElse(this);
  }

  private static boolean isLower(Minimum found, Minimum known) {
    return found.value() < (1 - TIE) * known.value();
  }

  private static UserGmm in(Frame frame, List<double[]> knownThetas, Weighting weighting) {
    List<double[]> hints = knownThetas.stream().map(frame::point).toList();
    Optional<MomentModel> polynomial = PolynomialFit.detect(frame, hints).map(model -> model);
    MomentModel model = polynomial.orElseGet(() -> new SmoothMoments(frame, hints));
    return new UserGmm(frame, model, weighting, TwoStep.fit(model, weighting));
  }
}
