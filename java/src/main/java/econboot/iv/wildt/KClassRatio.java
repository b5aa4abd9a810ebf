package econboot.iv.wildt;

import econboot.iv.draws.Combination;
import econboot.iv.draws.DrawnColumns;
import econboot.iv.draws.WildColumns;
import econboot.iv.draws.WildStatistics;
import econboot.iv.model.Moments;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.function.IntFunction;

/**
 * A {@link Coefficient} and its robust standard error, in each lane. The columns are an outcome and
 * the endogenous regressors, with the controls still in them.
 *
 * @param dual in the coordinates of the controls
 */
record KClassRatio(Coefficient coefficient, WildColumns columns, double[] dual)
    implements WildStatistics {
  @Override
  public int count() {
    return 2;
  }

  @Override
  public long doublesPerLane() {
    return columns.doublesPerLane(1);
  }

  @Override
  public IntFunction<double[]> compute(Lanes.Source weights, int lanes) {
    DrawnColumns drawn = columns.draw(weights, lanes);
    double[][] withDual = drawn.productsWith(dual);
    double[] estimates = new double[lanes];
    double[][] contrasts = drawn.newMix();
    double[][] ofPartialled = drawn.newMix();
    double[][] ofExplained = drawn.newMix();
    for (int lane = 0; lane < lanes; lane++) {
      Moments moments =
          coefficient.isTwoStage()
              ? new Moments(drawn.explained(lane), drawn.explained(lane))
              : drawn.moments(lane);
      Coefficient.Fit fit = coefficient.fit(moments, Lanes.lane(withDual, lane));
      estimates[lane] = fit.estimate();
      Lanes.setLane(contrasts, lane, fit.contrast());
      Lanes.setLane(ofPartialled, lane, Vectors.scaled(fit.influence(), -fit.excess()));
      Lanes.setLane(ofExplained, lane, Vectors.scaled(fit.influence(), 1 + fit.excess()));
    }
    Combination influence = drawn.explained(ofExplained);
    influence = coefficient.hasControls() ? influence.plus(1, drawn.ofControls(dual)) : influence;
    influence =
        coefficient.isTwoStage() ? influence : influence.plus(1, drawn.partialled(ofPartialled));
    IntFunction<Matrix> middle =
        drawn.variance(
            new Combination[] {influence}, new Combination[] {drawn.partialled(contrasts)});
    return lane ->
        new double[] {
          estimates[lane], Math.sqrt(coefficient.correction() * middle.apply(lane).get(0, 0))
        };
  }
}
