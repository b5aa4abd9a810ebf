package econboot.iv.coefficient;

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
import econboot.iv.model.Moments;
import econboot.iv.model.ReducedForm;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Runner;
import java.util.function.DoubleFunction;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;

/**
 * Kleibergen's K test: (m - l) u'Q u / u'M u, where u = y - E beta0 and Q projects on what the
 * instruments fit of E once its regression on u is taken out.
 */
public final class KleibergenK {
  private KleibergenK() {}

  /** Tests that the coefficients of the endogenous regressors are beta0. */
  public static TestResult test(IvModel model, double[] beta0, Plan plan) {
    check(model, "The K test");
    IvChecks.nullValue(model, beta0);
    double[] shift = model.shift(beta0);
    double value = Parts.of(model, model.moments(), shift).k();
    TestResult result =
        new TestResult()
            .add("K", "chisq", value, References.chiSquared(model.endogenousCount()))
            .addBootstrap("K", value, new Empirical(draws(model, shift, plan)[0], false));
    if (model.endogenousCount() == 1) {
      ReducedForm form = ReducedForm.of(model);
      form.write(result.details().group("form"));
      result.invertedBy(Kind.ASYMPTOTIC, () -> inversion(form));
    }
    return result;
  }

  /** The test at every null value: by the bootstrap or, without draws, by chi-squared. */
  public static Inversion inversion(IvModel model, Plan plan) {
    IvChecks.oneEndogenous(model, "A confidence set");
    check(model, "The K test");
    ReducedForm form = ReducedForm.of(model);
    if (plan.draws() == 0) {
      return inversion(form);
    }
    DoubleFunction<Stream<Parts>> draws = drawsAtAnyShift(model, plan);
    return form.search(
        shift ->
            new Empirical(draws.apply(shift).mapToDouble(Parts::k).toArray(), false)
                .pValue(Parts.of(form, shift).k()));
  }

  public static Inversion inversion(ReducedForm form) {
    return form.inCoefficients(
        Inversion.of(
            shift -> Parts.of(form, shift).k(),
            References.chiSquared(1),
            bound -> below(form, bound)));
  }

  static void check(IvModel model, String procedure) {
    IvChecks.endogenous(model);
    IvChecks.unclustered(model, procedure, "Use `bootstrap = \"wild\"`.");
  }

  /** The draws of K, then those of AR. */
  static double[][] draws(IvModel model, double[] shift, Plan plan) {
    double[] truth = new double[shift.length];
    Function<Moments, double[]> both =
        moments -> {
          Parts parts = Parts.of(model, moments, truth);
          return new double[] {parts.k(), parts.ar()};
        };
    return Runner.run(new RestrictedModel(model, shift).purgedRowBootstrap(2, both), plan);
  }

  /** The same draws as a function of the shift, from one run of the bootstrap. */
  static DoubleFunction<Stream<Parts>> drawsAtAnyShift(IvModel model, Plan plan) {
    ReducedForm form = ReducedForm.of(model);
    int length = DrawnForms.length(NullColumns.SPAN);
    Function<Moments, double[]> pack = all -> DrawnForms.pack(all.explained(), all.residual());
    double[][] packed =
        Runner.run(NullColumns.spanning(model).byRows(model, 2 * length, pack), plan);
    double[] truth = {0};
    return shift -> {
      double[] u = {1, -shift, 0, 0};
      double[] purged = Vectors.concat(form.purged(shift), form.purged(shift));
      IntFunction<Matrix> explained =
          DrawnForms.from(packed, 0, NullColumns.SPAN).between(u, purged);
      IntFunction<Matrix> residual =
          DrawnForms.from(packed, length, NullColumns.SPAN).between(u, purged);
      return IntStream.range(0, plan.draws())
          .mapToObj(
              b -> Parts.of(model, new Moments(explained.apply(b), residual.apply(b)), truth));
    };
  }

  /** K is a ratio of quartics in the shift. */
  private static ConfidenceSet below(ReducedForm form, double bound) {
    if (form.instruments() == 1) {
      return form.andersonRubinBelow(bound);
    }
    Matrix information = form.turn().transpose().sandwich(form.moments().explained());
    PolynomialFunction score = new PolynomialFunction(form.score());
    PolynomialFunction variance =
        quadratic(information)
            .multiply(quadratic(form.moments().residual().scaled(bound / form.freedom())));
    return ConfidenceSet.wherePolynomialIsNegative(
        score.multiply(score).subtract(variance).getCoefficients());
  }

  private static PolynomialFunction quadratic(Matrix matrix) {
    return new PolynomialFunction(ReducedForm.polynomial(matrix));
  }

  /** The Anderson-Rubin statistic, and the part of it that is K. */
  record Parts(double k, double ar) {
    static Parts of(IvModel model, Moments moments, double[] shift) {
      return of(moments, shift, model.excludedRank(), model.residualDegrees());
    }

    static Parts of(ReducedForm form, double shift) {
      return of(form.moments(), new double[] {shift}, form.instruments(), form.freedom());
    }

    private static Parts of(Moments moments, double[] shift, int instruments, int freedom) {
      double[] u = Moments.contrast(shift);
      double[] cross = moments.residual().times(u);
      double squares = Vectors.dot(u, cross);
      double[] explained = moments.explained().times(u);
      double ar = freedom * Vectors.dot(u, explained) / squares;
      if (instruments == shift.length) {
        return new Parts(ar, ar);
      }
      double[][] rows = new double[shift.length][];
      for (int c = 0; c < rows.length; c++) {
        rows[c] = Vectors.scaled(u, -cross[c + 1] / squares);
        rows[c][c + 1]++;
      }
      Matrix purged = new Matrix(rows, u.length);
      double[] score = purged.times(explained);
      double form = Vectors.dot(score, purged.sandwich(moments.explained()).solve(score));
      return new Parts(freedom * form / squares, ar);
    }
  }
}
