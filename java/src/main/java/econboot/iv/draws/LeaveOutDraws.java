package econboot.iv.draws;

import econboot.dependence.Dependence;
import econboot.iv.model.IvModel;
import econboot.leaveout.WeightedForms;
import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import econboot.resample.Plan;
import econboot.resample.Runner;
import econboot.resample.Wild;
import java.util.function.BiFunction;
import java.util.function.Function;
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
  /** The same signs in every call, so that a variance found from them needs no seed. */
  public static final Plan FIXED = new Plan(999, 1);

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

  /** The root mean square of the draws of v'A v, where v is a first stage's residuals, rescaled. */
  public static double firstStageSpread(IvModel model, double[] residuals, Plan plan) {
    double[] v = model.exogenous().leaveOut().rescaledFirstStage(residuals);
    double[] draws = triangles(model, plan, v)[0];
    return Vectors.norm(draws) / Math.sqrt(draws.length);
  }

  /** One array of draws for each statistic. */
  public double[][] run(Dependence dependence, Plan plan) {
    Wild wild = Wild.of(Wild.Law.RADEMACHER, dependence, plan);
    Wild byRow = wild.on(forms.unitOf());
    double[] ones = Vectors.filled(forms.unitOf().length, 1);
    Function<Batch, double[][]> signedSums = SignedSums.inLanes(sums, wild);
    Bootstrap bootstrap =
        Bootstrap.of(
            count,
            forms.doublesPerLane() + Lanes.TILE_ROWS,
            batch -> {
              IntFunction<WeightedForms.Forms> drawn =
                  forms.compute(byRow.times(ones, batch), batch.lanes());
              double[][] signed = signedSums.apply(batch);
              return lane -> statistics.apply(drawn.apply(lane), Lanes.lane(signed, lane));
            });
    return Runner.run(bootstrap, wild.limit(plan));
  }
}
