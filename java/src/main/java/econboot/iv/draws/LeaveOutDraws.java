package econboot.iv.draws;

import econboot.blocks.WeightedForms;
import econboot.data.Dependence;
import econboot.iv.model.IvModel;
import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import econboot.resample.Plan;
import econboot.resample.Runner;
import econboot.resample.Wild;
import java.util.function.BiFunction;
import java.util.function.IntFunction;

/**
 * The wild bootstrap of the leave-out tests: errors times a sign for each row or cluster.
 *
 * @param sums for each further statistic, what each unit adds to it before its sign
 * @param count how many statistics {@code statistics} makes of a draw's forms and signed sums
 */
public record LeaveOutDraws(
    WeightedForms forms,
    double[][] sums,
    int count,
    BiFunction<WeightedForms.Forms, double[], double[]> statistics) {
  /** The draws of V'A V, as its lower triangle, for some columns of errors V. */
  public static double[][] triangles(IvModel model, Plan plan, double[]... errors) {
    WeightedForms forms = model.exogenous().leaveOut().forms(errors);
    return new LeaveOutDraws(
            forms,
            new double[0][],
            DrawnForms.length(errors.length),
            (drawn, none) -> DrawnForms.pack(drawn.leaveOut()))
        .run(model.dependence(), plan);
  }

  /** One array of draws for each statistic. */
  public double[][] run(Dependence dependence, Plan plan) {
    Wild wild = Wild.of(Wild.Law.RADEMACHER, dependence, plan);
    Wild byRow = wild.on(forms.unitOf());
    Wild byUnit = wild.on(Vectors.indices(dependence.units()));
    double[] ones = Vectors.filled(Math.max(forms.unitOf().length, dependence.units()), 1);
    Bootstrap bootstrap =
        new Bootstrap() {
          @Override
          public int statistics() {
            return count;
          }

          @Override
          public long doublesPerDraw() {
            return forms.doublesPerLane() + Lanes.TILE_ROWS;
          }

          @Override
          public IntFunction<double[]> compute(Batch batch) {
            IntFunction<WeightedForms.Forms> drawn =
                forms.compute(byRow.times(ones, batch), batch.lanes());
            double[][] signed = signedSums(byUnit.times(ones, batch), batch.lanes());
            return lane -> statistics.apply(drawn.apply(lane), Lanes.lane(signed, lane));
          }
        };
    return Runner.run(bootstrap, wild.limit(plan));
  }

  private double[][] signedSums(Lanes.Source signs, int lanes) {
    double[][] out = Lanes.allocate(sums.length, lanes);
    Lanes.sweep(
        sums.length == 0 ? 0 : sums[0].length,
        lanes,
        1,
        (first, tiles) -> {
          signs.fill(first, tiles[0]);
          Kernel.addProduct(out, Factor.rows(sums, first), tiles[0], 0, lanes);
        });
    return out;
  }
}
