package econboot.linalg;

import econboot.run.Workers;
import java.util.Arrays;
import java.util.function.ObjIntConsumer;

/**
 * A = R'R for a positive semidefinite A, taking the columns in order and skipping each that the
 * earlier ones explain, as lm does. EJML has no such factorisation. Blocked, on the kernel.
 */
public final class Cholesky {
  private static final int BLOCK = 48;
  private static final int COLUMNS_PER_TASK = 512;
  private static final double RELATIVE_FLOOR = 1e-12;

  private final double[][] upper;
  private final int[] kept;
  private final double[] pivots;

  /** Wraps the rows of an upper triangular R, where row k has its pivot in column kept[k]. */
  Cholesky(double[][] upper, int[] kept, double[] pivots) {
    this.upper = upper;
    this.kept = kept;
    this.pivots = pivots;
  }

  /** Factorises a copy, skipping pivots that rounding could have made. */
  public static Cholesky of(Matrix a) {
    double[] floors = new double[a.width()];
    for (int k = 0; k < floors.length; k++) {
      floors[k] = RELATIVE_FLOOR * Math.abs(a.get(k, k));
    }
    return inPlace(a.block(0, 0, a.width(), a.width()), floors);
  }

  /** Overwrites A, skipping each column whose squared pivot is not above its floor. */
  public static Cholesky inPlace(Matrix a, double[] floors) {
    int size = a.width();
    double[][] upper = new double[size][];
    int[] kept = new int[size];
    double[] pivots = new double[size];
    int rank = 0;
    for (int first = 0; first < size; first += BLOCK) {
      int end = Math.min(size, first + BLOCK);
      int before = rank;
      eliminate(a, first, end, Arrays.copyOf(upper, rank));
      for (int k = first; k < end; k++) {
        double[] row = a.row(k);
        for (int t = before; t < rank; t++) {
          Lanes.addScaled(row, -upper[t][k], upper[t], size);
        }
        pivots[k] = row[k];
        if (row[k] > floors[k]) {
          Arrays.fill(row, 0, k, 0);
          Lanes.scale(row, 1 / Math.sqrt(row[k]), row, size);
          upper[rank] = row;
          kept[rank++] = k;
        }
      }
    }
    return new Cholesky(Arrays.copyOf(upper, rank), Arrays.copyOf(kept, rank), pivots);
  }

  private static void eliminate(Matrix a, int first, int end, double[][] done) {
    if (done.length == 0) {
      return;
    }
    double[][] block = Arrays.copyOfRange(a.rows(), first, end);
    Factor left = Factor.columns(done, first).negated();
    Workers.forEachRange(
        a.width() - first,
        COLUMNS_PER_TASK,
        (from, to) -> Kernel.addProduct(block, left, done, first + from, first + to));
  }

  /** The number of columns kept. */
  public int rank() {
    return kept.length;
  }

  /** Whether every column was kept. */
  public boolean isFullRank() {
    return kept.length == pivots.length;
  }

  /** The solution c of R'c = b over the kept columns, so that c'c is b'inverse(A) b. */
  public double[] whiten(double[] right) {
    double[] rest = right.clone();
    double[] out = new double[rank()];
    for (int k = 0; k < out.length; k++) {
      out[k] = rest[kept[k]] / upper[k][kept[k]];
      Lanes.addScaled(rest, -out[k], upper[k], rest.length);
    }
    return out;
  }

  /** A solution x of A x = b, for b in the range of A; it is zero in the skipped columns. */
  public double[] solve(double[] right) {
    double[] white = whiten(right);
    double[] out = new double[pivots.length];
    for (int k = rank() - 1; k >= 0; k--) {
      out[kept[k]] = (white[k] - Vectors.dot(out, upper[k])) / upper[k][kept[k]];
    }
    return out;
  }

  /** b'inverse(A) b; NaN if A is singular. */
  public double inverseForm(double[] right) {
    double[] white = whiten(right);
    return isFullRank() ? Vectors.dot(white, white) : Double.NaN;
  }

  /** The lower triangular L, rank by size, with L A L' = I and zeros in skipped columns. */
  public Matrix whitener() {
    Matrix lower = new Matrix(rank(), pivots.length);
    for (int first = 0; first < rank(); first += BLOCK) {
      int end = Math.min(rank(), first + BLOCK);
      substitute(lower, first, end);
      for (int k = first; k < end; k++) {
        double[] row = lower.row(k);
        row[kept[k]] = 1;
        for (int t = first; t < k; t++) {
          Lanes.addScaled(row, -upper[t][kept[k]], lower.row(t), kept[t] + 1);
        }
        Lanes.scale(row, 1 / upper[k][kept[k]], row, kept[k] + 1);
      }
    }
    return lower;
  }

  /**
   * Passes on each row of the inverse over the kept columns, which is right from its diagonal on.
   */
  void forEachInverseRow(ObjIntConsumer<double[]> action) {
    double[][] lower = whitener().rows();
    int size = pivots.length;
    Workers.forEachRange(
        size,
        BLOCK,
        (first, end) -> {
          double[][] block = new double[end - first][size];
          for (int from = first; from < size; from += COLUMNS_PER_TASK) {
            double[][] done = Arrays.copyOfRange(lower, firstReaching(from), lower.length);
            int to = Math.min(size, from + COLUMNS_PER_TASK);
            if (done.length > 0) {
              Kernel.addProduct(block, Factor.columns(done, first), done, from, to);
            }
          }
          for (int r = first; r < end; r++) {
            action.accept(block[r - first], r);
          }
        });
  }

  /** The rows of the whitener before this one are zero from that column on. */
  private int firstReaching(int column) {
    int found = Arrays.binarySearch(kept, column);
    return found < 0 ? -found - 1 : found;
  }

  private void substitute(Matrix lower, int first, int end) {
    if (first == 0) {
      return;
    }
    double[][] block = Arrays.copyOfRange(lower.rows(), first, end);
    double[][] left = new double[end - first][];
    Arrays.setAll(left, r -> coordinates(kept[first + r]));
    Workers.forEachRange(
        kept[first],
        COLUMNS_PER_TASK,
        (from, to) -> {
          int start = firstReaching(from);
          double[][] done = Arrays.copyOfRange(lower.rows(), start, first);
          Kernel.addProduct(block, Factor.rows(left, start).negated(), done, from, to);
        });
  }

  /** Column j of R. */
  public double[] coordinates(int column) {
    return Lanes.lane(upper, column);
  }

  /** What was left of a column's diagonal entry after the earlier columns. */
  public double pivot(int column) {
    return pivots[column];
  }

  /** For each column, whether it was kept. */
  public boolean[] keptColumns() {
    boolean[] out = new boolean[pivots.length];
    for (int column : kept) {
      out[column] = true;
    }
    return out;
  }
}
