package econboot.iv.coefficient;

import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.draws.DrawnForms;
import econboot.iv.draws.WildStatistics;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.ReducedForm;
import econboot.iv.model.RobustMoments;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * The robust Anderson-Rubin test in its score form: the {@link RobustMoments} of u = y - E beta0,
 * against their own variance. A draw multiplies u by wild weights, partials the controls out again
 * and recomputes both.
 */
public final class WildArTest {
  private WildArTest() {}

  /** Tests that the coefficients of the endogenous regressors are beta0. */
  public static TestResult run(IvModel model, double[] beta0, Wild.Law law, Plan plan) {
    RobustMoments moments = checked(model);
    IvChecks.nullValue(model, beta0);
    double[] u = model.residuals(model.shift(beta0));
    double noise = RobustMoments.noise(model);
    double value = statistic(moments.sums(u), moments.variance(u), noise);
    TestResult result =
        new TestResult().add("AR", "chisq", value, References.chiSquared(model.excludedRank()));
    UnaryOperator<double[]> draw =
        weights -> {
          double[] drawn = model.controls().residuals(Vectors.times(u, weights));
          return new double[] {statistic(moments.sums(drawn), moments.variance(drawn), noise)};
        };
    double[] draws = WildStatistics.drawsOneByOne(1, draw, law, model.data().clusters(), plan)[0];
    return result.addBootstrap("AR", value, new Empirical(draws, false));
  }

  /** The test at every null value: by the bootstrap or, without draws, by chi-squared. */
  public static Inversion inversion(IvModel model, Wild.Law law, Plan plan) {
    IvChecks.oneEndogenous(model, "A confidence set");
    Line line =
        new Line(
            model, checked(model), Vectors.norm(model.olsResiduals()), RobustMoments.noise(model));
    double[] observed = line.terms(Vectors.filled(model.rows(), 1));
    double[][] terms =
        WildStatistics.drawsOneByOne(
            observed.length, line::terms, law, model.data().clusters(), plan);
    double[][] draws = new Matrix(terms, terms[0].length).transpose().rows();
    Reference chiSquared = References.chiSquared(model.excludedRank());
    return ReducedForm.of(model)
        .search(
            shift -> {
              double[] drawn = new double[draws.length];
              Arrays.setAll(drawn, b -> line.at(draws[b], shift));
              Reference reference = draws.length == 0 ? chiSquared : new Empirical(drawn, false);
              return reference.pValue(line.at(observed, shift));
            });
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
  private record Line(IvModel model, RobustMoments moments, double unit, double noise) {
    double[] terms(double[] weights) {
      double[] e = model.controls().residuals(Vectors.times(model.olsResiduals(), weights));
      double[] drawn = Vectors.times(model.endogenous()[0], weights);
      double[] x = Vectors.scaled(model.controls().residuals(drawn), unit);
      return Vectors.concat(
          Vectors.concat(moments.sums(e), moments.sums(x)),
          DrawnForms.pack(
              moments.variance(e), moments.variance(x), moments.variance(Vectors.plus(e, 1, x))));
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
