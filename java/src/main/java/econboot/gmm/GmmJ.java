package econboot.gmm;

import econboot.gmm.moments.MomentModel;
import econboot.gmm.moments.Recentring;
import econboot.inference.Empirical;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.resample.Plan;
import econboot.resample.Runner;
import java.util.List;

/** Hansen's J, with the references and the bootstraps of Dovonon and Goncalves (2014). */
final class GmmJ {
  record Steps(double[] estimate, double[] firstStep) {}

  private record Form(int degree) {}

  private record Sizes(int rows, int moments, int parameters) {}

  private record Sized(Sizes sizes) {}

  private GmmJ() {}

  /** The test of a user's moments. */
  static TestResult test(UserGmm user, List<Recentring> kinds, Plan plan) {
    GmmSizes.checkOveridentified(user.model().conditions(), user.model().box().size());
    return test(user.model(), user.weighting(), user.steps(), kinds, plan)
        .with(new Steps(user.estimate(), user.firstStep()))
        .with(new Form(user.degree()));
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
