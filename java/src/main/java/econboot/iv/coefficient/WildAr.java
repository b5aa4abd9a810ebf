package econboot.iv.coefficient;

import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.LazyDraws;
import econboot.inference.Prepared;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.Verdict;
import econboot.iv.draws.DrawnForms;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.OneMoment;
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
  public static TestResult test(
      IvModel model, double[] beta0, ScoreForm form, Wild.Law law, Plan plan) {
    IvChecks.endogenous(model);
    int size = model.excludedRank();
    IvChecks.moreClustersThan(
        model, size, "excluded instruments", "The robust Anderson-Rubin test");
    RobustMoments moments = RobustMoments.of(model).in(form);
    IvChecks.nullValue(model, beta0);
    double[] shift = model.shift(beta0);
    double[] u = model.residuals(shift);
    double noise = RobustMoments.noise(model);
    double value =
        statistic(
            moments.sums(u), model.dependence().requireSemidefinite(moments.variance(u)), noise);
    TestResult result = new TestResult().add("AR", "chisq", value, References.chiSquared(size));
    if (beta0.length == 1 && plan.hasRoomFor(Sums.count(size))) {
      Sums sums = Sums.of(model, moments, law, plan);
      // By the draws' own arithmetic, so that the sign pattern of the data ties with it.
      return result
          .addBootstrap("AR", sums.at(sums.observed, shift[0]), sums.drawsAt(shift[0]).all())
          .preparedAs(sums);
    }
    RobustDraws.Statistic statistic =
        new RobustDraws.Statistic(
            1,
            1,
            sums -> new double[][] {{1}},
            (sums, variances) -> new double[] {statistic(sums.row(0), variances[0], noise)});
    NullColumns columns = new NullColumns(new double[][] {u}, new double[0][]);
    double[] draws = new RobustDraws(model, moments, columns, statistic, plan).draws(law)[0];
    return result.addBootstrap("AR", value, new Empirical(draws, false));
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
  public record Sums(
      ReducedForm form, double[] observed, double[][] draws, double unit, double noise)
      implements Prepared {
    static int count(int instruments) {
      return 2 * instruments + 3 * DrawnForms.length(instruments);
    }

    static Sums of(IvModel model, RobustMoments moments, Wild.Law law, Plan plan) {
      double unit = Vectors.norm(model.olsResiduals());
      double[][] errors = {model.olsResiduals(), Vectors.scaled(model.endogenous()[0], unit)};
      RobustDraws.Statistic terms =
          new RobustDraws.Statistic(
              count(model.excludedRank()),
              3,
              sums -> new double[][] {{1, 0}, {0, 1}, {1, 1}},
              (sums, variances) ->
                  Vectors.concat(
                      Vectors.concat(sums.row(0), sums.row(1)), DrawnForms.pack(variances)));
      RobustDraws bootstrap =
          new RobustDraws(model, moments, new NullColumns(errors, new double[0][]), terms, plan);
      return new Sums(
          ReducedForm.of(model),
          bootstrap.observed(),
          DrawnForms.byDraw(bootstrap.draws(law)),
          unit,
          RobustMoments.noise(model));
    }

    @Override
    public Inversion under(String reference) {
      Reference limit = References.chiSquared(form.instruments());
      Inversion search =
          form.search(
              shift ->
                  new Verdict(
                      at(observed, shift), reference.equals(BOOTSTRAP) ? drawsAt(shift) : limit));
      return reference.equals(BOOTSTRAP) && OneMoment.keepsVariance(observed, draws)
          ? new Inversion(
              search.at(),
              alpha ->
                  OneMoment.set(observed, draws, alpha).affine(form.ols(), unit * form.slope()))
          : search;
    }

    @Override
    public boolean carriesSet() {
      return draws.length == 0 && form.instruments() <= CHEAP_SEARCH;
    }

    private LazyDraws drawsAt(double shift) {
      return LazyDraws.each(draws.length, Empirical.Tails.UPPER, b -> at(draws[b], shift));
    }

    private double at(double[] terms, double shift) {
      int size = form.instruments();
      int length = DrawnForms.length(size);
      double t = shift / unit;
      double[] sums = new double[size];
      double[] variance = new double[length];
      for (int r = 0; r < size; r++) {
        sums[r] = terms[r] - t * terms[size + r];
      }
      for (int k = 0, at = 2 * size; k < length; k++, at++) {
        variance[k] = (1 + t) * (terms[at] + t * terms[at + length]) - t * terms[at + 2 * length];
      }
      return RobustMoments.inverseForm(variance, sums, noise);
    }
  }
}
