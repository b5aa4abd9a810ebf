package econboot.iv.strength;

import econboot.edge.Call;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;

/** The calls behind R's {@code iv_strength()} and its tables. */
public final class StrengthCalls {
  private StrengthCalls() {}

  /** Every measure. */
  public static void all(Call call) {
    IvModel model = ModelCalls.read(call);
    boolean robust = !call.in().has("vcov") || !call.in().text("vcov").equals("classical");
    call.out().write(Measures.of(model, robust, () -> Strength.fTilde(model)));
  }

  /** The two that tables show, which cost no more than a fit. */
  public static void usual(Call call) {
    IvModel model = ModelCalls.read(call);
    call.out()
        .put("partial_f", Strength.partialF(model))
        .put("effective_f", Measures.orNaN(() -> Strength.effectiveF(model)));
  }
}
