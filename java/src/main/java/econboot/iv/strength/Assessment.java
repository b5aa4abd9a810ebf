package econboot.iv.strength;

import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.DoubleSupplier;

/**
 * The one verdict on the instruments' strength, with all that it rests on.
 *
 * @param f the effective F or, for several regressors, the least robust Sanderson-Windmeijer F
 * @param jointF the leave-out F of the combination of regressors that is explained least
 * @param unmeasured why a measure that the verdict needed is missing
 */
public record Assessment(
    Measures measures,
    Features features,
    double f,
    double strongAbove,
    double jointF,
    Optional<String> unmeasured) {
  /** The largest critical value of the effective F. */
  private static final double SURELY_STRONG = 23.1;

  /** The places of the critical values at 10%: for 2SLS, and then the simplified one. */
  private static final int[] CRITICAL = {5, 1};

  private static final double JOINTLY_STRONG = 4.14;

  private static final String NOT_NEEDED =
      "It is not needed for this design; `tests = \"all\"` computes it.";

  /** What the instruments are. */
  public enum Verdict {
    UNKNOWN,
    STRONG,
    JOINTLY_STRONG,
    WEAK
  }

  /** Which of the slow measures to compute: F-tilde and the leave-out F. */
  public enum Extent {
    ALL(""),
    WITHOUT_LEAVE_OUT("`leave_out = FALSE` skips it."),
    /** F-tilde, and the leave-out F if the verdict needs it. */
    USUAL(NOT_NEEDED),
    /** Only the leave-out F, if the verdict needs it. */
    ADVISED(NOT_NEEDED);

    private final String reason;

    Extent(String reason) {
      this.reason = reason;
    }

    private DoubleSupplier unless(boolean skips, DoubleSupplier measure) {
      return () -> {
        if (skips) {
          throw new Refusal(reason);
        }
        return measure.getAsDouble();
      };
    }
  }

  /** Without {@code robust} the measures of rank are classical, which the verdict ignores. */
  public static Assessment of(IvModel model, boolean robust, Extent extent) {
    IvChecks.endogenous(model);
    Features features = Features.of(model);
    boolean skips =
        extent == Extent.WITHOUT_LEAVE_OUT || (extent != Extent.ALL && !features.needsLeavingOut());
    Measures measures =
        Measures.of(
            model,
            robust,
            extent.unless(extent == Extent.ADVISED, () -> Strength.fTilde(model)),
            extent.unless(skips, () -> Strength.leaveOutF(model)));
    boolean single = model.endogenousCount() == 1;
    Measures robustOnes =
        robust || single ? measures : Measures.of(model, true, () -> Double.NaN, () -> Double.NaN);
    Map<String, String> missing = new HashMap<>(measures.skipped());
    double jointF = measures.leaveOutF();
    if (!skips && (!single || features.kind() == Features.Kind.SERIES)) {
      missing.remove("leave_out_f");
      DoubleSupplier inUnits = () -> Strength.weakestLeaveOutF(Features.inUnits(model));
      jointF = Measures.orSkip("leave_out_f", inUnits, missing);
    }
    return new Assessment(
        measures,
        features,
        single ? measures.effectiveF() : Arrays.stream(robustOnes.swF()).min().orElseThrow(),
        Arrays.stream(CRITICAL)
            .mapToDouble(at -> measures.effectiveFCritical()[at])
            .filter(Double::isFinite)
            .findFirst()
            .orElse(SURELY_STRONG),
        jointF,
        Optional.ofNullable(missing.get("leave_out_f"))
            .filter(reason -> features.needsLeavingOut())
            .map(reason -> "The leave-out F was not measured. " + reason)
            .or(
                () ->
                    Optional.ofNullable(robustOnes.skipped().get(single ? "effective_f" : "sw_f"))
                        .map(reason -> "The robust F was not measured. " + reason)));
  }

  /** What was not measured is never weak. */
  public Verdict verdict() {
    if (features.hasTooFewUnits() || features.isPersistent()) {
      return Verdict.UNKNOWN;
    }
    if (f > strongAbove) {
      return Verdict.STRONG;
    }
    if (features.needsLeavingOut() && jointF > JOINTLY_STRONG) {
      return Verdict.JOINTLY_STRONG;
    }
    return unmeasured.isPresent() ? Verdict.UNKNOWN : Verdict.WEAK;
  }

  /** What R puts into words. */
  public record Shown(
      String strength,
      Optional<Double> f,
      double strongAbove,
      Optional<Double> leaveOutF,
      Optional<String> unmeasured) {}

  /** Without an F that is missing. */
  public Shown shown() {
    return new Shown(
        verdict().name().toLowerCase(Locale.ROOT).replace('_', ' '),
        Optional.of(f).filter(value -> !value.isNaN()),
        strongAbove,
        Optional.of(jointF).filter(value -> !value.isNaN()),
        unmeasured);
  }
}
