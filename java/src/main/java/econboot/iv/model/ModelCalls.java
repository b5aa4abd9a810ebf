package econboot.iv.model;

import econboot.data.Column;
import econboot.projection.Projections;
import econboot.edge.Call;
import econboot.edge.Values;
import java.util.BitSet;
import java.util.function.UnaryOperator;

/** What every call on a linear model reads and reports. */
public final class ModelCalls {
  private ModelCalls() {}

  /** The model of a test, which reports no fixed effect and so absorbs them all. */
  public static IvModel read(Call call) {
    return read(call, draws(call), IvData::withoutDummies);
  }

  /** Whether a call asks for a bootstrap. */
  public static boolean draws(Call call) {
    return call.in().has("B") && call.in().integer("B") > 0;
  }

  /** The model in R's inputs, for a procedure that draws from it and has reported on it before. */
  public static IvModel reread(Values in) {
    return new IvModel(IvData.read(in.group("model"), true).withoutDummies());
  }

  /**
   * Factorises the model in a call's inputs, and reports its sizes, fingerprint and lost columns.
   */
  public static IvModel read(Call call, boolean reused, UnaryOperator<IvData> prepare) {
    IvData given = IvData.read(call.in().group("model"), reused);
    IvData data = prepare.apply(given);
    IvModel model = new IvModel(data);
    given.writeFingerprint(call.out().group("fingerprint"));
    call.out().put("rank_is_bound", model.exogenous().hasRankBound() ? 1 : 0);
    call.out()
        .put(
            "dropped_controls",
            Column.names(Projections.select(data.controls(), model.controls().kept(), false)))
        .put("dropped_instruments", IvChecks.droppedInstruments(data, model.instruments()));
    writeSizes(model, call.out());
    return model;
  }

  /** The model without rows of leverage one; reports them, and the sizes that remain. */
  public static IvModel withoutLeverageOne(IvModel whole, Values out) {
    IvModel model = whole.withoutLeverageOne();
    BitSet dropped = new BitSet();
    dropped.set(1, whole.rows() + 1);
    for (int row : model.rowsUsed()) {
      dropped.clear(row + 1);
    }
    out.put("dropped_rows", dropped.stream().toArray());
    writeSizes(model, out);
    return model;
  }

  static void writeSizes(IvModel model, Values out) {
    out.group("sizes")
        .put("rows", model.rows())
        .put("endogenous", model.endogenousCount())
        .put("controls", model.controls().rank())
        .put("instruments", model.excludedRank())
        .put("clusters", model.dependence().clusters());
  }
}
