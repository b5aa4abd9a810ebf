package econboot.iv.wildt;

import econboot.inference.ConfidenceSet;
import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.TestResult.Kind;
import econboot.iv.draws.DrawnForms;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.RestrictedModel;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.ReducedForm;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.RankRule;
import econboot.resample.Plan;
import econboot.resample.Wild;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.IntFunction;

/**
 * The 2SLS t-ratio with HC1 or clustered errors, and its wild restricted efficient bootstrap
 * (Davidson and MacKinnon 2010): u and v of the {@link RestrictedModel} take the same weights.
 */
public final class WildTwoStageT {
  private WildTwoStageT() {}

  /** Tests that the coefficient of the one endogenous regressor is beta0. */
  public static TestResult test(
      IvModel model, double beta0, Empirical.Tails tails, Wild.Law law, Plan plan) {
    Estimate observed = observed(model);
    IvChecks.nullValue(model, new double[] {beta0});
    double[] shift = model.shift(new double[] {beta0});
    RestrictedModel restricted = new RestrictedModel(model, shift);
    double[] fitted = restricted.fitted()[0];
    double[] v = restricted.v()[0];
    // The outcome is u + shift x, whose 2SLS coefficient is a shift too.
    NullColumns columns =
        new NullColumns(
            new double[][] {Vectors.plus(restricted.u(), shift[0], v), v},
            new double[][] {Vectors.scaled(fitted, shift[0]), fitted});
    BiFunction<Matrix, Matrix, double[]> ratio =
        (explained, scores) -> new double[] {Estimate.of(model, explained, scores).t(shift[0])};
    double[] draws = TwoStageScores.draws(model, columns, 1, ratio, law, plan)[0];
    double value = observed.t(shift[0]);
    TestResult result = new TestResult().add("t", "normal", value, References.twoSidedNormal());
    double estimate = model.coefficients(new double[] {observed.shift})[0];
    double error = observed.error * model.shiftMap().get(0, 0);
    result.details().put("estimate", estimate).put("standard_error", error);
    return result
        .addBootstrap("t", value, new Empirical(draws, tails))
        .invertedBy(Kind.ASYMPTOTIC, () -> wald(estimate, error));
  }

  /** The test at every null value: by the bootstrap or, without draws, by the normal. */
  public static Inversion inversion(IvModel model, Empirical.Tails tails, Wild.Law law, Plan plan) {
    Estimate observed = observed(model);
    ReducedForm form = ReducedForm.of(model);
    if (plan.draws() == 0) {
      return form.inCoefficients(wald(observed.shift, observed.error));
    }
    int first = DrawnForms.length(NullColumns.SPAN);
    int scoreCount = TwoStageScores.scoreCount(NullColumns.SPAN);
    int count = first + DrawnForms.length(scoreCount);
    double[][] packed =
        TwoStageScores.draws(
            model, NullColumns.spanning(model), count, DrawnForms::pack, law, plan);
    return form.search(
        shift -> {
          double[] purged = form.purged(shift);
          double[] x = Vectors.concat(new double[] {0, 1}, purged);
          double[] y = Vectors.concat(new double[] {1, 0}, Vectors.scaled(purged, shift));
          IntFunction<Matrix> explained =
              DrawnForms.from(packed, 0, NullColumns.SPAN).between(y, x);
          IntFunction<Matrix> scores =
              DrawnForms.from(packed, first, scoreCount)
                  .between(TwoStageScores.score(x, y), TwoStageScores.score(x, x));
          double[] draws = new double[packed[0].length];
          Arrays.setAll(
              draws, b -> Estimate.of(model, explained.apply(b), scores.apply(b)).t(shift));
          return new Empirical(draws, tails).pValue(observed.t(shift));
        },
        observed.shift);
  }

  /** The usual interval about an estimate. */
  public static Inversion wald(double estimate, double error) {
    return Inversion.of(
            t -> t,
            References.twoSidedNormal(),
            bound -> ConfidenceSet.where(t -> Math.abs(t) <= bound, -bound, bound))
        .affine(estimate, error);
  }

  private static Estimate observed(IvModel model) {
    IvChecks.oneEndogenous(model, "The wild t-test");
    IvChecks.relevant(model);
    NullColumns data =
        new NullColumns(Vectors.prepend(model.olsResiduals(), model.endogenous()), new double[0][]);
    BiFunction<Matrix, Matrix, double[]> both =
        (explained, scores) -> {
          Estimate estimate = Estimate.of(model, explained, scores);
          return new double[] {estimate.shift, estimate.error};
        };
    double[] found = TwoStageScores.of(model, data, 2, both).observed();
    return new Estimate(found[0], checkedError(model, found[1], 1));
  }

  /** Refuses a standard error that is rounding, for a coefficient that moves so much with u. */
  static double checkedError(IvModel model, double error, double unit) {
    if (Double.isNaN(error)) {
      model.dependence().requireSemidefinite(Matrix.identity(1).scaled(-1));
    }
    double classical = unit * Vectors.norm(model.olsResiduals()) / Math.sqrt(model.rows());
    if (!(error > RankRule.TOLERANCE * classical)) {
      throw new Refusal(
          "The wild t-test needs a robust standard error above zero.",
          "The estimator's scores sum to zero within every cluster or row.",
          "The instruments must vary in more clusters or rows.");
    }
    return error;
  }

  /** 2SLS and its standard error, from the {@link TwoStageScores} of an outcome and a regressor. */
  private record Estimate(double shift, double error) {
    static Estimate of(IvModel model, Matrix explained, Matrix scores) {
      double strength = explained.get(1, 1);
      double shift = explained.get(0, 1) / strength;
      double middle = scores.quadraticForm(new double[] {1, -shift});
      double correction = model.dependence().correction(model.regressors().rank());
      return new Estimate(shift, Math.sqrt(correction * middle) / strength);
    }

    double t(double nullShift) {
      return (shift - nullShift) / error;
    }
  }
}
