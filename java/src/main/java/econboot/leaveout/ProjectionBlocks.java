package econboot.leaveout;

import econboot.data.SparseRows;
import econboot.projection.Projection;

/** The blocks within clusters of a projection P, and of P T P for a block-diagonal T. */
interface ProjectionBlocks {
  /** Below so many columns the two forms cost the same. */
  int FEW_COLUMNS = 6;

  /** For columns whose rows are sorted by cluster. */
  static ProjectionBlocks of(SparseRows source, BlockDiagonal shape) {
    boolean dense =
        source.width() >= FEW_COLUMNS
            && 8.0 * source.nonzeros() > (double) source.height() * source.width();
    return dense ? new DenseBlocks(source, shape) : new SparseBlocks(source, shape);
  }

  Projection projection();

  /** The blocks of P. */
  BlockDiagonal own();

  /** The blocks of P T P. */
  BlockDiagonal sandwich(BlockDiagonal filling);
}
