package econboot.iv.draws;

import econboot.dependence.Dependence;
import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import econboot.resample.Bootstrap;
import econboot.resample.Plan;
import econboot.resample.Runner;
import econboot.resample.Wild;
import java.util.Arrays;
import java.util.function.IntFunction;

/** Statistics of errors times wild weights. Weights of one give those of the data themselves. */
public interface WildStatistics {
  /** How many statistics a lane yields. */
  int count();

  /** Roughly how many doubles of working memory a lane needs. */
  long doublesPerLane();

  /** The statistics of each lane; the weights can be read any number of times. */
  IntFunction<double[]> compute(Lanes.Source weights, int lanes);

  /** The statistics of the data. */
  default double[] observed() {
    Lanes.Source ones = (first, tile) -> Arrays.stream(tile).forEach(row -> Arrays.fill(row, 1));
    return compute(ones, 1).apply(0);
  }

  /** One array of draws for each statistic. */
  default double[][] draws(Wild.Law law, Dependence dependence, Plan plan) {
    Wild wild = Wild.of(law, dependence, plan);
    double[] ones = Vectors.filled(dependence.unitOf().length, 1);
    Bootstrap bootstrap =
        Bootstrap.of(
            count(), doublesPerLane(), batch -> compute(wild.times(ones, batch), batch.lanes()));
    return Runner.run(bootstrap, wild.limit(plan));
  }
}
