package econboot.data;

import econboot.run.SplitMix;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Rows that agree in some columns, numbered in order of first appearance. Rows are compared by a
 * 64-bit hash; two of c distinct rows collide with probability c^2 / 2^65.
 */
public record Cells(long[] hashes, int[] cellOf, int[] firstRows) {

  /** The distinct rows of some columns, or nothing if there are more than {@code limit}. */
  public static Optional<Cells> of(List<Column> columns, int rows, int limit) {
    return of(Effects.NONE, columns, rows, limit);
  }

  /** The same for fixed effects together with columns. */
  public static Optional<Cells> of(Effects effects, List<Column> columns, int rows, int limit) {
    long[] hashes = new long[rows];
    List<EffectTerm> terms = effects.terms();
    for (int f = 0; f < terms.size(); f++) {
      long key = SplitMix.word(1, f);
      int[] levelOf = terms.get(f).factor().levelOf();
      for (int i = 0; i < rows; i++) {
        hashes[i] += SplitMix.word(key, levelOf[i]);
      }
      if (terms.get(f).isSlope()) {
        addHashes(hashes, Column.dense("slope", terms.get(f).values()), -1 - f);
      }
    }
    for (int c = 0; c < columns.size(); c++) {
      addHashes(hashes, columns.get(c), c);
    }
    return number(hashes, limit);
  }

  /** These cells split by one more column, whose {@code salt} no earlier column had. */
  public Optional<Cells> splitBy(Column column, int salt, int limit) {
    long[] finer = hashes.clone();
    addHashes(finer, column, salt);
    return number(finer, limit);
  }

  /** The number of cells. */
  public int count() {
    return firstRows.length;
  }

  /** Columns that are constant within cells, with one row for each cell. */
  public List<Column> collapse(List<Column> columns) {
    int[] target = new int[cellOf.length];
    Arrays.fill(target, -1);
    for (int cell = 0; cell < count(); cell++) {
      target[firstRows[cell]] = cell;
    }
    List<Column> out = new ArrayList<>();
    for (Column column : columns) {
      out.add(column.moved(target, count()));
    }
    return out;
  }

  private static void addHashes(long[] hashes, Column column, int salt) {
    long key = SplitMix.word(0, salt);
    double[] values = column.values();
    double last = 0;
    long hash = 0;
    for (int k = 0; k < values.length; k++) {
      if (values[k] != last) {
        last = values[k];
        hash = last == 0 ? 0 : SplitMix.word(key ^ Double.doubleToRawLongBits(last), 0);
      }
      hashes[column.position(k)] += hash;
    }
  }

  private static Optional<Cells> number(long[] hashes, int limit) {
    int mask = 4 * Integer.highestOneBit(Math.max(1, limit)) - 1;
    int[] slots = new int[mask + 1];
    int[] cellOf = new int[hashes.length];
    int[] firstRows = new int[limit];
    int count = 0;
    for (int i = 0; i < hashes.length; i++) {
      int slot = (int) hashes[i] & mask;
      while (slots[slot] != 0 && hashes[firstRows[slots[slot] - 1]] != hashes[i]) {
        slot = (slot + 1) & mask;
      }
      if (slots[slot] == 0) {
        if (count == limit) {
          return Optional.empty();
        }
        firstRows[count++] = i;
        slots[slot] = count;
      }
      cellOf[i] = slots[slot] - 1;
    }
    return Optional.of(new Cells(hashes, cellOf, Arrays.copyOf(firstRows, count)));
  }
}
