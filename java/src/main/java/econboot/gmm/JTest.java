package econboot.gmm;

import econboot.gmm.moments.Counts;
import econboot.gmm.moments.MomentModel;
import econboot.gmm.moments.Recentring;
import econboot.gmm.moments.Samples;
import econboot.inference.Empirical;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.linalg.Matrix;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import econboot.resample.Plan;
import econboot.resample.Runner;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.IntFunction;

/** Hansen's J, with the references and the bootstraps of Dovonon and Goncalves (2014). */
final class JTest {
  private JTest() {}

  /** The test of a user's moments. */
  static TestResult test(UserGmm user, List<Recentring> kinds, Plan plan) {
    GmmSizes.checkOveridentified(user.model().conditions(), user.model().box().size());
    TestResult result = test(user.model(), user.weighting(), user.steps(), kinds, plan);
    result
        .details()
        .put("estimate", user.estimate())
        .put("first_step", user.firstStep())
        .put("degree", user.degree());
    return result;
  }

  static TestResult test(
      MomentModel model, Weighting weighting, TwoStep fit, List<Recentring> kinds, Plan plan) {
    double statistic = statistic(model, fit);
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
            : Runner.run(bootstrap(model, weighting, fit, kinds), plan);
    for (int k = 0; k < draws.length; k++) {
      String label = kinds.get(k).label();
      result.addDraws(label, draws[k]).add("J", label, statistic, new Empirical(draws[k], false));
    }
    result
        .details()
        .group("sizes")
        .put("rows", model.rows())
        .put("moments", conditions)
        .put("parameters", parameters);
    return result;
  }

  private static double statistic(MomentModel model, TwoStep fit) {
    return model.rows() * fit.second().value();
  }

  /** Each draw repeats both steps on its recentred moments. The kinds share their resamples. */
  private static Bootstrap bootstrap(
      MomentModel model, Weighting weighting, TwoStep fit, List<Recentring> kinds) {
    Function<Counts, List<Samples>> resampler =
        model.resampler(model.tangent(fit.second().point()), kinds);
    Matrix firstWhitener = weighting.firstWhitener(model);
    return new Bootstrap() {
      @Override
      public int statistics() {
        return kinds.size();
      }

      @Override
      public long doublesPerDraw() {
        long matrices = 4L * model.conditions() * model.conditions();
        return model.rows() / Double.BYTES + matrices + model.doublesPerDraw();
      }

      @Override
      public IntFunction<double[]> compute(Batch batch) {
        List<double[]> byKind = new ArrayList<>();
        for (Samples samples : resampler.apply(Counts.of(batch, model.rows()))) {
          List<TwoStep> fits = TwoStep.fit(samples, firstWhitener);
          byKind.add(fits.stream().mapToDouble(draw -> statistic(model, draw)).toArray());
        }
        return lane -> byKind.stream().mapToDouble(draws -> draws[lane]).toArray();
      }
    };
  }
}
