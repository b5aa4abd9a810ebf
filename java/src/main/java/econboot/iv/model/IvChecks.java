package econboot.iv.model;

import econboot.data.Column;
import econboot.dependence.Ability;
import econboot.dependence.Clusters;
import econboot.dependence.Dependence;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.List;

/** What a linear model must satisfy, each rule with its error. */
public final class IvChecks {
  /** A first-stage R-squared below this is rounding. */
  private static final double NO_FIT = 1e-20;

  /** A difference of products below this share of them is rounding. */
  public static final double CANCELLED = 1e-12;

  private IvChecks() {}

  static void rows(IvData data) {
    if (data.rows() == 0) {
      throw new Refusal("The model has no rows.", "Check `subset`, `weights` and missing values.");
    }
    Clusters.requireSeveral(data.dependence());
  }

  static void ranks(
      IvData data, Projection controls, Projection instruments, JoinedProjection regressors) {
    if (instruments.rank() >= data.rows()) {
      throw new Refusal(
          "There must be more rows than instruments and controls together.",
          "There are "
              + data.rows()
              + " rows, and these columns have rank "
              + instruments.rank()
              + ".",
          "Use fewer instruments or controls.");
    }
    List<Column> lost = Projections.select(data.endogenous(), regressors.added().kept(), false);
    if (!lost.isEmpty()) {
      throw new Refusal(
          "An endogenous regressor must vary apart from the other regressors.",
          Refusal.quote(Column.names(lost))
              + " is constant, or collinear with the other regressors"
              + (data.effects().isEmpty() ? "." : " and the fixed effects."),
          "Remove it, or the regressors that reproduce it.");
    }
    int excluded = instruments.rank() - controls.rank();
    if (excluded < data.endogenous().size()) {
      List<String> dropped = droppedInstruments(data, instruments);
      throw new Refusal(
          "The model needs at least as many excluded instruments as endogenous regressors.",
          "It has "
              + excluded
              + " excluded instrument(s) for "
              + data.endogenous().size()
              + " endogenous regressor(s), "
              + Refusal.quote(Column.names(data.endogenous()))
              + ".",
          dropped.isEmpty()
              ? "Add instruments, or list the exogenous regressors among them."
              : Refusal.quote(dropped)
                  + " is all zero, constant or collinear with the other instruments and controls.");
    }
    if (regressors.rank() == 0) {
      throw new Refusal("The model needs at least one regressor that is not all zero.");
    }
  }

  static void firstStages(IvData data, double[][] residualsOfBasis, Matrix shiftMap) {
    Matrix inBasis = shiftMap.inverse();
    for (int c = 0; c < residualsOfBasis.length; c++) {
      double[] left = Vectors.minus(new double[data.rows()], residualsOfBasis, inBasis.column(c));
      if (Vectors.norm(left) <= RankRule.TOLERANCE * Vectors.norm(inBasis.column(c))) {
        throw new Refusal(
            "The instruments reproduce `" + data.endogenous().get(c).name() + "` exactly.",
            "Its first stage has no residual, so it would be its own instrument.",
            "If it is exogenous, list it among the controls; otherwise remove the instruments made from it.");
      }
    }
  }

  static void fit(IvData data, boolean hasResiduals) {
    if (!hasResiduals) {
      throw new PerfectFit(data.response().name());
    }
  }

  /** For tests; a fit needs no endogenous regressor. */
  public static void endogenous(IvModel model) {
    if (model.endogenousCount() == 0) {
      throw new Refusal(
          "This test does not apply: the model has no endogenous regressor.",
          "Every regressor is also an instrument.",
          "Use `wild_t_test()`, or name the endogenous regressors as in `y ~ w | x | z`.");
    }
  }

