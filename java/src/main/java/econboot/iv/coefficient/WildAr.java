package econboot.iv.coefficient;

import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.TestResult.Kind;
import econboot.iv.draws.DrawnForms;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.RobustDraws;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.ReducedForm;
import econboot.iv.model.RobustMoments;
import econboot.iv.model.ScoreForm;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;
import econboot.run.Workers;
import java.util.Arrays;

/**
 * The robust Anderson-Rubin test: the {@link RobustMoments} of u = y - E beta0, against their own
 * variance. A draw multiplies u by wild weights, partials the controls out again and recomputes
 * both.
 */
public final class WildAr {
  /** Up to this many instruments, a search for the chi-squared set takes milliseconds. */
  private static final int CHEAP_SEARCH = 50;

  private WildAr() {}

  /** Tests that the coefficients of the endogenous regressors are beta0. */
  public static TestResult test(IvModel model, double[] beta0, Wild.Law law, Plan plan) {
    return test(model, beta0, ScoreForm.SCORE, law, plan);
  }

  /** The same in either form. */
  public static TestResult test(
      IvModel model, double[] beta0, ScoreForm form, Wild.Law law, Plan plan) {
    RobustMoments moments = checked(model).in(form);
    TestResult result = asymptotic(model, moments, beta0);
    double[] u = model.residuals(model.shift(beta0));
    double noise = RobustMoments.noise(model);
    RobustDraws.Statistic statistic =
        new RobustDraws.Statistic(
            1,
            sums -> new double[][] {{1}},
            (sums, variances) -> new double[] {statistic(sums.row(0), variances[0], noise)});
    NullColumns columns = new NullColumns(new double[][] {u}, new double[0][]);
    double[] draws = new RobustDraws(model, moments, columns, statistic, plan).draws(law)[0];
    if (model.endogenousCount() == 1 && model.excludedRank() <= CHEAP_SEARCH) {
      result.invertedBy(
          Kind.ASYMPTOTIC,
          () -> Line.of(model, moments, new Plan(0, 0)).inversion(new double[0][]));
    }
    return result.addBootstrap(
        "AR", result.row("AR", "chisq").value(), new Empirical(draws, false));
  }

  /** As {@link #test}, from draws that serve the bootstrap's confidence set too. */
  public static TestResult testWithSets(IvModel model, double[] beta0, Wild.Law law, Plan plan) {
    if (model.endogenousCount() != 1) {
      return test(model, beta0, law, plan);
    }
    RobustMoments moments = checked(model);
    TestResult result = asymptotic(model, moments, beta0);
    Line line = Line.of(model, moments, plan);
    double shift = model.shift(beta0)[0];
    double[][] draws = line.draws(law);
    // By the draws' own arithmetic, so that the sign pattern of the data ties with it.
    double value = line.at(line.observed(), shift);
    return result
        .addBootstrap("AR", value, line.drawsAt(draws, shift))
        .invertedBy(Kind.ASYMPTOTIC, () -> line.inversion(new double[0][]))
        .invertedBy(Kind.BOOTSTRAP, () -> line.inversion(draws));
  }

  /** The test at every null value: by the bootstrap or, without draws, by chi-squared. */
  public static Inversion inversion(IvModel model, ScoreForm form, Wild.Law law, Plan plan) {
    IvChecks.oneEndogenous(model, "A confidence set");
    Line line = Line.of(model, checked(model).in(form), plan);
    return line.inversion(line.draws(law));
  }

  private static TestResult asymptotic(IvModel model, RobustMoments moments, double[] beta0) {
    IvChecks.nullValue(model, beta0);
    double[] u = model.residuals(model.shift(beta0));
    Matrix variance = model.dependence().requireSemidefinite(moments.variance(u));
    double value = statistic(moments.sums(u), variance, RobustMoments.noise(model));
    return new TestResult().add("AR", "chisq", value, References.chiSquared(model.excludedRank()));
  }

  private static RobustMoments checked(IvModel model) {
    IvChecks.endogenous(model);
    IvChecks.moreClustersThan(
        model, model.excludedRank(), "excluded instruments", "The robust Anderson-Rubin test");
    return RobustMoments.of(model);
  }

  private static double statistic(double[] sums, Matrix variance, double noise) {
    return RobustMoments.factorise(variance, noise).inverseForm(sums);
  }

  /**
   * With u = e - shift x, a draw's moments are linear in the shift and their variance is quadratic.
   * So the moments of e and x, and the variances of e, x and e + x, serve every null value.
   *
   * @param unit the length of e, to which x is scaled so that neither swamps their sum
   */
  private record Line(
      IvModel model, RobustDraws bootstrap, double[] observed, double unit, double noise) {
    static Line of(IvModel model, RobustMoments moments, Plan plan) {
      double unit = Vectors.norm(model.olsResiduals());
      double[][] errors = {model.olsResiduals(), Vectors.scaled(model.endogenous()[0], unit)};
      RobustDraws.Statistic terms =
          new RobustDraws.Statistic(
              2 * model.excludedRank() + 3 * DrawnForms.length(model.excludedRank()),
              sums -> new double[][] {{1, 0}, {0, 1}, {1, 1}},
              (sums, variances) ->
                  Vectors.concat(
                      Vectors.concat(sums.row(0), sums.row(1)), DrawnForms.pack(variances)));
      RobustDraws bootstrap =
          new RobustDraws(model, moments, new NullColumns(errors, new double[0][]), terms, plan);
      return new Line(model, bootstrap, bootstrap.observed(), unit, RobustMoments.noise(model));
    }

    /** The terms of each draw. */
    double[][] draws(Wild.Law law) {
      double[][] terms = bootstrap.draws(law);
      return new Matrix(terms, terms[0].length).transpose().rows();
    }

    Empirical drawsAt(double[][] draws, double shift) {
      return new Empirical(
          Arrays.stream(draws).mapToDouble(terms -> at(terms, shift)).toArray(), false);
    }

    Inversion inversion(double[][] draws) {
      Reference chiSquared = References.chiSquared(model.excludedRank());
      return ReducedForm.of(model)
          .search(
              shift -> {
                double value = at(observed, shift);
                // Where a two-way variance is indefinite nothing can be rejected.
                return Double.isNaN(value)
                    ? 1
                    : (draws.length == 0 ? chiSquared : drawsAt(draws, shift)).pValue(value);
              });
    }

    double at(double[] terms, double shift) {
      Workers.checkpoint();
      int size = model.excludedRank();
      int length = DrawnForms.length(size);
      double t = shift / unit;
      double[] sums = new double[size];
      Matrix variance = new Matrix(size, size);
      int k = 2 * size;
      for (int r = 0; r < size; r++) {
        sums[r] = terms[r] - t * terms[size + r];
        for (int c = 0; c <= r; c++, k++) {
          double entry = (1 + t) * (terms[k] + t * terms[k + length]) - t * terms[k + 2 * length];
          variance.set(r, c, entry);
        }
      }
      return statistic(sums, variance.mirrorLower(), noise);
    }
  }
}
