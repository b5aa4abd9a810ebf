package econboot.data;

/** A matrix that hands over the nonzeros of any row, in ascending order of their columns. */
public interface RowSource {
  /** The number of columns. */
  int width();

  /** Visits a row's entries. */
  void forEachEntry(int row, Entry visitor);

  /** A matrix of this width with these rows. */
  static RowSource of(int width, Rows rows) {
    return new RowSource() {
      @Override
      public int width() {
        return width;
      }

      @Override
      public void forEachEntry(int row, Entry visitor) {
        rows.visit(row, visitor);
      }
    };
  }

  /** These columns followed by others. */
  default RowSource beside(RowSource other) {
    int offset = width();
    return of(
        offset + other.width(),
        (row, visitor) -> {
          forEachEntry(row, visitor);
          other.forEachEntry(row, (column, value) -> visitor.visit(offset + column, value));
        });
  }

  /** Takes an entry of a row. */
  @FunctionalInterface
  interface Entry {
    void visit(int column, double value);
  }

  /** Hands over the entries of a row. */
  @FunctionalInterface
  interface Rows {
    void visit(int row, Entry visitor);
  }
}
