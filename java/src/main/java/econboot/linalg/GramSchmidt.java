package econboot.linalg;

import econboot.run.Workers;
import java.util.Arrays;

/**
 * A rank-revealing orthonormal basis of dense columns, taken in order. Panels of columns are
 * projected off the basis so far in one product; a column that shrinks much in the process is
 * projected again, which keeps the basis orthonormal to rounding however ill-conditioned the
 * columns are. Many well-conditioned columns take one step instead, by the factor of their
 * products, which runs on the kernel throughout.
 */
public final class GramSchmidt {
  private static final int PANEL = 12;
  private static final int ROWS_PER_TASK = 2048;

  /** A projection that leaves this share of a length loses at most two digits of orthogonality. */
  private static final double SAFE_SHRINKAGE = 0.03;

  private static final int MANY_COLUMNS = 24;
  private static final int PARTS = 8;
  private static final int ROWS_PER_PASS = 512;

  /** One step loses this factor of orthogonality: the sum of the columns' variance inflations. */
  private static final double MOST_INFLATION = 3000;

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
    if (columns.length >= MANY_COLUMNS && columns[0].length >= 4 * columns.length && addAll()) {
      return;
    }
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

  /** False, with nothing changed, if the columns are too close to dependent for it. */
  private boolean addAll() {
    Matrix products = products();
    Cholesky factor = Cholesky.of(products);
    if (!factor.isFullRank()) {
      return false;
    }
    Matrix inverse = factor.whitener();
    double inflation = 0;
    for (int c = 0; c < columns.length; c++) {
      double[] dual = inverse.column(c);
      inflation += products.get(c, c) * Vectors.dot(dual, dual);
      if (!(inflation < MOST_INFLATION && inverse.get(c, c) * floors[c] < 0.5)) {
        return false;
      }
    }
    subtractEarlier(inverse);
    for (; rank < columns.length; rank++) {
      basis[rank] = columns[rank];
      kept[rank] = rank;
      upper[rank] = new double[columns.length];
      double[] coordinates = factor.coordinates(rank);
      for (int k = 0; k <= rank; k++) {
        upper[k][rank] = coordinates[k];
      }
    }
    Workers.forEachRange(
        rank,
        PANEL,
        (from, to) -> {
          for (int c = from; c < to; c++) {
            Lanes.scale(columns[c], inverse.get(c, c), columns[c], columns[c].length);
          }
        });
    return true;
  }

  /** The parts have fixed bounds, so threads do not change the sum. */
  private Matrix products() {
    int rows = columns[0].length;
    int size = columns.length;
    Matrix[] parts = new Matrix[rows / size < 100 ? 2 : PARTS];
    Workers.forEach(
        parts.length,
        part -> {
          int from = (int) ((long) rows * part / parts.length);
          int to = (int) (rows * (part + 1L) / parts.length);
          parts[part] = Dots.lowerByKernel(columns, Vectors.filled(to - from, 1), from);
        });
    Matrix total = parts[0];
    for (int part = 1; part < parts.length; part++) {
      total = total.plus(parts[part]);
    }
    return total.mirrorLower();
  }

  /** In place, and so from the last column back: each needs the earlier ones as they were. */
  private void subtractEarlier(Matrix inverse) {
    double[][] shares = new double[columns.length][];
    Arrays.setAll(shares, c -> Vectors.scaled(inverse.row(c), 1 / inverse.get(c, c)));
    Workers.forEachRange(
        columns[0].length,
        ROWS_PER_PASS,
        (from, to) -> {
          for (int first = (columns.length - 1) / 3 * 3; first >= 0; first -= 3) {
            int end = Math.min(columns.length, first + 3);
            for (int c = end - 1; c > first; c--) {
              Kernel.addProduct(
                  new double[][] {columns[c]},
                  Factor.rows(new double[][] {shares[c]}, first),
                  Arrays.copyOfRange(columns, first, c),
                  from,
                  to);
            }
            Kernel.addProduct(
                Arrays.copyOfRange(columns, first, end),
                Factor.rows(Arrays.copyOfRange(shares, first, end), 0),
                Arrays.copyOf(columns, first),
                from,
                to);
          }
        });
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
