package econboot.linalg;

import econboot.run.Workers;
import java.util.Arrays;

/**
 * A rank-revealing orthonormal basis of dense columns, taken in order. Panels of columns are
 * projected off the basis so far in one product; a column that shrinks much in the process is
 * projected again, which keeps the basis orthonormal to rounding however ill-conditioned the
 * columns are.
 */
public final class GramSchmidt {
  private static final int PANEL = 12;
  private static final int ROWS_PER_TASK = 2048;

  /** A projection that leaves this share of a length loses at most two digits of orthogonality. */
  private static final double SAFE_SHRINKAGE = 0.03;

  private final double[][] columns;
  private final double[] floors;
  private final double[][] basis;
  private final double[][] upper;
  private final int[] kept;
  private int rank;

  /** Overwrites the columns. One is kept if its remainder is longer than its floor. */
  public GramSchmidt(double[][] columns, double[] floors) {
    this.columns = columns;
    this.floors = floors;
    basis = new double[columns.length][];
    upper = new double[columns.length][];
    kept = new int[columns.length];

    for (int first = 0; first < columns.length; first += PANEL) {
      addPanel(first, Math.min(columns.length, first + PANEL));
    }
  }

  /** The columns of Q. */
  public double[][] basis() {
    return Arrays.copyOf(basis, rank);
  }

  /** The R of columns = Q R. */
  public Cholesky factor() {
    return new Cholesky(
        Arrays.copyOf(upper, rank), Arrays.copyOf(kept, rank), new double[columns.length]);
  }

  private void addPanel(int first, int end) {
    int before = rank;
    double[] lengths = lengths(first, end);
    if (before > 0) {
      double[] original = lengths;
      project(first, end, 0);
      lengths = lengths(first, end);
      if (shrankMuch(original, lengths)) {
        project(first, end, 0);
      }
    }
    for (int c = first; c < end; c++) {
      projectOne(c, before);
      double length = Vectors.norm(columns[c]);
      if (length < SAFE_SHRINKAGE * lengths[c - first]) {
        projectOne(c, 0);
        length = Vectors.norm(columns[c]);
      }
      if (length > floors[c] && rank < columns[c].length) {
        accept(c, length);
      }
    }
  }

  private double[] lengths(int first, int end) {
    double[] out = new double[end - first];
    for (int c = first; c < end; c++) {
      out[c - first] = Vectors.norm(columns[c]);
    }
    return out;
  }

  private static boolean shrankMuch(double[] before, double[] after) {
    for (int k = 0; k < before.length; k++) {
      // Stricter than within a panel, because the two losses multiply.
      if (after[k] < 10 * SAFE_SHRINKAGE * before[k]) {
        return true;
      }
    }
    return false;
  }

  private void project(int first, int end, int firstBasis) {
    double[][] panel = Arrays.copyOfRange(columns, first, end);
    double[][] against = Arrays.copyOfRange(basis, firstBasis, rank);
    Matrix shares = Dots.between(against, panel);
    Factor left = Factor.columns(shares.rows(), 0).negated();
    Workers.forEachRange(
        panel[0].length,
        ROWS_PER_TASK,
        (from, to) -> Kernel.addProduct(panel, left, against, from, to));
    for (int k = 0; k < against.length; k++) {
      for (int c = first; c < end; c++) {
        upper[firstBasis + k][c] += shares.get(k, c - first);
      }
    }
  }

  private void projectOne(int column, int firstBasis) {
    Workers.checkpoint();
    double[] vector = columns[column];
    for (int k = firstBasis; k < rank; k++) {
      double share = Vectors.dot(basis[k], vector);
      Lanes.addScaled(vector, -share, basis[k], vector.length);
      upper[k][column] += share;
    }
  }

  private void accept(int column, double length) {
    Lanes.scale(columns[column], 1 / length, columns[column], columns[column].length);
    basis[rank] = columns[column];
    upper[rank] = new double[columns.length];
    upper[rank][column] = length;
    kept[rank++] = column;
  }
}
