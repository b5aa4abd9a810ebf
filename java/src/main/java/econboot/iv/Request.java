package econboot.iv;

import econboot.inference.Empirical;
import econboot.iv.fit.Estimator;
import econboot.iv.model.DwhStatistic;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvModel;
import econboot.iv.model.ScoreForm;
import econboot.iv.wildt.WildScores;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.Optional;

/** What a test of the {@link Catalogue} is asked: a hypothesis, the draws, and its options. */
public record Request(Hypothesis hypothesis, Plan plan, Options options) {
  /** Each test reads those that its R function has. */
  record Options(
      Optional<Estimator> estimator,
      Wild.Law wildWeights,
      ScoreForm scoreForm,
      Empirical.Tails tails,
      String variance,
      String vcov,
      boolean resampled,
      DwhStatistic pretest,
      double pretestAlpha,
      String pretestReference,
      String[] suspect,
      WildScores scores) {
    /** The defaults of the R functions. */
    static Options usual(double alpha) {
      return new Options(
          Optional.empty(),
          Wild.Law.RADEMACHER,
          ScoreForm.SCORE,
          Empirical.Tails.SYMMETRIC,
          "conservative",
          "robust",
          true,
          DwhStatistic.T4,
          alpha,
          "chisq",
          new String[0],
          WildScores.PLAIN);
    }
  }

  /** The defaults, with a null value of zero for every endogenous regressor. */
  public static Request usual(IvModel model, double alpha, Plan plan) {
    return new Request(
        Hypothesis.ofEndogenous(model, new double[model.endogenousCount()]),
        plan,
        Options.usual(alpha));
  }

  /** The same request without a bootstrap. */
  Request withoutDraws() {
    return new Request(hypothesis, new Plan(0, plan.seed()).withRoom(plan.room()), options);
  }

  /** The request for one of its restrictions. */
  Request about(int row) {
    return new Request(hypothesis.row(row), plan, options);
  }

  /** The same request of a test that takes an estimator. */
  Request by(Estimator estimator) {
    Options own = options;
    return new Request(
        hypothesis,
        plan,
        new Options(
            Optional.of(estimator),
            own.wildWeights,
            own.scoreForm,
            own.tails,
            own.variance,
            own.vcov,
            own.resampled,
            own.pretest,
            own.pretestAlpha,
            own.pretestReference,
            own.suspect,
            own.scores));
  }

  double[] beta0() {
    return hypothesis.values();
  }

  Estimator estimator(Estimator usual) {
    return options.estimator.orElse(usual);
  }

  Wild.Law law() {
    return options.wildWeights;
  }
}
