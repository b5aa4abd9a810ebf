package econboot.projection;

import econboot.dependence.Instruments;
import econboot.dependence.Scores;
import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * A matrix with a row for each observation that is never held whole: its rows are made a tile at a
 * time, its columns in the lanes. For one thread at a time.
 *
 * @param whole the same as columns and the rows' factors, if those exist anyway
 */
public record TallMatrix(int height, int width, Lanes.Source source, Optional<Whole> whole)
    implements Scores, Instruments {
  /** Sums by group then take a third of the time; {@code factors} is empty if all are one. */
  public record Whole(double[][] columns, double[] factors) {}

  /** One that exists only in tiles. */
  public TallMatrix(int height, int width, Lanes.Source source) {
    this(height, width, source, Optional.empty());
  }

  /** Q C, for a projection's basis Q. */
  public static TallMatrix of(Projection projection, Matrix coordinates) {
    Lanes.Addend expansion = projection.expansion(coordinates.rows(), coordinates.width());
    return new TallMatrix(
        projection.rows(),
        coordinates.width(),
        (first, tile) -> {
          Lanes.clear(tile);
          expansion.addTo(first, tile);
        });
  }

  /** A projection's basis followed by further columns. */
  public static TallMatrix basis(Projection projection, double[]... further) {
    return projection
        .wholeBasis()
        .map(columns -> empty(projection.rows()).beside(columns))
        .orElseGet(() -> of(projection, Matrix.identity(projection.width())))
        .beside(further);
  }

  /** These columns followed by others. */
  public TallMatrix beside(double[]... further) {
    return new TallMatrix(
        height,
        width + further.length,
        (first, tile) -> {
          source.fill(first, tile);
          for (int r = 0; r < tile.length; r++) {
            for (int c = 0; c < further.length; c++) {
              tile[r][width + c] = further[c][first + r];
            }
          }
        },
        unscaled().map(own -> new Whole(Vectors.concat(own.columns, further), own.factors)));
  }

  /** Columns that are held whole. */
  public static TallMatrix of(double[]... columns) {
    return empty(columns[0].length).beside(columns);
  }

  private static TallMatrix empty(int height) {
    Whole none = new Whole(new double[0][], new double[0]);
    return new TallMatrix(height, 0, (first, tile) -> {}, Optional.of(none));
  }

  private Optional<Whole> unscaled() {
    return whole.filter(own -> own.factors.length == 0);
  }

  /** Each row times its factor. */
  public TallMatrix scaled(double[] factors) {
    return new TallMatrix(
        height,
        width,
        (first, tile) -> {
          source.fill(first, tile);
          Lanes.scaleRows(tile, factors, first, tile, width);
        },
        unscaled().map(own -> new Whole(own.columns, factors)));
  }

  @Override
  public Scores scores(double[] residuals) {
    return scaled(residuals);
  }

  /** A - column row'. */
  public TallMatrix minusOuter(double[] column, double[] row) {
    return new TallMatrix(
        height,
        width,
        (first, tile) -> {
          source.fill(first, tile);
          for (int r = 0; r < tile.length; r++) {
            Lanes.addScaled(tile[r], -column[first + r], row, width);
          }
        });
  }

  @Override
  public Matrix gram() {
    return transposeTimes(this);
  }

  /** A'B, for a B as wide as A. */
  public Matrix transposeTimes(TallMatrix other) {
    Matrix out = new Matrix(Lanes.allocate(width, width), width);
    int right = other.equals(this) ? 0 : 1;
    Lanes.sweep(
        height,
        width,
        right + 1,
        (first, tiles) -> {
          source.fill(first, tiles[0]);
          if (right == 1) {
            other.source.fill(first, tiles[1]);
          }
          Kernel.addProduct(out.rows(), Factor.columns(tiles[0], 0), tiles[right], 0, width);
        });
    return out.block(0, 0, width, width);
  }

  @Override
  public Matrix sumsBy(int[] groups, int count) {
    Heap.require(2.0 * count * width, "the scores of " + count + " clusters");
    if (whole.isPresent() && whole.get().factors.length > 0) {
      UnaryOperator<double[]> sumsOf =
          column -> Vectors.productsBy(column, whole.get().factors, groups, count);
      return new Matrix(Vectors.mapInParallel(whole.get().columns, sumsOf), count);
    }
    Matrix sums = new Matrix(count, width);
    forEachTile(
        (first, tile) -> {
          for (int r = 0; r < tile.length; r++) {
            Lanes.addScaled(sums.row(groups[first + r]), 1, tile[r], width);
          }
        });
    return sums.transpose();
  }

  /** The sum over all i and j of P_ij^2 A_i A_j'. */
  public Matrix pairedBy(SquaredProjection squared) {
    Heap.require((double) width * squared.doublesPerLane(), "the many-instrument variance");
    Lanes.Sum<SquaredProjection.Terms> sum = squared.open(width);
    forEachTile(sum::add);
    return sum.finish().matrix(width);
  }

  /** The columns of A B, whole. */
  public double[][] columnsTimes(Matrix right) {
    Heap.require(
        2.0 * height * right.width(),
        "a matrix of " + height + " rows and " + right.width() + " columns");
    double[][] columns = new double[right.width()][height];
    forEachTile(
        (first, tile) -> {
          Matrix product = new Matrix(tile, width).times(right);
          for (int c = 0; c < columns.length; c++) {
            System.arraycopy(product.column(c), 0, columns[c], first, tile.length);
          }
        });
    return columns;
  }

  private void forEachTile(Lanes.Addend step) {
    Lanes.sweep(
        height,
        width,
        1,
        (first, tiles) -> {
          source.fill(first, tiles[0]);
          step.addTo(first, tiles[0]);
        });
  }
}
