package econboot.iv.strength;

import econboot.leaveout.LeaveOut;
import econboot.dependence.Dependence;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.iv.draws.LeaveOutDraws;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.JackknifeCurve;
import econboot.iv.model.Moments;
import econboot.iv.model.RobustMoments;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Lazy;
import econboot.run.Refusal;
import econboot.edge.Values;
import java.util.Arrays;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;

/** Measures of how strong the instruments are. */
public final class Strength {
  private static final int MOST_MOMENTS = 300;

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
              + (excluded < 0 && !dependence.hasIndependentUnits() ? "negative." : "zero."));
    }
    return dependence.firstStageFactor(model.instruments().rank())
        * Moments.regressorBlock(model.moments().explained()).quadraticForm(weakest)
        / excluded;
  }

  /** F-tilde of Mikusheva and Sun (2022), without the rows of leverage one. */
  public static double fTilde(IvModel model) {
    requireOneRegressor(model);
    if (!model.dependence().isIndependent()) {
      throw new Refusal(
          "It assumes independent rows, and the model has "
              + model.dependence().description()
              + (model.dependence().hasIndependentUnits() ? ": see the leave-out F." : "."));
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

  /** Writes every measure; one that does not apply is NaN, with its reason under "skipped". */
  public static void write(IvModel model, boolean robust, Values out) {
    write(model, robust, () -> fTilde(model), out);
  }

  /** The same with F-tilde, the slowest, from elsewhere. */
  public static void write(IvModel model, boolean robust, DoubleSupplier fTilde, Values out) {
    IvChecks.endogenous(model);
    double[] partial = partialF(model);
    Reference law = References.fisher(model.excludedRank(), model.residualDegrees());
    out.put("partial_f", partial)
        .put("p_value", Arrays.stream(partial).map(law::pValue).toArray())
        .put("partial_r_squared", partialRSquared(model))
        .put("cragg_donald", craggDonald(model));
    Lazy<RobustMoments> moments = new Lazy<>(() -> fewMoments(model));
    RankStatistics rank = new RankStatistics(model, moments, robust);
    writeOrSkip("effective_f", 1, () -> new double[] {effectiveF(model)}, out);
    writeOrSkip("f_tilde", 1, () -> new double[] {fTilde.getAsDouble()}, out);
    writeOrSkip("leave_out_f", 1, () -> new double[] {leaveOutF(model)}, out);
    writeOrSkip("kp_lm", 1, () -> new double[] {rank.kleibergenPaapLm()}, out);
    writeOrSkip("kp_f", 1, () -> new double[] {rank.kleibergenPaapF()}, out);
    writeOrSkip("sw_f", partial.length, rank::sandersonWindmeijer, out);
    writeOrSkip(
        "effective_f_critical",
        EffectiveCritical.COUNT,
        () -> {
          if (out.has("skipped.effective_f")) {
            throw new Refusal(out.text("skipped.effective_f"));
          }
          return new EffectiveCritical(model, moments.get()).values();
        },
        out);
  }

  /** Writes the two measures that tables show, which cost no more than a fit. */
  public static void writeUsual(IvModel model, Values out) {
    out.put("partial_f", partialF(model));
    writeOrSkip("effective_f", 1, () -> new double[] {effectiveF(model)}, out);
  }

  private static double[] weakest(IvModel model) {
    return model.endogenousCount() == 1
        ? new double[] {1}
        : Eigen.of(Moments.regressorBlock(model.moments().explained())).vectors().row(0);
  }

  private static double[] combine(double[][] columns, double[] weights) {
    return new Matrix(columns, columns[0].length).transposeTimes(weights);
  }

  private static RobustMoments fewMoments(IvModel model) {
    if (model.excludedRank() > MOST_MOMENTS) {
      throw new Refusal(
          "It needs the variance of all moments, and takes at most "
              + MOST_MOMENTS
              + " instruments.");
    }
    return RobustMoments.of(model);
  }

  private static void writeOrSkip(String name, int count, Supplier<double[]> measure, Values out) {
    try {
      out.put(name, measure.get());
    } catch (Refusal refusal) {
      out.put(name, Vectors.filled(count, Double.NaN))
          .group("skipped")
          .put(name, refusal.getMessage());
    }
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
