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
    boolean leavesOut = !call.in().has("leave_out") || call.in().flag("leave_out");
    Assessment found =
        Assessment.of(
            model, robust, leavesOut ? Assessment.Extent.ALL : Assessment.Extent.WITHOUT_LEAVE_OUT);
    call.out()
        .write(found.measures())
        .write("verdict", found.shown())
        .write("features", found.features().shown());
  }

  /** The two that tables show, which cost no more than a fit. */
  public static void usual(Call call) {
    IvModel model = ModelCalls.read(call);
    call.out()
        .put("partial_f", Strength.partialF(model))
        .put("effective_f", Measures.orNaN(() -> Strength.effectiveF(model)));
  }
}
