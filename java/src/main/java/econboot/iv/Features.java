package econboot.iv;

import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.iv.model.FactorDummies;
import econboot.iv.model.IvModel;
import econboot.iv.strength.Measures;
import econboot.iv.strength.Strength;
import econboot.leaveout.LeaveOut;
import econboot.linalg.Vectors;
import java.util.Optional;

/**
 * What the {@link Rule}s ask of a design. The thresholds come from inst/simulations/diagnosis.md.
 *
 * @param clusters zero for independent rows; for a series, its blocks
 * @param leavesOut whether rows or clusters can be left out
 * @param units how many equal rows or clusters would share the instruments' leverage as these do
 * @param shrinkage the share of the moments' variance that the controls take out of residuals
 * @param strongAbove the effective F above which 2SLS has little bias
 */
record Features(
    int endogenous,
    int instruments,
    int clusters,
    boolean dummies,
    boolean leavesOut,
    double units,
    double shrinkage,
    double effectiveF,
    double strongAbove,
    double leaveOutF) {
  /** The largest critical value of the effective F. */
  private static final double SURELY_STRONG = 23.1;

  /** With this F for each instrument, the bias of 2SLS is under half its standard error. */
  private static final double F_PER_INSTRUMENT = 5;

  /** The place of the critical value for 2SLS at 10% in the table of {@link Measures}. */
  private static final int CRITICAL = 5;

  private static final double JOINTLY_STRONG = 4.14;
  private static final int MANY = 10;

  /**
   * Measures a model.
   *
   * @param inUnits the model itself or, for a series, the same in blocks
   */
  static Features of(IvModel model, IvModel inUnits, Measures strength) {
    double critical = strength.effectiveFCritical()[CRITICAL];
    if (Double.isNaN(critical)) {
      critical = SURELY_STRONG;
    }
    double leaveOutF = strength.leaveOutF();
    if (model.endogenousCount() > 1 || !model.dependence().can(Ability.DRAW_WILD_WEIGHTS)) {
      leaveOutF = Measures.orNaN(() -> Strength.weakestLeaveOutF(inUnits));
    }
    boolean leavesOut = !Double.isNaN(leaveOutF);
    LeaveOut matrix = leavesOut ? inUnits.withoutLeverageOne().exogenous().leaveOut() : null;
    Dependence dependence = model.dependence().inBlocks().orElse(model.dependence());
    return new Features(
        model.endogenousCount(),
        model.excludedRank(),
        dependence.clusters(),
        FactorDummies.areAmong(model.data().instruments(), model.rows()),
        leavesOut,
        leavesOut ? matrix.effectiveUnits() : unitsBySize(dependence),
        leavesOut ? Math.max(0, matrix.shrinkage()) : shareOfControls(inUnits),
        Measures.orNaN(() -> Strength.weakestEffectiveF(model)),
        Math.max(critical, F_PER_INSTRUMENT * model.excludedRank()),
        leaveOutF);
  }

  boolean isStrong() {
    return effectiveF > strongAbove;
  }

  /** Whether they are enough for limits in their number, and together strong. */
  boolean isJointlyStrong() {
    return instruments >= 5 && leaveOutF > JOINTLY_STRONG;
  }

  boolean isWeak() {
    return !isStrong() && !isJointlyStrong();
  }

  boolean isOveridentified() {
    return instruments > endogenous;
  }

  /** Whether all moments hold at one value of one coefficient, as they need not for groups. */
  boolean hasOneEffect() {
    return endogenous == 1 && !(dummies && isOveridentified());
  }

  /** Whether the variance of all their moments can be estimated and inverted. */
  boolean hasFewInstruments() {
    return instruments < MANY && units >= 3 * instruments;
  }

  /** A looser bound, for a test that keeps its size and only loses power as they grow. */
  boolean hasRoomForMoments() {
    return instruments <= 20 && (clusters == 0 || clusters >= 2 * instruments);
  }

  boolean hasFewControls() {
    return shrinkage <= 0.06;
  }

  /** Whether a bootstrap that partials them out again in each draw makes up for them. */
  boolean hasModerateControls() {
    return shrinkage <= 0.25;
  }

  /** Whether a studentised wild bootstrap has enough units to bear the controls. */
  boolean hasUnitsForControls() {
    return hasFewControls() || units >= (hasModerateControls() ? 20 : 50);
  }

  boolean hasFewClusters() {
    return clusters > 0 && clusters < 20;
  }

  /** The setting of the jackknife's theory. */
  boolean suitsJackknife() {
    return clusters == 0 && instruments >= MANY && hasFewControls() && isJointlyStrong();
  }

  /** What R shows of them, without an F that does not apply. */
  record Shown(
      String strength,
      double strongAbove,
      int clusters,
      double units,
      double shrinkage,
      boolean dummies,
      Optional<Double> effectiveF,
      Optional<Double> leaveOutF) {}

  Shown shown() {
    return new Shown(
        isStrong() ? "strong" : isWeak() ? "weak" : "jointly strong",
        strongAbove,
        clusters,
        units,
        shrinkage,
        dummies,
        Optional.of(effectiveF).filter(f -> !f.isNaN()),
        Optional.of(leaveOutF).filter(f -> leavesOut));
  }

  private static double unitsBySize(Dependence dependence) {
    int rows = dependence.unitOf().length;
    double[] sizes =
        Vectors.sumsBy(Vectors.filled(rows, 1), dependence.unitOf(), dependence.units());
    return Math.pow(rows, 2) / Vectors.dot(sizes, sizes);
  }

  /** As in the small-sample factor, effects that are nested in the clusters do not count. */
  private static double shareOfControls(IvModel model) {
    Dependence dependence = model.dependence();
    double counted = dependence.correction(model.controls().rank());
    return Math.max(0, 1 - dependence.withNested(0).correction(0) / counted);
  }
}
