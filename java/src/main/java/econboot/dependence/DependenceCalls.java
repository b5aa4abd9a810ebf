package econboot.dependence;

import econboot.data.DataCalls;
import econboot.edge.Call;
import econboot.edge.Values;

/** Reads a model's dependence, as R/dependence-base.R sends it. */
public final class DependenceCalls {
  private DependenceCalls() {}

  /** That of so many rows. */
  public static Dependence read(Values in, int rows) {
    if (in.has("hac.unit")) {
      return new WithinUnits(in.group("hac").read(WithinUnits.Lags.class));
    }
    if (in.has("hac.time")) {
      boolean adjusted = in.has("hac.adjusted") && in.flag("hac.adjusted");
      return new Serial(in.group("hac").read(Serial.Lags.class), adjusted);
    }
    if (in.has("conley.place")) {
      return new Conley(in.group("conley").read(Conley.Places.class));
    }
    if (in.has("sectors.start")) {
      return new ShiftShare(
          in.group("sectors").read(ShiftShare.Sectors.class),
          in.group("shocks").read(ShiftShare.Shocks.class),
          DataCalls.scale(in, rows));
    }
    if (!in.has("cluster")) {
      return Dependence.none(rows);
    }
    Clusters first = Clusters.of(in.integers("cluster"));
    return in.has("second_cluster")
        ? TwoWayClusters.of(first, Clusters.of(in.integers("second_cluster")))
        : first;
  }

  /** Tells R the {@link Dependence#joinedShare}, before any model is fitted. */
  public static void joinedShare(Call call) {
    Dependence dependence = read(call.in(), call.in().integer("n"));
    call.out().put("share", dependence.joinedShare().orElseThrow());
  }
}
