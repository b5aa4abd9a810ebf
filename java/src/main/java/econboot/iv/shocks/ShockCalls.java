package econboot.iv.shocks;

import econboot.dependence.ShiftShare;
import econboot.edge.Call;
import econboot.edge.Values;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import java.util.Optional;

/** R's calls on the sectors of a shift-share design. The model comes without its dependence. */
public final class ShockCalls {
  private ShockCalls() {}

  /** What a model with {@code shift_share} stores, once, for all its tests. */
  public static void find(Call call) {
    call.out().write(shocks(ModelCalls.reread(call.in()), call.in()).find());
  }

  /** R's {@code rotemberg_weights()}. */
  public static void rotemberg(Call call) {
    IvModel model = ModelCalls.reread(call.in());
    if (model.endogenousCount() > 0) {
      IvChecks.relevant(model);
    }
    call.out().write(shocks(model, call.in()).rotemberg());
  }

  private static SectorShocks shocks(IvModel model, Values in) {
    return new SectorShocks(
        model,
        in.group("sectors").read(ShiftShare.Sectors.class),
        in.has("given") ? Optional.of(in.columns("given")) : Optional.empty());
  }
}
