package econboot.iv.fit;

import econboot.data.Column;
import econboot.data.Dependence;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.projection.Projections;
import econboot.run.Call;
import econboot.run.Values;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The calls behind {@code iv_fit()} and its methods. */
public final class FitCalls {
  private FitCalls() {}

  /** Coefficients, variance and residuals. */
  public static void fit(Call call) {
    Values in = call.in();
    Estimator estimator = in.choice("estimator", Estimator.class);
    IvModel whole = read(call, estimator);
    Dependence dependence = whole.dependence();
    Variance kind =
        in.has("vcov") ? in.choice("vcov", Variance.class) : Variance.usual(estimator, dependence);
    kind.check(estimator, dependence);
    IvModel model = usable(whole, estimator, call.out());
    IvFit fit = new IvFit(model, estimator, in.number("fuller"));
    boolean[] kept = fit.kept();
    List<Column> lost = Projections.select(model.data().controls(), kept, false);
    call.out()
        .put("kept", IntStream.range(0, kept.length).filter(c -> kept[c]).map(c -> c + 1).toArray())
        .put("coefficients", fit.coefficients())
        .putColumns("vcov", fit.variance(kind).rows())
        .put("vcov_type", kind.toString())
        .put("residuals", fit.residuals())
        .put("k", fit.k())
        .put("rank", model.regressors().rank());
    if (!model.data().absorbed().isEmpty()) {
      call.out().put("dropped_controls", Column.names(lost));
    }
  }

  /** The projected regressors, which a fit is too large to store. */
  public static void projected(Call call) {
    Estimator estimator = call.in().choice("estimator", Estimator.class);
    IvModel model = usable(read(call, estimator), estimator, call.out());
    new IvFit(model, estimator, call.in().number("fuller")).writeProjected(call.out());
  }

  private static IvModel read(Call call, Estimator estimator) {
    return ModelCalls.read(call, estimator.isJackknife(), UnaryOperator.identity());
  }

  private static IvModel usable(IvModel model, Estimator estimator, Values out) {
    return estimator.isJackknife() && model.endogenousCount() > 0
        ? ModelCalls.withoutLeverageOne(model, out)
        : model;
  }
}
