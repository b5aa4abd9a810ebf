package econboot.iv.model;

import econboot.data.Column;
import econboot.linalg.Matrix;
import java.util.List;

/**
 * R beta = r.
 *
 * @param regressors the names of the coefficients that R's columns stand for; its others are zero
 * @param combinations R
 * @param values r
 */
public record Hypothesis(List<String> regressors, Matrix combinations, double[] values) {
  /** That each of these regressors has its value. */
  public static Hypothesis of(List<String> regressors, double... values) {
    return new Hypothesis(regressors, Matrix.identity(regressors.size()), values);
  }

  /** The same for all endogenous regressors. */
  public static Hypothesis ofEndogenous(IvModel model, double... values) {
    return of(Column.names(model.data().endogenous()), values);
  }

  /** One of its restrictions alone. */
  public Hypothesis row(int row) {
    return new Hypothesis(
        regressors, combinations.block(row, 0, 1, regressors.size()), new double[] {values[row]});
  }

  /** The value of a test of one combination. A model without any is refused by the test. */
  public double value() {
    return values.length == 0 ? 0 : values[0];
  }

  /** The first row's weight of each of some columns. */
  public double[] weightsOf(List<Column> columns) {
    return columns.stream()
        .mapToInt(column -> regressors.indexOf(column.name()))
        .mapToDouble(at -> at < 0 ? 0 : combinations.get(0, at))
        .toArray();
  }
}
