package econboot.iv.model;

import econboot.data.Cells;
import econboot.data.Column;
import java.util.BitSet;
import java.util.List;

/** Recognises instruments that stand for groups, however they were given or coded. */
public final class FactorDummies {
  private FactorDummies() {}

  /** Whether the columns are one factor under any contrasts, or hold dummies beside others. */
  public static boolean areAmong(List<Column> instruments, int rows) {
    for (int c = 1; c < instruments.size(); c++) {
      if (areExclusive(instruments.get(c - 1), instruments.get(c))) {
        return true;
      }
    }
    return Cells.of(instruments, rows, instruments.size() + 1).isPresent();
  }

  private static boolean areExclusive(Column first, Column second) {
    if (!first.isIndicator() || !second.isIndicator()) {
      return false;
    }
    BitSet one = marked(first);
    BitSet other = marked(second);
    return !one.isEmpty() && !other.isEmpty() && !one.intersects(other);
  }

  private static BitSet marked(Column column) {
    BitSet rows = new BitSet(column.length());
    for (int k = 0; k < column.values().length; k++) {
      rows.set(column.position(k), column.values()[k] != 0);
    }
    return rows;
  }
}
