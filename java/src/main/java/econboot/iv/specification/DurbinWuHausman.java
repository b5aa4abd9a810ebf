package econboot.iv.specification;

import econboot.data.Column;
import econboot.inference.Empirical;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.draws.MomentBootstrap;
import econboot.iv.model.DwhStatistic;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Eigen;
import econboot.linalg.Vectors;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import econboot.resample.Plan;
import econboot.resample.Runner;
import econboot.run.Refusal;

/**
 * The exogeneity tests with the bootstrap of Doko Tchatoka (2014). A draw takes the rows of Z, of u
 * and of v independently: drawing u and v in pairs would carry the endogeneity into the bootstrap
 * and leave the test no power.
 */
public final class DurbinWuHausman {
  static final int Z_ROWS = 0;
  static final int U_ROWS = 1;
  static final int V_ROWS = 2;
  private static final int STATISTICS = DwhStatistic.values().length;

  private final IvModel model;
  private final double[] u;
  private final double[][] v;
  private final double[][] fits;

  private DurbinWuHausman(IvModel model) {
    this.model = model;
    u = Vectors.centred(model.olsResiduals());
    v = Vectors.map(model.firstStageResiduals(), Vectors::centred);
    fits = model.firstStageFits();
  }

  /** All six statistics, with the instruments resampled or held fixed. */
  public static TestResult test(IvModel model, boolean resampled, Plan plan) {
    check(model);
    IvChecks.unclustered(model, "The residual bootstrap", "Use `bootstrap = \"wild\"`.");
    DurbinWuHausman test = new DurbinWuHausman(model);
    double[] observed = DwhStatistic.all(model.moments(), model.rows(), model.partialledRows());
    Bootstrap bootstrap =
        resampled ? new ResampledDesign(model, test.u, test.v, test.fits) : test.fixedDesign();
    double[][] draws = Runner.run(bootstrap, plan);
    TestResult result = new TestResult();
    DwhStatistic[] statistics = DwhStatistic.values();
    for (int s = 0; s < STATISTICS; s++) {
      String name = statistics[s].name();
      result
          .add(name, "chisq", observed[s], References.chiSquared(model.endogenousCount()))
          .addBootstrap(name, observed[s], new Empirical(draws[s], false));
    }
    return result;
  }

  /** Refuses a model in which OLS and 2SLS cannot be compared. */
  public static void check(IvModel model) {
    IvChecks.endogenous(model);
    IvChecks.relevant(model);
    double smallest = Eigen.of(Moments.regressorBlock(model.moments().residual())).values()[0];
    if (smallest < IvChecks.CANCELLED) {
      throw new Refusal(
          "An exogeneity test needs first-stage residuals that are not collinear.",
          "The instruments reproduce a combination of "
              + Refusal.quote(Column.names(model.data().endogenous()))
              + ".",
          "Rewrite the model with that combination as a control.");
    }
    if (model.partialledRows() <= 2 * model.endogenousCount()) {
      throw new Refusal(
          "An exogeneity test needs more rows than controls and twice the endogenous regressors.",
          "The model has " + model.rows() + " rows.");
    }
    double[] statistics = DwhStatistic.all(model.moments(), model.rows(), model.partialledRows());
    // DW3 is n times the R-squared of the first-stage residuals for those of OLS.
    if (1 - DwhStatistic.DW3.among(statistics) / model.rows() < IvChecks.CANCELLED) {
      throw new Refusal(
          "An exogeneity test needs residuals in the control-function regression.",
          "The regressors and their first-stage residuals reproduce the response.",
          "Remove the instruments that are made from the response.");
    }
  }

  /** E* = P E + v* and y* = E* b + u*. The statistics ignore b, so u* stands in for y*. */
  private Bootstrap fixedDesign() {
    return new MomentBootstrap(
        model,
        1 + v.length,
        batch -> {
          Batch.Resampler outcome = batch.resample(U_ROWS, u);
          Batch.Resampler firstStage = batch.resample(V_ROWS, v);
          return (first, tiles) -> {
            outcome.fill(first, tiles, 0);
            firstStage.fill(first, tiles, 1);
            MomentBootstrap.addFixed(fits, first, tiles, 1);
          };
        },
        STATISTICS,
        moments -> DwhStatistic.all(moments, model.rows(), model.partialledRows()));
  }
}
