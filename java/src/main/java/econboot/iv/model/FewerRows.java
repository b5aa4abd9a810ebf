package econboot.iv.model;

import econboot.data.SparseRows;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.run.HeapShortage;
import econboot.run.Refusal;
import java.util.Optional;
import java.util.function.Supplier;

/** The rules for moving a model's projections to fewer rows, which only ever saves time. */
final class FewerRows {
  private static final int FEW_ROWS = 5000;

  private FewerRows() {}

  /** The reduction, unless the rows are few, the effects are iterated on, or the heap is short. */
  static <T> Optional<T> attempt(Projection controls, Supplier<Optional<T>> reduction) {
    if (controls.rows() < FEW_ROWS || Double.isInfinite(controls.gramCost())) {
      return Optional.empty();
    }
    try {
      return reduction.get();
    } catch (HeapShortage | Refusal unsuited) {
      return Optional.empty();
    }
  }

  /** The projection on the reduced columns, if it has the rank of the whole one. */
  static Optional<Projection> projection(Projection whole, SparseRows reduced) {
    return Projections.sparse(reduced).filter(form -> form.rank() == whole.rank());
  }
}
