package econboot.data;

import econboot.linalg.Vectors;
import econboot.run.SplitMix;
import java.util.ArrayList;
import java.util.List;

/**
 * Three numbers that identify a block of data. A hash would change when a logarithm rounds
 * differently on another machine; these are compared within a tolerance instead. Stored records
 * hold them, so the formula must never change.
 */
public final class Fingerprint {
  /** The weights of so many rows stay in the cache. */
  private static final int STRETCH = 2048;

  private Fingerprint() {}

  /**
   * Two sums of the entries, each column scaled to length one, under fixed pseudo-random weights
   * for rows and columns; then a weighted sum of the columns' log lengths.
   */
  public static double[] of(List<Column> columns) {
    return ofEach(List.of(columns))[0];
  }

  /** That of each row's code. */
  public static double[] of(int[] codes) {
    return ofBlocks(List.of(List.of(new Codes(codes, 0))), codes.length)[0];
  }

  /** That of each term's levels, counted from 1, and of its variable if it has one. */
  static double[] ofTerms(List<EffectTerm> terms) {
    List<Entries> columns = new ArrayList<>();
    for (EffectTerm term : terms) {
      columns.add(new Codes(term.factor().levelOf(), 1));
      if (term.isSlope()) {
        columns.add(new Numbers(Column.dense("slope", term.values())));
      }
    }
    return ofBlocks(List.of(columns), terms.get(0).factor().levelOf().length)[0];
  }

  /** The same for several blocks on the same rows, whose weights are then made once. */
  public static double[][] ofEach(List<List<Column>> blocks) {
    List<List<Entries>> entries = new ArrayList<>();
    int rows = 0;
    for (List<Column> block : blocks) {
      List<Entries> own = new ArrayList<>();
      for (Column column : block) {
        own.add(new Numbers(column));
        rows = column.length();
      }
      entries.add(own);
    }
    return ofBlocks(entries, rows);
  }

  private static double[][] ofBlocks(List<List<Entries>> blocks, int rows) {
    double[][] weights = new double[2][Math.min(rows, STRETCH)];
    for (int first = 0; first < rows; first += STRETCH) {
      int end = Math.min(rows, first + STRETCH);
      for (int i = first; i < end; i++) {
        weights[0][i - first] = weight(3L * i);
        weights[1][i - first] = weight(3L * i + 1);
      }
      for (List<Entries> block : blocks) {
        for (Entries column : block) {
          column.add(weights, first, end);
        }
      }
    }
    double[][] out = new double[blocks.size()][3];
    for (int b = 0; b < out.length; b++) {
      for (int c = 0; c < blocks.get(b).size(); c++) {
        Entries own = blocks.get(b).get(c);
        double length = own.length();
        if (length > 0) {
          double factor = 1.5 + weight(3L * c + 2);
          out[b][0] += factor * own.sums[0] / length;
          out[b][1] += factor * own.sums[1] / length;
          out[b][2] += factor * StrictMath.log(length);
        }
      }
    }
    return out;
  }

  private static double weight(long index) {
    return (SplitMix.word(0, index) >> 11) * 0x1p-53;
  }

  /** A column whose two sums are taken a stretch of rows at a time. */
  private abstract static class Entries {
    final double[] sums = new double[2];

    abstract void add(double[][] weights, int first, int end);

    /** To be asked for after the last stretch. */
    abstract double length();
  }

  private static final class Numbers extends Entries {
    private final Column column;
    private int next;

    Numbers(Column column) {
      this.column = column;
    }

    @Override
    void add(double[][] weights, int first, int end) {
      double[] values = column.values();
      double[] firstWeights = weights[0];
      double[] secondWeights = weights[1];
      double one = 0;
      double other = 0;
      int k = next;
      if (column.positions() == null) {
        for (; k < end; k++) {
          one += values[k] * firstWeights[k - first];
          other += values[k] * secondWeights[k - first];
        }
      }
      for (; k < values.length && column.position(k) < end; k++) {
        one += values[k] * firstWeights[column.position(k) - first];
        other += values[k] * secondWeights[column.position(k) - first];
      }
      sums[0] += one;
      sums[1] += other;
      next = k;
    }

    @Override
    double length() {
      return Vectors.norm(column.values());
    }
  }

  private static final class Codes extends Entries {
    private final int[] codes;
    private final double origin;
    private double squares;

    Codes(int[] codes, int origin) {
      this.codes = codes;
      this.origin = origin;
    }

    @Override
    void add(double[][] weights, int first, int end) {
      double one = 0;
      double other = 0;
      double own = 0;
      for (int i = first; i < end; i++) {
        double value = codes[i] + origin;
        one += value * weights[0][i - first];
        other += value * weights[1][i - first];
        own += value * value;
      }
      sums[0] += one;
      sums[1] += other;
      squares += own;
    }

    @Override
    double length() {
      return Math.sqrt(squares);
    }
  }
}
