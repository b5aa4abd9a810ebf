package econboot.iv.model;

import econboot.data.Cells;
import econboot.data.Column;
import java.util.BitSet;
import java.util.List;

/** Recognises instruments that stand for groups, however they were given or coded. */
public final class FactorDummies {
  private FactorDummies() {}

  /** Whether the columns are dummies that exclude each other, or other contrasts of one factor. */
  public static boolean areAll(List<Column> instruments, int rows) {
    if (!instruments.stream().allMatch(Column::isIndicator)) {
      return Cells.of(instruments, rows, instruments.size() + 1).isPresent();
    }
    BitSet taken = new BitSet(rows);
    for (Column column : instruments) {
      for (int k = 0; k < column.values().length; k++) {
        if (column.values()[k] != 0) {
          if (taken.get(column.position(k))) {
            return false;
          }
          taken.set(column.position(k));
        }
      }
    }
    return true;
  }
}
