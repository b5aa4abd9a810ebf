package econboot.iv.model;

import econboot.data.Blocks;
import econboot.data.Column;
import econboot.data.Dependence;
import econboot.data.Fingerprint;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import econboot.run.Values;
import java.util.Arrays;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * The variables of a linear model, before weighting.
 *
 * @param instruments the excluded ones
 * @param scale the square roots of the rows' weights
 */
public record IvData(
    Column response,
    List<Column> endogenous,
    List<Column> controls,
    List<Column> instruments,
    double[] scale,
    Dependence dependence) {

  /** Unweighted data with one endogenous regressor and no clusters. */
  public static IvData of(double[] y, double[] x, List<Column> controls, List<Column> instruments) {
    return new IvData(
        Column.dense("y", y),
        List.of(Column.dense("x", x)),
        controls,
        instruments,
        Vectors.filled(y.length, 1),
        Dependence.none(y.length));
  }

  /** Reads what R's {@code model_inputs()} sends. */
  public static IvData read(Values model) {
    Column y = Column.dense(model.text("response"), model.numbers("y"));
    int n = y.length();
    Blocks.check(y, n);
    double[] scale = Vectors.filled(n, 1);
    if (model.has("weights")) {
      double[] weights = model.numbers("weights");
      Blocks.check(Column.dense("weights", weights), n);
      if (Arrays.stream(weights).anyMatch(weight -> weight <= 0)) {
        throw new Refusal("The rows that reach the engine must have positive weights.");
      }
      Arrays.setAll(scale, i -> Math.sqrt(weights[i]));
    }
    return new IvData(
        y,
        Blocks.read(model.group("endogenous"), n),
        Blocks.read(model.group("controls"), n),
        Blocks.read(model.group("instruments"), n),
        scale,
        Dependence.read(model, n));
  }

  /** n. */
  public int rows() {
    return scale.length;
  }

  /** Some of the rows. */
  IvData select(int[] rows) {
    int[] target = new int[rows()];
    Arrays.fill(target, -1);
    for (int k = 0; k < rows.length; k++) {
      target[rows[k]] = k;
    }
    UnaryOperator<List<Column>> move =
        columns -> columns.stream().map(column -> column.moved(target, rows.length)).toList();
    return new IvData(
        response.moved(target, rows.length),
        move.apply(endogenous),
        move.apply(controls),
        move.apply(instruments),
        Vectors.select(scale, rows),
        dependence.select(rows));
  }

  /** Writes a fingerprint of each part, for replication records. */
  void writeFingerprint(Values out) {
    out.put("response", Fingerprint.of(List.of(response)))
        .put("endogenous", Fingerprint.of(endogenous))
        .put("controls", Fingerprint.of(controls))
        .put("instruments", Fingerprint.of(instruments))
        .put("weights", Fingerprint.of(Column.numbered("weights", scale)));
    dependence.writeFingerprint(out);
  }
}
