package econboot.iv.specification;

import econboot.data.Column;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.List;

/**
 * Combinations of the endogenous regressors that the instruments reproduce, as age does schooling
 * plus experience. They are exogenous if the instruments are, so there is nothing to test in them.
 */
final class ReproducedRegressors {
  private ReproducedRegressors() {}

  /** The model with those as controls. It has the same residuals, by OLS and by 2SLS. */
  static IvModel asControls(IvModel model) {
    IvChecks.endogenous(model);
    Eigen left = Eigen.of(Moments.regressorBlock(model.moments().residual()));
    int count = (int) Arrays.stream(left.values()).filter(v -> v < IvChecks.CANCELLED).count();
    if (count == 0 || count == model.endogenousCount()) {
      return model;
    }
    IvChecks.relevant(model);
    IvData data = model.data();
    List<Column> fitted = combined("reproduced", left, model.firstStageFits(), data);
    List<Column> whole = combined("tested", left, model.endogenous(), data);
    return new IvModel(
        new IvData(
            data.response(),
            whole.subList(count, whole.size()),
            Column.concat(data.controls(), fitted.subList(0, count)),
            data.instruments(),
            data.scale(),
            data.dependence(),
            data.effects(),
            data.dummies()));
  }

  /** Each eigenvector's combination of some weighted columns, without the weights. */
  private static List<Column> combined(String name, Eigen eigen, double[][] columns, IvData data) {
    double[] unweight = Arrays.stream(data.scale()).map(scale -> 1 / scale).toArray();
    double[][] weighted = eigen.vectors().times(new Matrix(columns, data.rows())).rows();
    return Column.numbered(name, Vectors.map(weighted, column -> Vectors.times(column, unweight)));
  }
}
