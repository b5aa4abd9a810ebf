package econboot.iv.draws;

import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import econboot.resample.Plan;
import econboot.resample.Runner;
import econboot.resample.Wild;
import java.util.function.Function;

/** Sums of fixed terms, one for each row or cluster, each times its wild weight. */
public final class SignedSums {
  private SignedSums() {}

  /** For each row of terms, its sum in every draw. */
  public static double[][] draws(double[][] terms, Wild wild, Plan plan) {
    Function<Batch, double[][]> sums = inLanes(terms, wild);
    Bootstrap bootstrap =
        Bootstrap.of(
            terms.length,
            terms.length + Lanes.TILE_ROWS,
            batch -> {
              double[][] drawn = sums.apply(batch);
              return lane -> Lanes.lane(drawn, lane);
            });
    return Runner.run(bootstrap, wild.limit(plan));
  }

  /** The same in the lanes of a batch. */
  static Function<Batch, double[][]> inLanes(double[][] terms, Wild wild) {
    int units = terms.length == 0 ? 0 : terms[0].length;
    Wild byUnit = wild.on(Vectors.indices(units));
    double[] ones = Vectors.filled(units, 1);
    return batch -> {
      Lanes.Source weights = byUnit.times(ones, batch);
      double[][] out = Lanes.allocate(terms.length, batch.lanes());
      Lanes.sweep(
          units,
          batch.lanes(),
          1,
          (first, tiles) -> {
            weights.fill(first, tiles[0]);
            Kernel.addProduct(out, Factor.rows(terms, first), tiles[0], 0, batch.lanes());
          });
      return out;
    };
  }
}