  public static void oneEndogenous(IvModel model, String procedure) {
    endogenous(model);
    if (model.endogenousCount() > 1) {
      throw new Refusal(
          procedure + " needs exactly one endogenous regressor.",
          "The model has "
              + model.endogenousCount()
              + ": "
              + Refusal.quote(Column.names(model.data().endogenous()))
              + ".",
          "`ar_test()` takes any number, and `leave_out_t_test()` one of them as `parm`.");
    }
  }

  public static void overidentified(IvModel model) {
    endogenous(model);
    if (model.excludedRank() == model.endogenousCount()) {
      throw new Refusal(
          "An overidentification test needs more excluded instruments than endogenous regressors.",
          "The model is just identified, with "
              + model.excludedRank()
              + " of each, so there is no restriction to test.",
          "Add an instrument.");
    }
  }

  /** For procedures that invert the first stage. */
  public static void relevant(IvModel model) {
    if (model.endogenousCount() > 0
        && !(Eigen.of(Moments.regressorBlock(model.moments().explained())).values()[0] > NO_FIT)) {
      throw new Refusal(
          "The instruments must be related to the endogenous regressors.",
          "They explain exactly nothing of "
              + Refusal.quote(Column.names(model.data().endogenous()))
              + ", or of a combination of them.",
          "Use other instruments.");
    }
  }

  /** Nothing that leaves out or simulates one unit at a time can let units depend on each other. */
  public static void independentUnits(Dependence dependence, String procedure) {
    dependence.require(
        Ability.LEAVE_OUT_UNITS,
        procedure,
        "With few instruments, `ar_test()`, `clr_test()` and 2SLS allow that.");
  }

  /** A variance from no more clusters than it has rows is singular, or fixes the statistic. */
  public static void moreClustersThan(IvModel model, int count, String things, String procedure) {
    int clusters = model.dependence().units();
    if (clusters <= count && model.dependence().can(Ability.LEAVE_OUT_UNITS)) {
      throw new Refusal(
          procedure + " needs more clusters than " + things + ".",
          "There are " + clusters + " clusters and " + count + " " + things + ".",
          "Use fewer " + things + ", or finer clusters if their errors are independent.");
    }
  }

  public static void nullValue(IvModel model, double[] beta0) {
    if (beta0.length != model.endogenousCount()
        || !Arrays.stream(beta0).allMatch(Double::isFinite)) {
      throw new Refusal(
          "`beta0` needs one finite value for each endogenous regressor.",
          "It has " + beta0.length + " for " + model.endogenousCount() + ".");
    }
    double[] shift = model.shift(beta0);
    noOverflow(Vectors.dot(shift, shift) * model.rows());
    Moments moments = model.moments();
    if (moments.residualAt(shift) <= CANCELLED * moments.explainedAt(shift)) {
      throw new Refusal(
          "The instruments reproduce `" + model.data().response().name() + "` under the null.",
          "At this `beta0` they leave no residuals to base a test on.",
          "Remove the instruments that are made from the response.");
    }
  }

  /** Refuses a null value, given the highest power of its residuals that a test takes. */
  public static void noOverflow(double power) {
    if (!Double.isFinite(power)) {
      throw new Refusal(
          "`beta0` is too large to test.",
          "Powers of the residuals under the null overflow.",
          "Test a value nearer to the estimate; `confint()` shows whether the set is bounded.");
    }
  }

  static List<String> droppedInstruments(IvData data, Projection instruments) {
    boolean[] kept = instruments.kept();
    boolean[] excluded = Arrays.copyOfRange(kept, data.controls().size(), kept.length);
    return Column.names(Projections.select(data.instruments(), excluded, false));
  }

  /** A response that the regressors reproduce. */
  public static final class PerfectFit extends Refusal {
    private static final long serialVersionUID = 1L;

    PerfectFit(String response) {
      super(
          "The regressors fit `" + response + "` perfectly.",
          "A perfect fit leaves no residuals to base inference on.",
          "Check that the response varies and that no regressor is made from it.");
    }
  }
}
