package econboot.linalg;

import econboot.run.Workers;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;

/**
 * A dense matrix whose sides are counts of variables, not of observations. It is stored by rows so
 * that large products run on the {@link Kernel}. Operations return new matrices.
 */
public final class Matrix {
  private static final int ROWS_PER_TASK = 96;
  private static final int KERNEL_WIDTH = 8;

  private final double[][] rows;
  private final int width;

  /** A matrix of zeros. */
  public Matrix(int height, int width) {
    this.rows = new double[height][];
    this.width = width;
    // Row by row: the JIT compiles this inline, unlike a two-dimensional allocation.
    for (int r = 0; r < height; r++) {
      rows[r] = new double[width];
    }
  }

  /** Wraps rows without copying; entries past {@code width} are padding. */
  public Matrix(double[][] rows, int width) {
    this.rows = rows;
    this.width = width;
  }

  /** The identity. */
  public static Matrix identity(int size) {
    Matrix out = new Matrix(size, size);
    for (int r = 0; r < size; r++) {
      out.rows[r][r] = 1;
    }
    return out;
  }

  /** A vector as a matrix of one column. */
  public static Matrix columnOf(double[] values) {
    return new Matrix(new double[][] {values}, values.length).transpose();
  }

  /** The number of rows. */
  public int height() {
    return rows.length;
  }

  /** The number of columns. */
  public int width() {
    return width;
  }

  /** One entry. */
  public double get(int row, int column) {
    return rows[row][column];
  }

  /** Sets one entry. */
  public void set(int row, int column, double value) {
    rows[row][column] = value;
  }

  /** One row, not copied. */
  public double[] row(int row) {
    return rows[row];
  }

  /** All rows, not copied. */
  public double[][] rows() {
    return rows;
  }

  /** A copy of one column. */
  public double[] column(int column) {
    return Lanes.lane(rows, column);
  }

  /** A copy of the block with this corner and size. */
  public Matrix block(int row, int column, int height, int blockWidth) {
    double[][] out = new double[height][];
    for (int r = 0; r < height; r++) {
      out[r] = Arrays.copyOfRange(rows[row + r], column, column + blockWidth);
    }
    return new Matrix(out, blockWidth);
  }

  /** Overwrites the block with this corner. */
  public void setBlock(int row, int column, Matrix block) {
    for (int r = 0; r < block.height(); r++) {
      System.arraycopy(block.rows[r], 0, rows[row + r], column, block.width);
    }
  }

  /** Copies the lower triangle over the upper one, in place. */
  public Matrix mirrorLower() {
    for (int r = 0; r < width; r++) {
      for (int c = 0; c < r; c++) {
        rows[c][r] = rows[r][c];
      }
    }
    return this;
  }

  /** A'. */
  public Matrix transpose() {
    Matrix out = new Matrix(width, height());
    for (int r = 0; r < height(); r++) {
      for (int c = 0; c < width; c++) {
        out.rows[c][r] = rows[r][c];
      }
    }
    return out;
  }

  /** A + factor B. */
  public Matrix plus(double factor, Matrix other) {
    Matrix out = new Matrix(height(), width);
    for (int r = 0; r < height(); r++) {
      double[] sum = out.rows[r];
      double[] own = rows[r];
      double[] added = other.rows[r];
      for (int c = 0; c < width; c++) {
        sum[c] = own[c] + factor * added[c];
      }
    }
    return out;
  }

  /** A + B. */
  public Matrix plus(Matrix other) {
    return plus(1, other);
  }

  /** A - B. */
  public Matrix minus(Matrix other) {
    return plus(-1, other);
  }

  /** factor A. */
  public Matrix scaled(double factor) {
    return new Matrix(height(), width).plus(factor, this);
  }

  /** A v. */
  public double[] times(double[] vector) {
    double[] out = new double[height()];
    for (int r = 0; r < out.length; r++) {
      out[r] = Vectors.dot(vector, rows[r]);
    }
    return out;
  }

  /** A B. */
  public Matrix times(Matrix other) {
    return product(height(), false, other);
  }

  /** A'v. */
  public double[] transposeTimes(double[] vector) {
    double[] out = new double[width];
    for (int r = 0; r < height(); r++) {
      Lanes.addScaled(out, vector[r], rows[r], width);
    }
    return out;
  }

  /** A'B. */
  public Matrix transposeTimes(Matrix other) {
    return product(width, true, other);
  }

  /** A S A'. */
  public Matrix sandwich(Matrix filling) {
    return times(times(filling.transpose()).transpose());
  }

  /** A copy of the diagonal. */
  public double[] diagonal() {
    double[] out = new double[width];
    Arrays.setAll(out, k -> rows[k][k]);
    return out;
  }

  /** The sum of the diagonal. */
  public double trace() {
    double sum = 0;
    for (double entry : diagonal()) {
      sum += entry;
    }
    return sum;
  }

  /** v'A v. */
  public double quadraticForm(double[] vector) {
    return Vectors.dot(vector, times(vector));
  }

  /** The solution x of A x = b; not finite if A is singular. */
  public double[] solve(double[] right) {
    return width == 1 ? new double[] {right[0] / rows[0][0]} : solve(columnOf(right)).column(0);
  }

  /** The solution X of A X = B; not finite if A is singular. */
  public Matrix solve(Matrix right) {
    if (width <= 1) {
      return width == 0 ? right : right.scaled(1 / rows[0][0]);
    }
    DMatrixRMaj solution = new DMatrixRMaj(width, right.width);
    if (!CommonOps_DDRM.solve(toEjml(), right.toEjml(), solution)) {
      solution.fill(Double.NaN);
    }
    return new Matrix(solution.get2DData(), right.width);
  }

  /** The least-squares coefficients of the rows for a vector. */
  public double[] regress(double[] outcome) {
    return height() == 0 ? new double[0] : times(transpose()).solve(times(outcome));
  }

  /** The inverse; not finite if A is singular. */
  public Matrix inverse() {
    return solve(identity(width));
  }

  /** Whether no entry is infinite or NaN. */
  public boolean isFinite() {
    for (double[] row : rows) {
      for (int c = 0; c < width; c++) {
        if (!Double.isFinite(row[c])) {
          return false;
        }
      }
    }
    return true;
  }

  DMatrixRMaj toEjml() {
    DMatrixRMaj out = new DMatrixRMaj(height(), width);
    for (int r = 0; r < height(); r++) {
      System.arraycopy(rows[r], 0, out.data, r * width, width);
    }
    return out;
  }

  /** Both routes add the terms of an entry in the same order, so they agree to the last bit. */
  private Matrix product(int height, boolean transposed, Matrix other) {
    Matrix out = new Matrix(height, other.width);
    if (other.width < KERNEL_WIDTH && height < ROWS_PER_TASK) {
      for (int r = 0; r < height; r++) {
        for (int t = 0; t < other.height(); t++) {
          Lanes.addScaled(
              out.rows[r], transposed ? rows[t][r] : rows[r][t], other.rows[t], other.width);
        }
      }
      return out;
    }
    Workers.forEachRange(
        height,
        ROWS_PER_TASK,
        (from, to) -> {
          Factor left =
              transposed
                  ? Factor.columns(rows, from)
                  : Factor.rows(Arrays.copyOfRange(rows, from, to), 0);
          Kernel.addProduct(
              Arrays.copyOfRange(out.rows, from, to), left, other.rows, 0, other.width);
        });
    return out;
  }
}
