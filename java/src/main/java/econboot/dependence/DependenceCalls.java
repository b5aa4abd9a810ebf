package econboot.dependence;

import econboot.edge.Values;

/** Reads a model's dependence, as R/dependence-base.R sends it. */
public final class DependenceCalls {
  private DependenceCalls() {}

  /** That of so many rows. */
  public static Dependence read(Values in, int rows) {
    if (in.has("hac.time")) {
      boolean adjusted = in.has("hac.adjusted") && in.flag("hac.adjusted");
      return new Serial(in.group("hac").read(Serial.Lags.class), adjusted);
    }
    if (!in.has("cluster")) {
      return Dependence.none(rows);
    }
    Clusters first = Clusters.of(in.integers("cluster"));
    return in.has("second_cluster")
        ? TwoWayClusters.of(first, Clusters.of(in.integers("second_cluster")))
        : first;
  }
}
