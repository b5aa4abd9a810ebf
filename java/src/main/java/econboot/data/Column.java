package econboot.data;

import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * One variable over n rows.
 *
 * @param name for messages
 * @param length n
 * @param positions the rows that {@code values} belong to, or null if the column is dense
 * @param values all entries, or the nonzero ones
 */
public record Column(String name, int length, int[] positions, double[] values) {
  private static final int PROBED = 300;

  /** A dense column, not copied. */
  public static Column dense(String name, double[] values) {
    return new Column(name, values.length, null, values);
  }

  /** Dense columns named by a stem and their numbers. */
  public static List<Column> numbered(String stem, double[]... vectors) {
    List<Column> columns = new ArrayList<>();
    for (double[] vector : vectors) {
      columns.add(dense(stem + (columns.size() + 1), vector));
    }
    return columns;
  }

  /** The names of some columns. */
  public static List<String> names(List<Column> columns) {
    List<String> names = new ArrayList<>();
    for (Column column : columns) {
      names.add(column.name);
    }
    return names;
  }

  /** One list of columns followed by another. */
  public static List<Column> concat(List<Column> first, List<Column> second) {
    List<Column> all = new ArrayList<>(first);
    all.addAll(second);
    return all;
  }

  /** The row of the k-th stored value. */
  public int position(int k) {
    return positions == null ? k : positions[k];
  }

  /** All n entries in a new array, each times its row's scale. */
  public double[] scaled(double[] scale) {
    if (positions == null) {
      return Vectors.times(values, scale);
    }
    double[] out = new double[length];
    for (int k = 0; k < values.length; k++) {
      out[positions[k]] = values[k] * scale[positions[k]];
    }
    return out;
  }

  /** The same, not to be changed: without weights it is the column's own array. */
  public double[] weighted(double[] scale) {
    boolean plain = positions == null && Column.dense("", scale).isConstant() && scale[0] == 1;
    return plain ? values : scaled(scale);
  }

  /** Moves row i to {@code target[i]} of {@code count} rows, and drops it if that is negative. */
  public Column moved(int[] target, int count) {
    int stored = 0;
    int[] rows = new int[Math.min(count, values.length)];
    double[] entries = new double[rows.length];
    for (int k = 0; k < values.length; k++) {
      if (target[position(k)] >= 0) {
        rows[stored] = target[position(k)];
        entries[stored++] = values[k];
      }
    }
    Column out =
        new Column(name, count, Arrays.copyOf(rows, stored), Arrays.copyOf(entries, stored));
    return positions == null ? dense(name, out.scaled(Vectors.filled(count, 1))) : out;
  }

  /** Zeros under the same name, which hold its place and get no coefficient. */
  public Column emptied() {
    return new Column(name, length, new int[0], new double[0]);
  }

  /** Whether every entry is the same nonzero number. */
  public boolean isConstant() {
    if (values.length != length) {
      return false;
    }
    for (double value : values) {
      if (value != values[0] || value == 0) {
        return false;
      }
    }
    return true;
  }

  /** Whether the first few hundred entries all differ, as they seldom do in a discrete column. */
  public boolean looksContinuous() {
    if (positions != null || length < 2 * PROBED) {
      return false;
    }
    double[] probe = Arrays.copyOf(values, PROBED);
    Arrays.sort(probe);
    for (int k = 1; k < PROBED; k++) {
      if (probe[k] == probe[k - 1]) {
        return false;
      }
    }
    return true;
  }

  /** Whether the column is mostly zeros, or takes no more than one value besides zero. */
  public boolean isDummyLike() {
    return 2L * values.length <= length || isIndicator();
  }

  /** Whether the column takes no more than one value besides zero. */
  public boolean isIndicator() {
    double level = Arrays.stream(values).filter(value -> value != 0).findFirst().orElse(0);
    for (double value : values) {
      // One test, as a branch on the value itself could not be predicted.
      if (Math.min(Math.abs(value), Math.abs(value - level)) != 0) {
        return false;
      }
    }
    return true;
  }
}
