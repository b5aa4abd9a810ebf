package econboot.leaveout;

import econboot.data.SparseRows;
import econboot.linalg.FillPattern;
import econboot.linalg.SelectedInverse;
import econboot.linalg.SparseCholesky;
import econboot.linalg.SparseSymmetric;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;

/**
 * The {@link ProjectionBlocks} of P = S H S' for sparse columns S. S'S is factorised as if all
 * columns of a cluster shared a row, so that its selected inverse has every entry of H that a block
 * needs.
 */
final class SparseBlocks implements ProjectionBlocks {
  private final SparseRows source;
  private final BlockDiagonal shape;
  private final int[][] columns;
  private final FillPattern pattern;
  private final SelectedInverse inverse;
  private final Projection projection;

  SparseBlocks(SparseRows source, BlockDiagonal shape) {
    this.source = source;
    this.shape = shape;
    LocalColumns local = new LocalColumns(source);
    SparseRows.Builder touched = new SparseRows.Builder();
    columns = new int[shape.blocks()][];
    for (int c = 0; c < columns.length; c++) {
      columns[c] = local.of(IntStream.range(shape.start()[c], shape.start()[c + 1]).toArray());
      for (int column : columns[c]) {
        touched.visit(column, 1);
      }
      touched.endRow();
    }
    SparseSymmetric gram = source.gram(Vectors.filled(source.height(), 1));
    SparseSymmetric shared = touched.build(source.width()).gram(new double[columns.length]);
    pattern =
        FillPattern.of(
                new SparseSymmetric(gram.diagonal(), shared.partners(), shared.values()),
                Double.POSITIVE_INFINITY)
            .orElseThrow();
    SparseCholesky factor = new SparseCholesky(gram, pattern, SparseCholesky.FLOOR);
    inverse = new SelectedInverse(factor);
    projection = Projections.factorised(source, gram, factor);
  }

  @Override
  public Projection projection() {
    return projection;
  }

  @Override
  public BlockDiagonal own() {
    return blocksOf(inverse::get);
  }

  /** P T P = S H (S'T S) H S'. */
  @Override
  public BlockDiagonal sandwich(BlockDiagonal filling) {
    Heap.require(4.0 * pattern.entries(), "the leave-out matrix");
    double[][] products = new double[pattern.entries()][1];
    double[] half = new double[source.width()];
    for (int c = 0; c < columns.length; c++) {
      Workers.checkpoint();
      int[] own = columns[c];
      int at = shape.offset()[c];
      for (int i = shape.start()[c]; i < shape.start()[c + 1]; i++) {
        for (int j = shape.start()[c]; j < shape.start()[c + 1]; j++) {
          source.addRow(half, j, filling.values()[at++]);
        }
        source.forEachEntry(
            i,
            (a, value) -> {
              for (int k = 0; k < own.length && own[k] <= a; k++) {
                products[pattern.at(a, own[k])][0] += value * half[own[k]];
              }
            });
        clear(half, own);
      }
    }
    inverse.sandwich(products, 1);
    return blocksOf(position -> products[position][0]);
  }

  /** The blocks of S N S', for a symmetric N on the pattern. */
  private BlockDiagonal blocksOf(IntToDoubleFunction entry) {
    double[] out = new double[shape.values().length];
    Workers.forEachRange(
        columns.length,
        columns.length / 16 + 1,
        (from, to) -> {
          double[] half = new double[source.width()];
          for (int c = from; c < to; c++) {
            Workers.checkpoint();
            int[] own = columns[c];
            int at = shape.offset()[c];
            for (int i = shape.start()[c]; i < shape.start()[c + 1]; i++) {
              source.forEachEntry(
                  i,
                  (a, value) -> {
                    for (int b : own) {
                      half[b] += value * entry.applyAsDouble(pattern.at(a, b));
                    }
                  });
              for (int j = shape.start()[c]; j < shape.start()[c + 1]; j++) {
                out[at++] = source.dot(j, half);
              }
              clear(half, own);
            }
          }
        });
    return shape.with(out).mirrorLower();
  }

  private static void clear(double[] vector, int[] positions) {
    for (int position : positions) {
      vector[position] = 0;
    }
  }
}
