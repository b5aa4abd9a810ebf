package econboot.leaveout;

import econboot.data.RowSource;
import java.util.Arrays;

/** The columns in which some rows have entries, for one set of rows after another. */
final class LocalColumns implements RowSource.Entry {
  private final RowSource source;
  private final int[] position;
  private final int[] found;
  private int count;

  LocalColumns(RowSource source) {
    this.source = source;
    position = new int[source.width()];
    found = new int[source.width()];
  }

  /** Those of these rows, in ascending order. */
  int[] of(int[] rows) {
    count = 0;
    for (int row : rows) {
      source.forEachEntry(row, this);
    }
    Arrays.sort(found, 0, count);
    for (int k = 0; k < count; k++) {
      position[found[k]] = k;
    }
    return Arrays.copyOf(found, count);
  }

  /** Where a column is among the last ones found. */
  int position(int column) {
    return position[column];
  }

  @Override
  public void visit(int column, double value) {
    if (position[column] >= count || found[position[column]] != column) {
      position[column] = count;
      found[count++] = column;
    }
  }
}
