package econboot.linalg;

/** V'V for a few columns V in each lane. */
public final class LaneGram {
  private final int columns;
  private final int lanes;
  private final double[][] triangle;

  /** Starts the sums. */
  public LaneGram(int columns, int lanes) {
    this.columns = columns;
    this.lanes = lanes;
    triangle = Lanes.allocate(columns * (columns + 1) / 2, lanes);
  }

  /** The products of columns that are held whole. */
  public static LaneGram of(double[][][] columns, int lanes) {
    LaneGram gram = new LaneGram(columns.length, lanes);
    gram.add(columns);
    return gram;
  }

  /** One lane of a lower triangle, stored by rows, as a symmetric matrix. */
  public static Matrix unpack(double[][] triangle, int size, int lane) {
    Matrix out = new Matrix(size, size);
    int at = 0;
    for (int a = 0; a < size; a++) {
      for (int b = 0; b <= a; b++) {
        out.set(a, b, triangle[at++][lane]);
      }
    }
    return out.mirrorLower();
  }

  /** Takes some rows of each column. */
  public void add(double[][][] tiles) {
    int at = 0;
    for (int a = 0; a < columns; a++) {
      for (int b = 0; b <= a; b++) {
        Lanes.addDots(triangle[at++], tiles[a], tiles[b], lanes);
      }
    }
  }

  /** One lane's matrix. */
  public Matrix lane(int lane) {
    return unpack(triangle, columns, lane);
  }
}
