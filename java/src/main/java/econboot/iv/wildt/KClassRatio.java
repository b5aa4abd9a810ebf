package econboot.iv.wildt;

import econboot.iv.draws.Combination;
import econboot.iv.draws.DrawnColumns;
import econboot.iv.draws.WildColumns;
import econboot.iv.draws.WildStatistics;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;

/**
 * One coefficient of a k-class fit and its robust standard error, in each lane. The columns are an
 * outcome and the endogenous regressors, with the controls still in them.
 *
 * @param excess gives k - 1 from a lane's moments
 * @param gradient the coefficient is this times the regressors' coefficients, plus {@code dual}
 *     times the outcome less their part
 * @param dual in the coordinates of the controls; zero for an endogenous regressor's coefficient
 */
record KClassRatio(
    IvModel model,
    WildColumns columns,
    ToDoubleFunction<Moments> excess,
    double[] gradient,
    double[] dual)
    implements WildStatistics {
  @Override
  public int count() {
    return 2;
  }

  @Override
  public long doublesPerLane() {
    return columns.doublesPerLane(1);
  }

  /** The scores are the residuals times dual + ((1 - k) Mw + k H) V influence. */
  @Override
  public IntFunction<double[]> compute(Lanes.Source weights, int lanes) {
    DrawnColumns drawn = columns.draw(weights, lanes);
    double[][] withDual = drawn.productsWith(dual);
    double[] estimates = new double[lanes];
    double[][] contrasts = drawn.newMix();
    double[][] ofPartialled = drawn.newMix();
    double[][] ofExplained = drawn.newMix();
    for (int lane = 0; lane < lanes; lane++) {
      Moments moments = drawn.moments(lane);
      double beyond = excess.applyAsDouble(moments);
      Matrix equations = moments.kClassProducts(beyond);
      Matrix block = Moments.regressorBlock(equations);
      double[] shift = block.solve(Moments.outcomeColumn(equations));
      double[] own = Lanes.lane(withDual, lane);
      double[] slope = Vectors.minus(gradient, Arrays.copyOfRange(own, 1, own.length));
      double[] influence = Vectors.concat(new double[1], block.solve(slope));
      estimates[lane] = own[0] + Vectors.dot(slope, shift);
      Lanes.setLane(contrasts, lane, Moments.contrast(shift));
      Lanes.setLane(ofPartialled, lane, Vectors.scaled(influence, -beyond));
      Lanes.setLane(ofExplained, lane, Vectors.scaled(influence, 1 + beyond));
    }
    Combination influence =
        drawn
            .ofControls(dual)
            .plus(1, drawn.partialled(ofPartialled))
            .plus(1, drawn.explained(ofExplained));
    IntFunction<Matrix> middle =
        drawn.variance(
            new Combination[] {influence}, new Combination[] {drawn.partialled(contrasts)});
    double correction = model.dependence().correction(model.regressors().rank());
    return lane ->
        new double[] {estimates[lane], Math.sqrt(correction * middle.apply(lane).get(0, 0))};
  }

  /** One array of draws for the coefficient, and one for its standard error. */
  double[][] draws(Wild.Law law, Plan plan) {
    return draws(law, columns.units(), plan);
  }
}
