package econboot.gmm;

import econboot.data.Column;
import econboot.data.Fingerprint;
import econboot.gmm.moments.CallerMoments;
import econboot.gmm.moments.Frame;
import econboot.gmm.moments.MomentFunction;
import econboot.gmm.moments.Recentring;
import econboot.gmm.search.Box;
import econboot.resample.Plan;
import econboot.edge.Call;
import econboot.edge.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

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
    garch(in).test(kinds(in), Plan.read(in)).write(call.out(), in.number("alpha"));
  }

  /** The confidence set for the weight on an asset, which R counts from 1. */
  public static void commonGarchSet(Call call) {
    garch(call.in()).inversion(call.in().integer("asset") - 1).answer(call);
  }

  /** R's {@code gmm_s_test()}, whose null value is the start. */
  public static void nullValue(Call call) {
    Values in = call.in();
    double[][] moments = function(call).at(List.of(in.numbers("start"))).get(0);
    Weighting weighting = Weighting.read(in);
    writeFingerprint(moments, weighting, call.out());
    StockWrightS.test(moments, weighting).write(call.out(), in.number("alpha"));
  }

  /** Its confidence set. */
  public static void nullValueSet(Call call) {
    Values in = call.in();
    StockWrightS.inversion(function(call), in.numbers("start"), bounds(in), Weighting.read(in))
        .answer(call);
  }

  /** R's {@code gmm_fit()}. */
  public static void fit(Call call) {
    Weighting weighting = Weighting.read(call.in());
    GmmEstimator estimator = call.in().choice("estimator", GmmEstimator.class);
    Frame start = start(call, weighting);
    NearbyFit.of(start, weighting, estimator)
        .orElseGet(() -> GmmFit.of(UserGmm.fit(start, weighting), estimator))
        .write(call.out());
  }

  /** R's {@code gmm_j_test()}. */
  public static void overidentification(Call call) {
    Values in = call.in();
    Weighting weighting = Weighting.read(in);
    UserGmm user = UserGmm.fit(start(call, weighting), weighting);
    GmmJ.test(user, kinds(in), Plan.read(in)).write(call.out(), in.number("alpha"));
  }

  private static Frame start(Call call, Weighting weighting) {
    Values in = call.in();
    Frame start = UserGmm.checkedStart(function(call), in.numbers("start"), bounds(in), weighting);
    writeFingerprint(start.atCentre(), weighting, call.out());
    return start;
  }

  private static CommonGarch garch(Values in) {
    double[][] returns = in.columns("returns");
    return new CommonGarch(
        returns, in.has("instruments") ? in.columns("instruments") : CommonGarch.squares(returns));
  }

  private static MomentFunction function(Call call) {
    return new CallerMoments(call.caller(), call.in().flag("gradient"));
  }

  private static Box bounds(Values in) {
    return new Box(in.numbers("lower"), in.numbers("upper"));
  }

  private static void writeFingerprint(double[][] moments, Weighting weighting, Values out) {
    out.put("fingerprint.moments", Fingerprint.of(Column.numbered("moment", moments)));
    weighting.dependence().writeFingerprint(out.group("fingerprint"));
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
