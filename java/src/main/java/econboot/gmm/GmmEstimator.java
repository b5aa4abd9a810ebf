package econboot.gmm;

import econboot.gmm.moments.MomentModel;
import econboot.gmm.search.LocalSearch;
import econboot.gmm.search.Minimum;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.ArrayList;
import java.util.List;

/** The estimators, which all begin with the two steps. */
enum GmmEstimator {
  TWO_STEP,
  /** Repeats the second step, each time with the weight of the last estimate. */
  ITERATED,
  /** Minimises gbar' S^-1 gbar with S at the same point (Hansen, Heaton and Yaron 1996). */
  CUE;

  private static final int MAX_ITERATIONS = 500;

  /** In standard errors. */
  private static final double SETTLED = 1e-7;

  private static final int SURVEY_PAIRS = 64;
  private static final int SURVEY_STARTS = 4;
  private static final double FARTHEST = 8;

  /** The minimum of |L gbar|^2 in an estimator's last step, and its L. */
  record LastStep(Minimum minimum, Matrix whitener) {}

  LastStep estimate(MomentModel model, Weighting weighting, TwoStep steps) {
    return switch (this) {
      case TWO_STEP -> new LastStep(steps.second(), whitener(model, weighting, steps.first()));
      case ITERATED -> iterate(model, weighting, steps.second());
      case CUE -> update(model, weighting, steps);
    };
  }

  private static LastStep iterate(MomentModel model, Weighting weighting, Minimum second) {
    Minimum last = second;
    for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      Matrix whitener = whitener(model, weighting, last);
      LocalSearch search = model.search(g -> whitener.times(Weighting.mean(g)));
      Minimum next = Weighting.found(search.from(List.of(last.point())));
      List<double[]> ends = search.function().apply(List.of(last.point(), next.point()));
      double moved = Vectors.norm(Vectors.minus(ends.get(0), ends.get(1)));
      if (moved * Math.sqrt(model.rows()) < SETTLED) {
        return new LastStep(next, whitener);
      }
      last = next;
    }
    throw new Refusal(
        "Iterated GMM must settle at one estimate.",
        "It still moves after " + MAX_ITERATIONS + " steps, as it may if some moments are false.",
        "Use `estimator = \"two_step\"` or `\"cue\"`.");
  }

  private static LastStep update(MomentModel model, Weighting weighting, TwoStep steps) {
    LocalSearch search = model.search(weighting::standardisedMean);
    List<double[]> survey = model.box().spread(SURVEY_PAIRS, 1 / Math.sqrt(model.rows()), FARTHEST);
    List<double[]> starts = new ArrayList<>(List.of(steps.second().point(), steps.first().point()));
    starts.addAll(search.lowest(survey, SURVEY_STARTS));
    Minimum minimum = Weighting.found(search.from(starts));
    return new LastStep(minimum, whitener(model, weighting, minimum));
  }

  private static Matrix whitener(MomentModel model, Weighting weighting, Minimum at) {
    return weighting.whitener(model.at(at.point()), "the estimate");
  }
}
