package econboot.gmm;

import econboot.gmm.moments.MomentModel;
import econboot.gmm.moments.Recentring;
import econboot.gmm.search.Box;
import econboot.inference.Empirical;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Runner;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.List;

/** Hansen's J, with the references and the bootstraps of Dovonon and Goncalves (2014). */
final class GmmJ {
  record Steps(double[] estimate, double[] firstStep) {}

  /** The rank is looked at only for a corrected bootstrap. */
  private record Form(int degree, boolean fullRank) {}

  private record Sizes(int rows, int moments, int parameters) {}

  private record Sized(Sizes sizes) {}

  private GmmJ() {}

  /** The test of a user's moments. */
  static TestResult test(UserGmm user, List<Recentring> kinds, Plan plan) {
    GmmSizes.checkOveridentified(user.model().conditions(), user.model().box().size());
    boolean corrects = plan.draws() > 0 && !kinds.equals(List.of(Recentring.STANDARD));
    boolean linear = user.degree() == 1;
    List<Recentring> drawn = corrects && linear ? forLinear(kinds, user.model().box()) : kinds;
    return test(user.model(), user.weighting(), user.steps(), drawn, plan)
        .with(new Steps(user.estimate(), user.firstStep()))
        .with(new Form(user.degree(), corrects && !linear && hasFullRank(user)));
  }

  /**
   * A correction takes all that depends on theta out of linear moments, so a draw need have no
   * estimate. Between bounds it has one, and released programs ask for that; R then warns.
   */
  private static List<Recentring> forLinear(List<Recentring> kinds, Box box) {
    if (kinds.get(0) == Recentring.STANDARD) {
      return kinds.subList(0, 1);
    }
    if (Arrays.stream(Vectors.concat(box.lower(), box.upper())).allMatch(Double::isFinite)) {
      return kinds;
    }
    throw new Refusal(
        "For moments that are linear in theta, `bootstrap` must be \"standard\".",
        "The "
            + kinds.get(0).label()
            + " bootstrap needs a Jacobian of zero. Here it would take out all that depends on theta, and leave a draw nothing to estimate.",
        "Use `bootstrap = \"standard\"`, or `gmm_s_test()` if the parameters are weakly identified.");
  }

  private static boolean hasFullRank(UserGmm user) {
    try {
      return GmmFit.of(user, GmmEstimator.TWO_STEP).identification().isSound();
    } catch (Refusal refusal) {
      // J needs no variance at the estimate, and without one the rank is not clear.
      return false;
    }
  }

  static TestResult test(
      MomentModel model, Weighting weighting, TwoStep fit, List<Recentring> kinds, Plan plan) {
    double statistic = model.rows() * fit.second().value();
    int conditions = model.conditions();
    int parameters = model.box().size();
    Reference regular = References.chiSquared(conditions - parameters);
    Reference bound = References.chiSquared(conditions);
    TestResult result = new TestResult().add("J", "chisq", statistic, regular);
    if (parameters == 1) {
      Reference mixture = References.fromTail(j -> (regular.pValue(j) + bound.pValue(j)) / 2);
      result.add("J", "mixture", statistic, mixture);
    }
    result.add("J", "bound", statistic, bound);
    double[][] draws =
        plan.draws() == 0
            ? new double[kinds.size()][0]
            : Runner.run(new JBootstrap(model, weighting, fit, kinds), plan);
    for (int k = 0; k < draws.length; k++) {
      String label = kinds.get(k).label();
      result.addDraws(label, draws[k]).add("J", label, statistic, new Empirical(draws[k], false));
    }
    return result.with(new Sized(new Sizes(model.rows(), conditions, parameters)));
  }
}
