package econboot.iv.coefficient;

import econboot.dependence.Ability;
import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.Prepared;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.draws.NullColumns;
import econboot.iv.fit.Estimator;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.iv.model.ReducedForm;
import econboot.resample.Bootstrap;
import econboot.resample.Plan;
import econboot.resample.Runner;

/** The Anderson-Rubin test, with the residual bootstrap of Wang (2012). */
public final class AndersonRubin {
  private AndersonRubin() {}

  /** Tests that the coefficients of E are beta0, drawing from the estimator's residuals. */
  public static TestResult test(IvModel model, double[] beta0, Estimator estimator, Plan plan) {
    IvChecks.endogenous(model);
    IvChecks.nullValue(model, beta0);
    model
        .dependence()
        .require(Ability.EXCHANGE_ROWS, "The residual bootstrap", "Use `bootstrap = \"wild\"`.");
    double[] shift = estimator.shift(model);
    NullColumns columns = new NullColumns(new double[][] {model.residuals(shift)}, new double[0][]);
    Bootstrap bootstrap =
        columns.byRows(
            model,
            1,
            moments -> new double[] {statistic(moments, new double[0], model.residualDegrees())});
    double observed = statistic(model.moments(), model.shift(beta0), model.residualDegrees());
    TestResult result =
        table(
            observed,
            model.excludedRank(),
            model.residualDegrees(),
            Runner.run(bootstrap, plan)[0]);
    result.withEstimate(model.coefficients(shift));
    return beta0.length == 1
        ? result.preparedAs(new Sums(ReducedForm.of(model), result.draws("AR")))
        : result;
  }

  /** The draws do not depend on the null value, so every set is exact. */
  public record Sums(ReducedForm form, double[] draws) implements Prepared {
    @Override
    public Inversion under(String reference) {
      Reference law =
          table(0, form.instruments(), form.freedom(), draws).row("AR", reference).distribution();
      return form.inCoefficients(Inversion.of(form::andersonRubin, law, form::andersonRubinBelow));
    }
  }

  /** AR = (m - l) u'P u / u'M u. */
  static double statistic(Moments moments, double[] shift, int residualDegrees) {
    return residualDegrees * moments.explainedAt(shift) / moments.residualAt(shift);
  }

  /** The references, for l instruments and m - l residual degrees of freedom. */
  private static TestResult table(double statistic, int l, int residualDegrees, double[] draws) {
    double free = residualDegrees / (double) (residualDegrees + l);
    Reference chiSquared = References.chiSquared(l);
    return new TestResult()
        .add("AR", "chisq", statistic, chiSquared)
        .add("AR", "F", statistic, References.scaled(References.fisher(l, residualDegrees), l))
        .add("AR", "normal", statistic, References.normal(l, Math.sqrt(2 * l / free)))
        .add("AR", "many", statistic, References.correctedLevel(chiSquared, Math.sqrt(free)))
        .addBootstrap("AR", statistic, new Empirical(draws, false));
  }
}
