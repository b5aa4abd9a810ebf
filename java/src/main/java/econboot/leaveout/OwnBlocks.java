package econboot.leaveout;

import econboot.data.Grouping;
import econboot.data.SparseRows;
import econboot.dependence.Dependence;
import econboot.linalg.Vectors;
import econboot.projection.DenseProjection;
import econboot.projection.Projection;
import econboot.run.Refusal;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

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

  static OwnBlocks ofClusters(Projection controls, Projection instruments, Dependence dependence) {
    Grouping.Members members = Grouping.Members.of(dependence.unitOf(), dependence.units());
    int[] start = members.start();
    int most = controls.rank() + instruments.rank();
    return controls.wholeBasis().isPresent()
            && instruments.wholeBasis().isPresent()
            && IntStream.range(0, dependence.units()).allMatch(c -> start[c + 1] - start[c] <= most)
        ? ofSorted(controls.columns(), instruments.columns(), members, dependence.unitOf())
        : ofSpan(controls, instruments, new ClusterSpan(controls, instruments, dependence));
  }

  /** Where no cluster could be reduced, dense bases serve as they are, which gains 1.5 times. */
  private static OwnBlocks ofSorted(
      double[][] controls, double[][] instruments, Grouping.Members members, int[] unitOf) {
    int[] order = members.rows();
    int[] placeOf = new int[order.length];
    for (int k = 0; k < order.length; k++) {
      placeOf[order[k]] = k;
    }
    BlockDiagonal shape = BlockDiagonal.zeros(members.start());
    return of(
        new DenseBlocks(DenseProjection.reordered(controls, order), shape),
        new DenseBlocks(DenseProjection.reordered(instruments, order), shape),
        Vectors.select(unitOf, order),
        vector -> Vectors.select(vector, order),
        vector -> Vectors.select(vector, placeOf));
  }

  private static OwnBlocks ofSpan(Projection controls, Projection instruments, ClusterSpan span) {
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
    return of(lesser, greater, span.unitOf(), span::reduce, span::lift);
  }

  private static OwnBlocks of(
      ProjectionBlocks lesser,
      ProjectionBlocks greater,
      int[] unitOf,
      UnaryOperator<double[]> reduce,
      UnaryOperator<double[]> lift) {
    return new OwnBlocks(
        lesser.projection(),
        greater.projection(),
        unitOf,
        lesser.own(),
        greater.own(),
        reduce,
        lift,
        () -> lesser::sandwich);
  }

  /** A vector of the model's rows times blocks, which are zero outside the clusters' spans. */
  double[] times(BlockDiagonal blocks, double[] vector) {
    return lift.apply(blocks.times(reduce.apply(vector)));
  }
}
