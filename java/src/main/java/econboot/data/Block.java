package econboot.data;

import econboot.run.Refusal;
import java.util.Arrays;
import java.util.List;

/** A block of columns as R sends it; see R/model-block.R for the layout. */
public record Block(
    String[] names, double[][] dense, int[] denseAt, int[] row, int[] column, double[] value) {
  /** The most columns in one block, the same as in R/engine-limits.R. */
  public static final int MAX_COLUMNS = 20_000;

  /** Squares of entries must neither overflow nor vanish, nor must their squares in turn. */
  private static final double LARGEST = 1e60;

  /** Its columns in order, checked against the number of rows. */
  public List<Column> columns(int rows) {
    if (names.length > MAX_COLUMNS) {
      throw new Refusal(
          "A model may have at most " + MAX_COLUMNS + " columns of one kind.",
          "This one has " + names.length + ".");
    }
    Column[] columns = sparseColumns(rows);
    for (int k = 0; k < denseAt.length; k++) {
      columns[denseAt[k] - 1] = Column.dense(names[denseAt[k] - 1], dense[k]);
    }
    for (Column each : columns) {
      check(each, rows);
    }
    return Arrays.asList(columns);
  }

  /** Refuses a column of the wrong length, or with entries that arithmetic cannot carry. */
  public static void check(Column column, int rows) {
    if (column.length() != rows) {
      throw new Refusal(
          "Every variable must have " + rows + " rows.",
          "`" + column.name() + "` has " + column.length() + ".");
    }
    double largest = 0;
    for (double value : column.values()) {
      if (!(Math.abs(value) <= largest)) {
        largest = Double.isNaN(value) ? Double.POSITIVE_INFINITY : Math.abs(value);
      }
    }
    if (largest > LARGEST || (largest > 0 && largest < 1 / LARGEST)) {
      throw new Refusal(
          "A variable must be finite, and its largest value between 1e-60 and 1e60 in size.",
          "In `" + column.name() + "` that value is " + largest + ".",
          "Correct the variable or change its units.");
    }
  }

  private Column[] sparseColumns(int rows) {
    int[] counts = new int[names.length];
    for (int at : column) {
      counts[at - 1]++;
    }
    Column[] columns = new Column[names.length];
    for (int c = 0; c < columns.length; c++) {
      columns[c] = new Column(names[c], rows, new int[counts[c]], new double[counts[c]]);
    }
    for (int k = row.length - 1; k >= 0; k--) {
      int c = column[k] - 1;
      columns[c].positions()[--counts[c]] = row[k] - 1;
      columns[c].values()[counts[c]] = value[k];
    }
    return columns;
  }
}
