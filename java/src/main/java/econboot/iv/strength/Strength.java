package econboot.iv.strength;

import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.iv.draws.LeaveOutDraws;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.JackknifeCurve;
import econboot.iv.model.Moments;
import econboot.iv.model.RobustMoments;
import econboot.leaveout.LeaveOut;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.Arrays;

/** Measures of how strong the instruments are. */
public final class Strength {

  private Strength() {}

  /** The first-stage F of the excluded instruments, for each endogenous regressor. */
  public static double[] partialF(IvModel model) {
    return Arrays.stream(partialRSquared(model)).map(share -> asF(model, share)).toArray();
  }

  /** The share of each endogenous regressor that they explain, beyond the controls. */
  public static double[] partialRSquared(IvModel model) {
    Matrix explained = Moments.regressorBlock(model.moments().explained());
    double[][] regressors = model.shiftMap().inverse().transpose().rows();
    return Arrays.stream(regressors)
        .mapToDouble(x -> explained.quadraticForm(x) / Vectors.dot(x, x))
        .toArray();
  }

  /** The smallest first-stage F of any combination of the endogenous regressors. */
  public static double craggDonald(IvModel model) {
    Matrix explained = Moments.regressorBlock(model.moments().explained());
    return asF(model, Math.max(0, Eigen.of(explained).values()[0]));
  }

  /**
   * The effective F of Montiel Olea and Pflueger (2013): x'P x over the trace of the HC1 or
   * clustered variance of the first stage, for orthonormal excluded instruments.
   */
  public static double effectiveF(IvModel model) {
    requireOneRegressor(model);
    return weakestEffectiveF(model);
  }

  /** That of the combination of the endogenous regressors that the instruments explain least. */
  public static double weakestEffectiveF(IvModel model) {
    double[] weakest = weakest(model);
    double[] v = combine(model.firstStageResiduals(), weakest);
    Dependence dependence = model.dependence();
    double excluded = RobustMoments.trace(model, v);
    if (!(excluded > 1e-10 * Vectors.dot(v, v) / model.rows())) {
      throw new Refusal(
          "The robust variance of the first stage is "
              + (excluded < 0 && !dependence.can(Ability.LEAVE_OUT_UNITS) ? "negative." : "zero."));
    }
    return dependence.firstStageFactor(model.instruments().rank())
        * Moments.regressorBlock(model.moments().explained()).quadraticForm(weakest)
        / excluded;
  }

  /** F-tilde of Mikusheva and Sun (2022), without the rows of leverage one. */
  public static double fTilde(IvModel model) {
    requireOneRegressor(model);
    if (!model.dependence().can(Ability.EXCHANGE_ROWS)) {
      throw new Refusal(
          "It assumes independent rows, and the model has "
              + model.dependence().description()
              + (model.dependence().can(Ability.LEAVE_OUT_UNITS) ? ": see the leave-out F." : "."));
    }
    JackknifeCurve.checkSize(model);
    IvModel usable = model.withoutLeverageOne();
    JackknifeCurve curve =
        JackknifeCurve.of(usable, usable.endogenous()[0], new double[usable.rows()]);
    if (!curve.isCrossFit(0)) {
      throw new Refusal("Its cross-fit variance is not positive in this sample.");
    }
    return curve.statistic(0);
  }

  /** x'A x over the root mean square of its draws from the rescaled first-stage residuals. */
  public static double leaveOutF(IvModel whole) {
    requireOneRegressor(whole);
    return weakestLeaveOutF(whole);
  }

  /** That of the same combination as in {@link #weakestEffectiveF}. */
  public static double weakestLeaveOutF(IvModel whole) {
    if (Double.isInfinite(whole.controls().gramCost())) {
      throw new Refusal("It needs leverages, which would be slow to find for these fixed effects.");
    }
    IvChecks.independentUnits(whole.dependence(), "It");
    IvModel model = whole.withoutLeverageOne();
    LeaveOut matrix = model.exogenous().leaveOut();
    double[] weakest = weakest(model);
    double[] x = combine(model.endogenous(), weakest);
    double[] v = combine(model.firstStageResiduals(), weakest);
    double spread = LeaveOutDraws.firstStageSpread(model, v, LeaveOutDraws.FIXED);
    if (!(spread > IvChecks.CANCELLED)) {
      throw new Refusal("Its variance is zero in this sample.");
    }
    return Vectors.dot(x, matrix.times(x)) / spread;
  }

  /** Cragg-Donald's F, for a test that warns of weak instruments. */
  public record Weakest(double craggDonald) {
    public static Weakest of(IvModel model) {
      return new Weakest(Strength.craggDonald(model));
    }
  }

  private static double[] weakest(IvModel model) {
    return model.endogenousCount() == 1
        ? new double[] {1}
        : Eigen.of(Moments.regressorBlock(model.moments().explained())).vectors().row(0);
  }

  private static double[] combine(double[][] columns, double[] weights) {
    return new Matrix(columns, columns[0].length).transposeTimes(weights);
  }

  private static void requireOneRegressor(IvModel model) {
    if (model.endogenousCount() != 1) {
      throw new Refusal("It is defined for one endogenous regressor only.");
    }
  }

  private static double asF(IvModel model, double share) {
    return share / (1 - share) * model.residualDegrees() / model.excludedRank();
  }
}
