package econboot.leaveout;

import econboot.data.SparseRows;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.SparseCholesky;
import econboot.linalg.Vectors;
import econboot.projection.DenseProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.run.Heap;
import econboot.run.Lazy;
import econboot.run.Workers;

/**
 * The {@link ProjectionBlocks} of P = Q Q' for dense columns, as products on the kernel.
 *
 * <p>Leave-out tests with dense instruments gain 1.6 times.
 */
final class DenseBlocks implements ProjectionBlocks {
  /** The squares of P are held whole for at most so many rows. */
  private static final int FEW_ROWS = 1500;

  private final BlockDiagonal shape;
  private final DenseProjection projection;
  private final Matrix basis;
  private final Lazy<Matrix> squares = new Lazy<>(this::squares);

  DenseBlocks(SparseRows source, BlockDiagonal shape) {
    this.shape = shape;
    int rows = source.height();
    Heap.require(4.0 * rows * source.width(), "the leave-out matrix");
    double[][] columns = new double[source.width()][rows];
    for (int i = 0; i < rows; i++) {
      int row = i;
      source.forEachEntry(i, (column, value) -> columns[column][row] += value);
    }
    projection = Projections.dense(columns, Math.sqrt(SparseCholesky.FLOOR));
    basis = new Matrix(projection.basis(), rows).transpose();
  }

  @Override
  public Projection projection() {
    return projection;
  }

  @Override
  public BlockDiagonal own() {
    return blocksOf(basis);
  }

  /** P T P = Q (Q'T Q) Q'. For single rows its diagonal is the squares of P times that of T. */
  @Override
  public BlockDiagonal sandwich(BlockDiagonal filling) {
    int rows = basis.height();
    if (shape.values().length == rows && rows <= Math.min(FEW_ROWS, Math.pow(basis.width(), 2))) {
      return shape.with(squares.get().transposeTimes(filling.values()));
    }
    return blocksOf(basis.times(basis.transposeTimes(filling.times(basis))));
  }

  private Matrix squares() {
    Heap.require(Math.pow(basis.height(), 2), "the leave-out matrix");
    Matrix whole = basis.times(basis.transpose());
    for (double[] row : whole.rows()) {
      Lanes.multiply(row, row, row, row.length);
    }
    return whole;
  }

  /** The blocks of left Q', which is symmetric. */
  private BlockDiagonal blocksOf(Matrix left) {
    double[] out = new double[shape.values().length];
    for (int c = 0; c < shape.blocks(); c++) {
      Workers.checkpoint();
      int top = shape.start()[c];
      for (int r = 0; r < shape.size(c); r++) {
        for (int k = 0; k <= r; k++) {
          out[shape.offset()[c] + r * shape.size(c) + k] =
              Vectors.dot(left.row(top + r), basis.row(top + k));
        }
      }
    }
    return shape.with(out).mirrorLower();
  }
}
