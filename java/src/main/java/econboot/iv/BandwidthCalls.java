package econboot.iv;

import econboot.data.Column;
import econboot.dependence.AutomaticBandwidth;
import econboot.edge.Call;
import econboot.iv.fit.Estimator;
import econboot.iv.model.Exogenous;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.Projections;
import java.util.List;

/** R's {@code hac = "auto"} for a linear model. */
public final class BandwidthCalls {
  /** A regressor with less than this share of its length left is the constant, or an effect. */
  private static final double CONSTANT = 1e-10;

  private BandwidthCalls() {}

  /** The bandwidth of a model whose dependence gives the periods. */
  public static void choose(Call call) {
    call.out().put("bandwidth", of(ModelCalls.read(call)));
  }

  static double of(IvModel model) {
    if (model.endogenousCount() == 0) {
      return AutomaticBandwidth.of(regressors(model), model.olsResiduals(), model.dependence());
    }
    IvChecks.relevant(model);
    double[][] fitted =
        model
            .shiftMap()
            .inverse()
            .transposeTimes(new Matrix(model.firstStageFits(), model.rows()))
            .rows();
    double[] residuals = model.residuals(Estimator.TSLS.shift(model));
    return AutomaticBandwidth.of(fitted, residuals, model.dependence());
  }

  /** What the constant and any effects leave of the other regressors; or the constant alone. */
  private static double[][] regressors(IvModel model) {
    IvData data = model.data();
    Column ones = Column.dense("constant", Vectors.filled(data.rows(), 1));
    Projection levels =
        new Exogenous(
                new IvData(
                    data.response(),
                    List.of(),
                    data.effects().isEmpty() ? List.of(ones) : List.of(),
                    List.of(),
                    data.scale(),
                    data.dependence(),
                    data.effects(),
                    new int[0]))
            .controls();
    double[] sum = new double[data.rows()];
    for (Column column : Projections.select(data.controls(), model.controls().kept(), true)) {
      double[] whole = column.scaled(data.scale());
      double[] left = levels.residuals(whole);
      if (Vectors.norm(left) > CONSTANT * Vectors.norm(whole)) {
        sum = Vectors.plus(sum, 1 / Vectors.norm(left), left);
      }
    }
    return new double[][] {Vectors.norm(sum) > CONSTANT ? sum : data.scale()};
  }
}
