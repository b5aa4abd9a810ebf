package econboot.iv.fit;

import econboot.data.Column;
import econboot.dependence.CoefficientVariance;
import econboot.edge.Call;
import econboot.edge.Values;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.model.LeaveOutMemory;
import econboot.iv.model.ModelCalls;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projections;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** The calls behind {@code iv_fit()} and its methods. */
public final class FitCalls {
  private FitCalls() {}

  /** Coefficients, variance and residuals. */
  public static void fit(Call call) {
    Choice choice = Choice.read(call);
    IvModel model = choice.model;
    Variance kind = choice.variance;
    IvFit fit = choice.fit();
    boolean[] kept = fit.kept();
    List<Column> lost = Projections.select(model.data().controls(), kept, false);
    Matrix variance = variance(choice, fit, call.out());

    if (!Double.isNaN(fit.j())) {
      call.out().put("j", fit.j());
    }
    call.out()
        .put("kept", IntStream.range(0, kept.length).filter(c -> kept[c]).map(c -> c + 1).toArray())
        .put("coefficients", fit.coefficients())
        .putColumns("vcov", variance.rows())
        .put("vcov_type", kind.toString())
        .put("residuals", fit.residuals())
        .put("k", fit.k())
        .put("rank", model.regressors().rank());
    if (!model.data().absorbed().isEmpty()) {
      call.out().put("dropped_controls", Column.names(lost));
    }
  }

  /** Writes what was found beside the variance. */
  private static Matrix variance(Choice choice, IvFit fit, Values out) {
    if (choice.variance.adjustsClusters()) {
      IvFit.Adjusted adjusted = fit.adjusted(choice.variance);
      out.write(adjusted.carriers()).write("degrees", adjusted.degrees());
      return adjusted.variance();
    }
    CoefficientVariance variance = fit.repairable(choice.variance);
    if (Set.of(Variance.CLUSTER, Variance.HAC, Variance.WINDMEIJER).contains(choice.variance)
        && choice.model.dependence().whenIndefinite().isPresent()) {
      out.put("unrepaired", variance.matrix().diagonal());
      out.put("repaired", variance.repair(withoutDummies(choice.model, fit.kept())) ? 1 : 0);
    }
    return variance.matrix();
  }

  /** The projected regressors, which a fit is too large to store. */
  public static void projected(Call call) {
    call.out().write(Choice.read(call).fit().projected());
  }

  /**
   * For a picture of the two stages: the projected endogenous regressors, and what the controls
   * leave of y, of those regressors and of a lone instrument.
   */
  public static void stages(Call call) {
    Choice choice = Choice.read(call);
    IvData data = choice.model.data();
    call.out()
        .write(IvFit.ofEndogenous(choice.model, choice.estimator, choice.constant).projected());
    List<Column> shown = Column.concat(List.of(data.response()), data.endogenous());
    if (data.instruments().size() == 1) {
      shown = Column.concat(shown, data.instruments());
    }
    double[][] weighted = Projections.scaled(shown, data.scale());
    call.out().putColumns("partialled", Vectors.map(weighted, choice.model.controls()::residuals));
  }

  /**
   * The fit's estimator and variance for other outcomes, each on one regressor, with the design
   * factorised once. A pair that cannot be estimated gives its reason.
   */
  public static void refit(Call call) {
    Choice choice = Choice.read(call);
    IvModel model = choice.model;
    double[][] outcomes = call.in().columns("outcomes");
    double[][] regressors = call.in().columns("regressors");
    int[] regressorOf = call.in().integers("regressor_of");
    UnaryOperator<double[]> used =
        column -> Vectors.times(Vectors.select(column, model.rowsUsed()), model.data().scale());
    double[][] found = {
      Vectors.filled(outcomes.length, Double.NaN), Vectors.filled(outcomes.length, Double.NaN)
    };
    String[] reasons = new String[outcomes.length];
    for (int k = 0; k < outcomes.length; k++) {
      try {
        IvModel other =
            model.with(
                used.apply(outcomes[k]),
                new double[][] {used.apply(regressors[regressorOf[k] - 1])});
        IvFit fit = IvFit.ofEndogenous(other, choice.estimator, choice.constant);
        found[0][k] = fit.coefficients()[0];
        found[1][k] = fit.nonzeroVariances(choice.variance)[0];
        reasons[k] = "";
      } catch (IvChecks.PerfectFit refusal) {
        reasons[k] = "The controls and the treatment reproduce it.";
      } catch (Refusal refusal) {
        reasons[k] = refusal.lines().get(0);
      }
    }
    call.out().put("estimate", found[0]).put("variance", found[1]).put("reason", reasons);
  }

  /** Where the coefficients other than those of fixed effects are among the kept ones. */
  private static int[] withoutDummies(IvModel model, boolean[] kept) {
    int[] columns = IntStream.range(0, kept.length).filter(c -> kept[c]).toArray();
    return IntStream.range(0, columns.length)
        .filter(k -> Arrays.binarySearch(model.data().dummies(), columns[k]) < 0)
        .toArray();
  }

  /** What a call asks for, and the model without any rows that its estimator cannot use. */
  private record Choice(IvModel model, Estimator estimator, Variance variance, double constant) {
    static Choice read(Call call) {
      Values in = call.in();
      Estimator estimator = in.choice("estimator", Estimator.class);
      Optional<Variance> named =
          in.has("vcov") ? Optional.of(in.choice("vcov", Variance.class)) : Optional.empty();
      // With errors that take no account of the clusters, UJIVE has always left out single rows.
      boolean byRows =
          estimator == Estimator.UJIVE && named.isPresent() && !named.get().usesClusters();
      boolean inBlocks =
          !byRows
              && EnumSet.of(Estimator.UJIVE, Estimator.LEAVE_OUT, Estimator.IJIVE)
                  .contains(estimator);
      IvModel whole =
          ModelCalls.read(
              call,
              estimator.isJackknife(),
              inBlocks ? LeaveOutMemory::checked : UnaryOperator.identity());
      Variance kind = named.orElseGet(() -> Variance.usual(estimator, whole.dependence()));
      kind.check(estimator, whole.dependence());
      boolean drops = estimator.isJackknife() && whole.endogenousCount() > 0;
      if (drops) {
        ModelCalls.writeDropped(whole, call.out());
      }
      IvModel model = drops ? whole.withoutLeverageOne() : whole;
      double fuller = in.number("fuller");
      return new Choice(
          byRows ? model.withoutClusters() : model,
          estimator,
          kind,
          in.has("k") ? in.number("k") : fuller);
    }

    IvFit fit() {
      return new IvFit(model, estimator, constant);
    }
  }
}
