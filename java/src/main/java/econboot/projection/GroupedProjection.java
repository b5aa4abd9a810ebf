package econboot.projection;

import econboot.data.Cells;
import econboot.data.RowSource;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * A projection on columns whose rows repeat. Row i of Q is share[i] times its cell's row in a
 * projection with one row for each cell, so every product starts by summing within cells.
 *
 * <p>Tests with many dummies gain 1.6 to 2.3 times over a sparse projection.
 */
final class GroupedProjection implements Projection {
  private final Projection inner;
  private final int[] cellOf;
  private final double[] share;
  private final double[] squaredShare;

  /** From a projection on the cells whose rows have the {@link #cellScale}. */
  GroupedProjection(Cells cells, double[] scale, Projection inner) {
    this.inner = inner;
    cellOf = cells.cellOf();
    double[] cellScale = cellScale(cells, scale);
    share = new double[scale.length];
    for (int i = 0; i < share.length; i++) {
      share[i] = scale[i] / cellScale[cellOf[i]];
    }
    squaredShare = Vectors.times(share, share);
  }

  /** The roots of the cells' total weights. */
  static double[] cellScale(Cells cells, double[] scale) {
    double[] sums = new double[cells.count()];
    int[] cellOf = cells.cellOf();
    for (int i = 0; i < scale.length; i++) {
      sums[cellOf[i]] += scale[i] * scale[i];
    }
    Arrays.setAll(sums, cell -> Math.sqrt(sums[cell]));
    return sums;
  }

  @Override
  public double[] residuals(double[] vector) {
    double[] fitted = inner.fitted(toCells(vector, share));
    double[] out = new double[vector.length];
    for (int i = 0; i < out.length; i++) {
      out[i] = vector[i] - share[i] * fitted[cellOf[i]];
    }
    return out;
  }

  @Override
  public UnaryOperator<double[]> gramTimes(double[] weights) {
    return inner.gramTimes(toCells(weights, squaredShare));
  }

  @Override
  public double groupSquares(int[] rows, int[] groups, double[] values, int count) {
    return inner.groupSquares(cellsOf(rows), groups, shared(rows, values), count);
  }

  @Override
  public int rows() {
    return cellOf.length;
  }

  @Override
  public int rank() {
    return inner.rank();
  }

  @Override
  public boolean[] kept() {
    return inner.kept();
  }

  @Override
  public Matrix coefficientMap() {
    return inner.coefficientMap();
  }

  @Override
  public double[] coordinates(double[] vector) {
    return inner.coordinates(toCells(vector, share));
  }

  @Override
  public double[] expand(double[] coordinates) {
    return toRows(inner.expand(coordinates), share);
  }

  @Override
  public double[] leverages() {
    return toRows(inner.leverages(), squaredShare);
  }

  @Override
  public Matrix gram(double[] weights) {
    return inner.gram(toCells(weights, squaredShare));
  }

  @Override
  public Matrix groupCoordinates(int[] rows, int[] groups, double[] values, int count) {
    return inner.groupCoordinates(cellsOf(rows), groups, shared(rows, values), count);
  }

  @Override
  public Lanes.Sum<double[][]> coordinateSum(int lanes) {
    return throughCells(inner.coordinateSum(lanes), share, lanes);
  }

  @Override
  public Lanes.Addend expansion(double[][] coordinates, int lanes) {
    double[][] cells = Lanes.allocate(inner.rows(), lanes);
    forEachCellTile(cells, inner.expansion(coordinates, lanes));
    return (first, tile) -> {
      for (int r = 0; r < tile.length; r++) {
        Lanes.addScaled(tile[r], share[first + r], cells[cellOf[first + r]], lanes);
      }
    };
  }

  @Override
  public long doublesPerLane() {
    return inner.rows() + inner.doublesPerLane();
  }

  @Override
  public RowSource spanning() {
    RowSource cells = inner.spanning();
    return RowSource.of(
        cells.width(),
        (row, visitor) ->
            cells.forEachEntry(
                cellOf[row], (column, value) -> visitor.visit(column, share[row] * value)));
  }

  @Override
  public SquaredProjection squared() {
    SquaredProjection onCells = inner.squared();
    return new SquaredProjection(
        onCells.cost() + rows(),
        onCells.doublesPerLane() + inner.rows(),
        lanes -> throughCells(onCells.open(lanes), squaredShare, lanes));
  }

  @Override
  public Entries entries(int[] rows, double[] scale) {
    return inner.entries(cellsOf(rows), shared(rows, scale));
  }

  private <T> Lanes.Sum<T> throughCells(Lanes.Sum<T> onCells, double[] factors, int lanes) {
    double[][] cells = Lanes.allocate(inner.rows(), lanes);
    return new Lanes.Sum<>(
        (first, tile) -> {
          for (int r = 0; r < tile.length; r++) {
            Lanes.addScaled(cells[cellOf[first + r]], factors[first + r], tile[r], lanes);
          }
        },
        () -> {
          forEachCellTile(cells, onCells::add);
          return onCells.finish();
        });
  }

  private static void forEachCellTile(double[][] cells, Lanes.Addend step) {
    for (int first = 0; first < cells.length; first += Lanes.TILE_ROWS) {
      step.addTo(
          first, Arrays.copyOfRange(cells, first, Math.min(cells.length, first + Lanes.TILE_ROWS)));
    }
  }

  private double[] toCells(double[] vector, double[] factors) {
    double[] sums = new double[inner.rows()];
    for (int i = 0; i < vector.length; i++) {
      sums[cellOf[i]] += factors[i] * vector[i];
    }
    return sums;
  }

  private double[] toRows(double[] byCell, double[] factors) {
    double[] out = new double[rows()];
    for (int i = 0; i < out.length; i++) {
      out[i] = factors[i] * byCell[cellOf[i]];
    }
    return out;
  }

  private int[] cellsOf(int[] rows) {
    int[] out = new int[rows.length];
    Arrays.setAll(out, t -> cellOf[rows[t]]);
    return out;
  }

  private double[] shared(int[] rows, double[] values) {
    return Vectors.times(values, Vectors.select(share, rows));
  }
}
