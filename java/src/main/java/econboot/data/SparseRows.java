package econboot.data;

import econboot.linalg.Lanes;
import econboot.linalg.SelectedInverse;
import econboot.linalg.SparseSymmetric;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.List;

/**
 * A sparse matrix S stored by rows, with the columns of each row in ascending order. The entries of
 * row i are from {@code start[i]} up to {@code start[i + 1]}.
 */
public record SparseRows(int width, int[] start, int[] index, double[] value) implements RowSource {
  /** The heap is checked after so many entries of a product, whose size is not known before. */
  private static final int CHECKED_ENTRIES = 1 << 20;

  /** The columns of some effects, then the columns, each row times its scale. */
  public static SparseRows of(Effects effects, List<Column> columns, double[] scale) {
    int[] start = new int[scale.length + 1];
    for (Column column : columns) {
      for (int k = 0; k < column.values().length; k++) {
        start[column.position(k) + 1] += column.values()[k] == 0 ? 0 : 1;
      }
    }
    for (EffectTerm slope : effects.slopes()) {
      for (int i = 0; i < scale.length; i++) {
        start[i + 1] += slope.values()[i] == 0 ? 0 : 1;
      }
    }
    for (int i = 0; i < scale.length; i++) {
      start[i + 1] += start[i] + effects.factors().size();
    }
    Heap.require(1.5 * start[scale.length], "the sparse columns");
    int[] index = new int[start[scale.length]];
    double[] value = new double[index.length];
    int[] next = start.clone();
    int width = 0;
    for (Grouping factor : effects.factors()) {
      for (int i = 0; i < scale.length; i++) {
        index[next[i]] = width + factor.levelOf()[i];
        value[next[i]++] = scale[i];
      }
      width += factor.levels();
    }
    for (EffectTerm slope : effects.slopes()) {
      for (int i = 0; i < scale.length; i++) {
        if (slope.values()[i] != 0) {
          index[next[i]] = width + slope.factor().levelOf()[i];
          value[next[i]++] = slope.values()[i] * scale[i];
        }
      }
      width += slope.factor().levels();
    }
    for (Column column : columns) {
      for (int k = 0; k < column.values().length; k++) {
        int row = column.position(k);
        if (column.values()[k] != 0) {
          index[next[row]] = width;
          value[next[row]++] = column.values()[k] * scale[row];
        }
      }
      width++;
    }
    return new SparseRows(width, start, index, value);
  }

  /** A copy of the first rows of a source. */
  public static SparseRows of(RowSource source, int rows) {
    Builder builder = new Builder();
    for (int i = 0; i < rows; i++) {
      source.forEachEntry(i, builder);
      builder.endRow();
    }
    return builder.build(source.width());
  }

  public int height() {
    return start.length - 1;
  }

  public int nonzeros() {
    return index.length;
  }

  /** How many products {@link #forEachPair} visits over all rows. */
  public double pairCount() {
    double count = 0;
    for (int i = 0; i < height(); i++) {
      count += (start[i + 1] - start[i]) * (start[i + 1] - start[i] + 1.0) / 2;
    }
    return count;
  }

  /** Row i times a vector. */
  public double dot(int row, double[] vector) {
    double sum = 0;
    for (int k = start[row]; k < start[row + 1]; k++) {
      sum += value[k] * vector[index[k]];
    }
    return sum;
  }

  /** Adds factor times row i to a vector. */
  public void addRow(double[] out, int row, double factor) {
    for (int k = start[row]; k < start[row + 1]; k++) {
      out[index[k]] += value[k] * factor;
    }
  }

  /** S v. */
  public double[] times(double[] vector) {
    double[] out = new double[height()];
    for (int i = 0; i < out.length; i++) {
      out[i] = dot(i, vector);
    }
    return out;
  }

  /** S'v. */
  public double[] transposeTimes(double[] vector) {
    double[] out = new double[width];
    for (int i = 0; i < vector.length; i++) {
      addRow(out, i, vector[i]);
    }
    return out;
  }

  @Override
  public void forEachEntry(int row, Entry visitor) {
    for (int k = start[row]; k < start[row + 1]; k++) {
      visitor.visit(index[k], value[k]);
    }
  }

