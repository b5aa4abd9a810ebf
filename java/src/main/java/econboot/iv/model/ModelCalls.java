package econboot.iv.model;

import econboot.data.Column;
import econboot.data.DataCalls;
import econboot.data.Effects;
import econboot.dependence.DependenceCalls;
import econboot.edge.Call;
import econboot.edge.Values;
import econboot.linalg.Matrix;
import econboot.projection.Projections;
import econboot.resample.ResampleCalls;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;

/** What every call on a linear model reads and reports. */
public final class ModelCalls {
  private ModelCalls() {}

  /** The model of a test, which reports no fixed effect and so absorbs them all. */
  public static IvModel read(Call call) {
    return read(call, draws(call), IvData::withoutDummies);
  }

  /**
   * Factorises the model in a call's inputs, and reports its sizes, fingerprint and lost columns.
   */
  public static IvModel read(Call call, boolean reused, UnaryOperator<IvData> prepare) {
    IvData given = data(call.in().group("model"), reused);
    IvData data = prepare.apply(given);
    Map<String, double[]> fingerprint = new LinkedHashMap<>();
    IvModel model =
        Workers.beside(() -> fingerprint.putAll(given.fingerprint()), () -> new IvModel(data));
    call.out()
        .write("fingerprint", fingerprint)
        .write("rank_is_bound", model.exogenous().hasRankBound())
        .put(
            "dropped_controls",
            Column.names(Projections.select(data.controls(), model.controls().kept(), false)))
        .put("dropped_instruments", IvChecks.droppedInstruments(data, model.instruments()));
    writeSizes(model, call.out());
    return model;
  }

  /** Whether a call asks for a bootstrap. */
  public static boolean draws(Call call) {
    return call.in().has("B") && ResampleCalls.plan(call.in()).draws() > 0;
  }

  /** The model in R's inputs, for a procedure that draws from it and has reported on it before. */
  public static IvModel reread(Values in) {
    return new IvModel(data(in.group("model"), true).withoutDummies());
  }

  /** Reports the rows of leverage one that a model has lost, and the sizes that remain. */
  public static void writeDropped(IvModel whole, Values out) {
    out.put("dropped_rows", whole.rowsOfLeverageOne());
    writeSizes(whole.withoutLeverageOne(), out);
  }

  /** Reads what R's {@code model_inputs()} sends; see {@link Effects#reused}. */
  private static IvData data(Values model, boolean reused) {
    Column y = DataCalls.response(model);
    int n = y.length();
    double[] scale = DataCalls.scale(model, n);
    return new IvData(
        y,
        DataCalls.columns(model, "endogenous", n),
        DataCalls.columns(model, "controls", n),
        DataCalls.columns(model, "instruments", n),
        scale,
        DependenceCalls.read(model, n),
        DataCalls.effects(model, n, reused),
        model.has("dummies")
            ? Arrays.stream(model.integers("dummies")).map(c -> c - 1).toArray()
            : new int[0],
        firstWeight(model));
  }

  private static Optional<Matrix> firstWeight(Values model) {
    return model.has("first_weight")
        ? Optional.of(model.columns("first_weight")).map(rows -> new Matrix(rows, rows.length))
        : Optional.empty();
  }

  private static void writeSizes(IvModel model, Values out) {
    out.group("sizes")
        .put("rows", model.rows())
        .put("endogenous", model.endogenousCount())
        .put("controls", model.controls().rank())
        .put("instruments", model.excludedRank())
        .put("clusters", model.dependence().clusters());
  }
}
