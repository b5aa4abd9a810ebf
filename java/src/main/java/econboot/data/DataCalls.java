package econboot.data;

import econboot.edge.Values;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Reads the variables that every kind of model has. */
public final class DataCalls {
  private DataCalls() {}

  /** The response, checked. */
  public static Column response(Values in) {
    Column y = Column.dense(in.text("response"), in.numbers("y"));
    Block.check(y, y.length());
    return y;
  }

  /** The columns of the block of this name. */
  public static List<Column> columns(Values in, String name, int rows) {
    return in.group(name).read(Block.class).columns(rows);
  }

  /** The square roots of the rows' weights. */
  public static double[] scale(Values in, int rows) {
    if (!in.has("weights")) {
      return Vectors.filled(rows, 1);
    }
    double[] weights = in.numbers("weights");
    Block.check(Column.dense("weights", weights), rows);
    if (Arrays.stream(weights).anyMatch(weight -> weight <= 0)) {
      throw new Refusal("The rows that reach the engine must have positive weights.");
    }
    return Arrays.stream(weights).map(Math::sqrt).toArray();
  }

  /** The fixed effects, of which those with a variable are slopes; see {@link Effects#reused}. */
  public static Effects effects(Values in, int rows, boolean reused) {
    Values group = in.group("effects");
    Values variables = in.group("slopes");
    List<Grouping> factors = new ArrayList<>();
    List<EffectTerm> slopes = new ArrayList<>();
    for (String name : group.names()) {
      int[] codes = group.integers(name);
      if (codes.length != rows) {
        throw new Refusal(
            "Every fixed effect must have " + rows + " rows.", "One has " + codes.length + ".");
      }
      if (variables.has(name)) {
        Column variable = Column.dense("varying slope", variables.numbers(name));
        Block.check(variable, rows);
        slopes.add(new EffectTerm(Grouping.of(codes), variable.values()));
      } else {
        factors.add(Grouping.of(codes));
      }
    }
    return new Effects(factors, slopes, reused);
  }
}
