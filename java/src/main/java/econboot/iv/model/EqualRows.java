package econboot.iv.model;

import econboot.data.Cells;
import econboot.data.Column;
import econboot.data.RowSource;
import econboot.data.SparseRows;
import econboot.dependence.Ability;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.Projections;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The cells of rows that agree in their effects, controls, instruments and weight. The projections
 * have one row for each cell, and act on a vector's sums by cell over {@code roots}.
 *
 * @param roots the root of the number of rows in each cell
 */
public record EqualRows(Cells cells, double[] roots, Projection controls, Projection instruments) {
  private static final int FEW_ROWS = 5000;
  private static final int SMALL_CELL = 6;

  /** Those of a model with many independent rows, if its cells are large enough to save work. */
  public static Optional<EqualRows> of(IvModel model) {
    boolean suits =
        model.dependence().can(Ability.EXCHANGE_ROWS)
            && model.rows() >= FEW_ROWS
            && Double.isFinite(model.controls().gramCost());
    return suits
        ? cells(model, model.rows() / SMALL_CELL).flatMap(cells -> of(model, cells))
        : Optional.empty();
  }

  private static Optional<EqualRows> of(IvModel model, Cells cells) {
    double[] counts =
        Vectors.sumsBy(Vectors.filled(model.rows(), 1), cells.cellOf(), cells.count());
    double[] roots = Arrays.stream(counts).map(Math::sqrt).toArray();
    return onCells(model.controls(), cells, roots)
        .flatMap(
            controls ->
                onCells(model.instruments(), cells, roots)
                    .map(instruments -> new EqualRows(cells, roots, controls, instruments)));
  }

  /** The cells, if there are at most so many. */
  public static Optional<Cells> cells(IvModel model, int limit) {
    IvData data = model.data();
    List<Column> columns = Column.concat(data.controls(), data.instruments());
    columns.add(Column.dense("weights", data.scale()));
    return Cells.of(data.absorbed(), columns, model.rows(), limit);
  }

  /** A vector's sums by cell, over the roots. */
  public double[] reduce(double[] vector) {
    double[] sums = Vectors.sumsBy(vector, cells.cellOf(), cells.count());
    Arrays.setAll(sums, cell -> sums[cell] / roots[cell]);
    return sums;
  }

  private static Optional<Projection> onCells(Projection whole, Cells cells, double[] roots) {
    RowSource rows = whole.spanning();
    RowSource scaled =
        RowSource.of(
            rows.width(),
            (cell, visitor) ->
                rows.forEachEntry(
                    cells.firstRows()[cell],
                    (column, value) -> visitor.visit(column, roots[cell] * value)));
    return Projections.sparse(SparseRows.of(scaled, cells.count()))
        .filter(form -> form.rank() == whole.rank());
  }
}
