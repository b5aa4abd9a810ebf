package econboot.gmm;

import econboot.data.Column;
import econboot.data.Fingerprint;
import econboot.dependence.AutomaticBandwidth;
import econboot.dependence.Dependence;
import econboot.dependence.DependenceCalls;
import econboot.edge.Call;
import econboot.edge.Values;
import econboot.gmm.moments.CallerMoments;
import econboot.gmm.moments.Frame;
import econboot.gmm.moments.MomentFunction;
import econboot.gmm.moments.Recentring;
import econboot.gmm.search.Box;
import econboot.inference.ResultCalls;
import econboot.resample.ResampleCalls;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** The GMM fit and tests as R calls them. R answers the questions of {@link CallerMoments}. */
public final class GmmCalls {
  private GmmCalls() {}

  /** R's {@code common_garch_test()}. */
  public static void commonGarch(Call call) {
    Values in = call.in();
    for (String name : List.of("returns", "instruments")) {
      if (in.has(name)) {
        call.out().put("fingerprint." + name, fingerprint(in.columns(name)));
      }
    }
    CommonGarch garch = garch(in);
    ResultCalls.write(garch.withLeastS(garch.test(kinds(in), ResampleCalls.plan(in))), call);
  }

  /** The confidence set for the weight on an asset, which R counts from 1. */
  public static void commonGarchSet(Call call) {
    ResultCalls.answer(garch(call.in()).inversion(call.in().integer("asset") - 1), call);
  }

  /** R's {@code gmm_s_test()}, whose null value is the start. */
  public static void nullValue(Call call) {
    Problem problem = new Problem(call);
    double[][] moments = problem.function.at(List.of(problem.start)).get(0);
    problem.writeFingerprint(moments);
    ResultCalls.write(
        call.in().has("tested")
            ? problem.subvector(call.in()).test()
            : StockWrightS.test(moments, problem.weighting),
        call);
  }

  /** Its confidence set. */
  public static void nullValueSet(Call call) {
    Problem problem = new Problem(call);
    if (call.in().has("tested")) {
      ResultCalls.answer(problem.subvector(call.in()), "chisq", call);
      return;
    }
    ResultCalls.answer(
        StockWrightS.inversion(problem.function, problem.start, problem.bounds, problem.weighting),
        call);
  }

  /** R's {@code gmm_fit()}. */
  public static void fit(Call call) {
    Problem problem = new Problem(call);
    GmmEstimator estimator = call.in().choice("estimator", GmmEstimator.class);
    GmmFit fit = GmmFit.search(problem.frame(), problem.weighting, estimator);
    call.out()
        .put("estimate", fit.estimate())
        .put("first_step", fit.firstStep())
        .write("vcov", fit.variance())
        .put("j", fit.j())
        .put("strength", fit.identification().strength())
        .put("turn", fit.identification().turn());
  }

  /** R's {@code hac = "auto"}, from the moments at the first estimate. */
  public static void bandwidth(Call call) {
    Problem problem = new Problem(call);
    Weighting plain =
        new Weighting(problem.weighting.given(), Dependence.none(call.in().integer("rows")));
    double[] first = GmmFit.search(problem.frame(), plain, GmmEstimator.TWO_STEP).firstStep();
    double[][] moments = problem.function.at(List.of(first)).get(0);
    call.out().put("bandwidth", AutomaticBandwidth.of(moments, problem.weighting.dependence()));
  }

  /** R's {@code gmm_j_test()}. */
  public static void overidentification(Call call) {
    Problem problem = new Problem(call);
    UserGmm user = UserGmm.fit(problem.frame(), problem.weighting);
    ResultCalls.write(GmmJ.test(user, kinds(call.in()), ResampleCalls.plan(call.in())), call);
  }

  /** What R's {@code run_gmm()} sends. */
  private static final class Problem {
    final Values out;
    final MomentFunction function;
    final double[] start;
    final Box bounds;
    final Weighting weighting;

    Problem(Call call) {
      Values in = call.in();
      out = call.out().group("fingerprint");
      function =
          new CallerMoments(
              (name, thetas, lenient) ->
                  call.caller()
                      .apply(new Values().putColumns(name, thetas).write("lenient", lenient))
                      .columns("values"),
              in.flag("gradient"),
              false);
      start = in.numbers("start");
      bounds = new Box(in.numbers("lower"), in.numbers("upper"));
      weighting =
          Weighting.of(
              in.has("weight") ? Optional.of(in.columns("weight")) : Optional.empty(),
              DependenceCalls.read(in, in.integer("rows")));
    }

    Frame frame() {
      Frame frame = UserGmm.checkedStart(function, start, bounds, weighting);
      writeFingerprint(frame.atCentre());
      return frame;
    }

    /** R counts the tested parameters from 1. */
    SubvectorS subvector(Values in) {
      int[] tested = Arrays.stream(in.integers("tested")).map(j -> j - 1).toArray();
      return new SubvectorS(function, start, bounds, weighting, tested);
    }

    void writeFingerprint(double[][] moments) {
      out.put("moments", Fingerprint.of(Column.numbered("moment", moments)));
      weighting.dependence().fingerprint().forEach(out::put);
    }
  }

  private static CommonGarch garch(Values in) {
    double[][] returns = in.columns("returns");
    return new CommonGarch(
        returns, in.has("instruments") ? in.columns("instruments") : CommonGarch.squares(returns));
  }

  private static List<Recentring> kinds(Values in) {
    return Arrays.stream(in.texts("bootstrap"))
        .map(kind -> Recentring.valueOf(kind.toUpperCase(Locale.ROOT)))
        .toList();
  }

  /** A missing value counts as zero. */
  private static double[] fingerprint(double[][] columns) {
    List<Column> filled = new ArrayList<>();
    for (double[] column : columns) {
      double[] values = new double[column.length];
      Arrays.setAll(values, i -> Double.isNaN(column[i]) ? 0 : column[i]);
      filled.add(Column.dense("", values));
    }
    return Fingerprint.of(filled);
  }
}
