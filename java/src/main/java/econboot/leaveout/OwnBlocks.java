package econboot.leaveout;

import econboot.data.SparseRows;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.run.Refusal;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * What two nested projections do within each cluster, or else each row: Pw on the controls and P on
 * all instruments. Blocks and the reduced projections are on the rows of a {@link ClusterSpan}.
 *
 * @param unitOf each reduced row's unit
 * @param sandwich makes the operator from T to the blocks of Pw T Pw
 */
record OwnBlocks(
    Projection controls,
    Projection instruments,
    int[] unitOf,
    BlockDiagonal ofControls,
    BlockDiagonal ofInstruments,
    UnaryOperator<double[]> reduce,
    UnaryOperator<double[]> lift,
    Supplier<UnaryOperator<BlockDiagonal>> sandwich) {
  /** Single rows are their own basis, and their blocks are the leverages. */
  static OwnBlocks ofRows(Projection controls, Projection instruments) {
    BlockDiagonal own = BlockDiagonal.diagonal(controls.leverages());
    return new OwnBlocks(
        controls,
        instruments,
        Vectors.indices(controls.rows()),
        own,
        own.with(instruments.leverages()),
        UnaryOperator.identity(),
        UnaryOperator.identity(),
        () ->
            ProjectionBlocks.of(SparseRows.of(controls.spanning(), controls.rows()), own)
                ::sandwich);
  }

  static OwnBlocks ofClusters(Projection controls, Projection instruments, ClusterSpan span) {
    BlockDiagonal shape = BlockDiagonal.zeros(span.start());
    ProjectionBlocks lesser = ProjectionBlocks.of(span.controls(), shape);
    ProjectionBlocks greater = ProjectionBlocks.of(span.instruments(), shape);
    if (lesser.projection().rank() + span.partialled() != controls.rank()
        || greater.projection().rank() + span.partialled() != instruments.rank()) {
      throw new Refusal(
          "Leaving out clusters needs controls and instruments of a clear rank.",
          "Some are nearly collinear, or linked only by rows of almost no weight.",
          "Remove such columns or rows.");
    }
    return new OwnBlocks(
        lesser.projection(),
        greater.projection(),
        span.unitOf(),
        lesser.own(),
        greater.own(),
        span::reduce,
        span::lift,
        () -> lesser::sandwich);
  }

  /** A vector of the model's rows times blocks, which are zero outside the clusters' spans. */
  double[] times(BlockDiagonal blocks, double[] vector) {
    return lift.apply(blocks.times(reduce.apply(vector)));
  }
}