  /** out[c] += S(row, c) lanesOfRow, for every column c. */
  public void scatter(double[][] out, int row, double[] lanesOfRow, int lanes) {
    for (int k = start[row]; k < start[row + 1]; k++) {
      Lanes.addScaled(out[index[k]], value[k], lanesOfRow, lanes);
    }
  }

  /** out += the sum over columns c of S(row, c) source[c]. */
  public void gather(double[] out, int row, double[][] source, int lanes) {
    for (int k = start[row]; k < start[row + 1]; k++) {
      Lanes.addScaled(out, value[k], source[index[k]], lanes);
    }
  }

  /** S' diag(weights) S, with an entry wherever two columns share a row. */
  public SparseSymmetric gram(double[] weights) {
    Grouping.Members byColumn = Grouping.Members.of(index, width);
    int[] rowOf = new int[index.length];
    for (int i = 0; i < height(); i++) {
      Arrays.fill(rowOf, start[i], start[i + 1], i);
    }
    SparseSymmetric out =
        new SparseSymmetric(new double[width], new int[width][], new double[width][]);
    double[] sums = new double[width];
    int[] met = new int[width];
    int[] partners = new int[width];
    double stored = 0;
    for (int a = 0; a < width; a++) {
      Workers.checkpoint();
      int count = 0;
      for (int t = byColumn.start()[a]; t < byColumn.start()[a + 1]; t++) {
        int own = byColumn.rows()[t];
        double weighted = weights[rowOf[own]] * value[own];
        out.diagonal()[a] += weighted * value[own];
        for (int k = own + 1; k < start[rowOf[own] + 1]; k++) {
          if (met[index[k]] != a + 1) {
            met[index[k]] = a + 1;
            partners[count++] = index[k];
            sums[index[k]] = 0;
          }
          sums[index[k]] += weighted * value[k];
        }
      }
      out.partners()[a] = Arrays.copyOf(partners, count);
      out.values()[a] = Vectors.select(sums, out.partners()[a]);
      stored += count;
      if (stored > CHECKED_ENTRIES) {
        Heap.require(2 * stored, "the products of " + width + " sparse columns");
        stored = 0;
      }
    }
    return out;
  }

  /** Row i's quadratic form in the inverse of S'S. */
  public double quadraticForm(int row, SelectedInverse inverse) {
    double sum = 0;
    for (int k = start[row]; k < start[row + 1]; k++) {
      double half = value[k] * inverse.get(index[k], index[k]);
      for (int j = start[row]; j < k; j++) {
        half += 2 * value[j] * inverse.get(index[k], index[j]);
      }
      sum += value[k] * half;
    }
    return sum;
  }

  /** Visits the products of a row's entries in columns a and b, for b up to a. */
  public void forEachPair(int row, Pair visitor) {
    for (int k = start[row]; k < start[row + 1]; k++) {
      for (int j = start[row]; j <= k; j++) {
        visitor.visit(index[k], index[j], value[k] * value[j]);
      }
    }
  }

  /** Collects a matrix row by row. */
  public static final class Builder implements Entry {
    private int[] start = new int[16];
    private int[] index = new int[16];
    private double[] value = new double[16];
    private int rows;
    private int entries;

    /** Adds an entry to the current row, after its others. */
    @Override
    public void visit(int column, double entry) {
      if (entries == index.length) {
        Heap.require(3.0 * entries, "the rows of the controls and instruments");
        index = Arrays.copyOf(index, 2 * entries);
        value = Arrays.copyOf(value, 2 * entries);
      }
      index[entries] = column;
      value[entries++] = entry;
    }

    /** Starts the next row. */
    public void endRow() {
      if (++rows == start.length) {
        start = Arrays.copyOf(start, 2 * rows);
      }
      start[rows] = entries;
    }

    /** The rows so far. */
    public SparseRows build(int width) {
      return new SparseRows(
          width,
          Arrays.copyOf(start, rows + 1),
          Arrays.copyOf(index, entries),
          Arrays.copyOf(value, entries));
    }
  }

  /** Takes the product of two entries of a row. */
  @FunctionalInterface
  public interface Pair {
    void visit(int a, int b, double product);
  }
}
