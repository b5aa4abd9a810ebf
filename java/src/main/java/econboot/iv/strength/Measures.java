package econboot.iv.strength;

import econboot.inference.Reference;
import econboot.inference.References;
import econboot.iv.model.IvModel;
import econboot.iv.model.RobustMoments;
import econboot.linalg.Vectors;
import econboot.run.Lazy;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;

/**
 * Every measure of {@link Strength}. One that does not apply is NaN, with its reason in {@code
 * skipped}.
 */
public record Measures(
    double[] partialF,
    double[] pValue,
    double[] partialRSquared,
    double craggDonald,
    double effectiveF,
    double fTilde,
    double leaveOutF,
    double kpLm,
    double kpF,
    double[] swF,
    double[] effectiveFCritical,
    Map<String, String> skipped) {
  private static final int MOST_MOMENTS = 300;

  /** The two slow ones come from the caller. */
  static Measures of(
      IvModel model, boolean robust, DoubleSupplier fTilde, DoubleSupplier leaveOutF) {
    double[] partial = Strength.partialF(model);
    Reference law = References.fisher(model.excludedRank(), model.residualDegrees());
    Lazy<RobustMoments> moments = new Lazy<>(() -> fewMoments(model));
    RankStatistics rank = new RankStatistics(model, moments, robust);
    Map<String, String> skipped = new LinkedHashMap<>();
    Supplier<double[]> critical =
        () -> {
          if (skipped.containsKey("effective_f")) {
            throw new Refusal(skipped.get("effective_f"));
          }
          return new EffectiveCritical(model, moments.get()).values();
        };
    return new Measures(
        partial,
        Arrays.stream(partial).map(law::pValue).toArray(),
        Strength.partialRSquared(model),
        Strength.craggDonald(model),
        orSkip("effective_f", () -> Strength.effectiveF(model), skipped),
        orSkip("f_tilde", fTilde, skipped),
        orSkip("leave_out_f", leaveOutF, skipped),
        orSkip("kp_lm", rank::kleibergenPaapLm, skipped),
        orSkip("kp_f", rank::kleibergenPaapF, skipped),
        orSkip("sw_f", partial.length, rank::sandersonWindmeijer, skipped),
        orSkip("effective_f_critical", EffectiveCritical.COUNT, critical, skipped),
        skipped);
  }

  /** A measure, or NaN if it refuses the model. */
  public static double orNaN(DoubleSupplier measure) {
    return orSkip("", measure, new HashMap<>());
  }

  static double orSkip(String name, DoubleSupplier measure, Map<String, String> skipped) {
    return orSkip(name, 1, () -> new double[] {measure.getAsDouble()}, skipped)[0];
  }

  private static double[] orSkip(
      String name, int count, Supplier<double[]> measure, Map<String, String> skipped) {
    try {
      return measure.get();
    } catch (Refusal refusal) {
      skipped.put(name, refusal.getMessage());
      return Vectors.filled(count, Double.NaN);
    }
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
}
