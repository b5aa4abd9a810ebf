package econboot.projection;

import econboot.data.Pieces;
import econboot.data.RowSource;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Factor;
import econboot.linalg.GramSchmidt;
import econboot.linalg.Kernel;
import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Tallies;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/** A projection that holds Q, column by column. */
public final class DenseProjection implements Projection {

  private static final double SAME = 1e-12;

  private final int rows;
  private final double[][] basis;
  private final Cholesky factor;

  /** Overwrites the columns. One is kept if its remainder is longer than its floor. */
  DenseProjection(int rows, double[][] columns, double[] floors) {
    GramSchmidt steps = new GramSchmidt(columns, floors);
    this.rows = rows;
    this.basis = steps.basis();
    this.factor = steps.factor();
  }

  private DenseProjection(int rows, double[][] basis) {
    this.rows = rows;
    this.basis = basis;
    factor = Cholesky.of(Matrix.identity(basis.length));
  }

  /** The projection on an orthonormal basis, with all its rows in another order. */
  public static DenseProjection reordered(double[][] basis, int[] order) {
    Heap.require((double) order.length * basis.length, "a basis of " + basis.length + " columns");
    return new DenseProjection(
        order.length, Vectors.mapInParallel(basis, column -> Vectors.select(column, order)));
  }

  /** The columns of Q, not copied. */
  public double[][] basis() {
    return basis;
  }

  @Override
  public Optional<double[][]> wholeBasis() {
    return Optional.of(basis);
  }

  /** Sharing those coordinates gains up to 1.5 times with many controls. */
  @Override
  public boolean startsWith(Projection part) {
    double[][] first = part.wholeBasis().orElse(null);
    if (first == null || first.length > basis.length) {
      return false;
    }
    for (int k = 0; k < first.length; k++) {
      if (!(Vectors.norm(Vectors.minus(first[k], basis[k])) < SAME)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public int rows() {
    return rows;
  }

  @Override
  public int rank() {
    return basis.length;
  }

  @Override
  public boolean[] kept() {
    return factor.keptColumns();
  }

  @Override
  public Matrix coefficientMap() {
    return factor.whitener().transpose();
  }

  @Override
  public double[] coordinates(double[] vector) {
    return new Matrix(basis, rows).times(vector);
  }

  @Override
  public Matrix coordinates(double[][] vectors) {
    return Dots.between(vectors, basis);
  }

  @Override
  public double[] expand(double[] coordinates) {
    return Vectors.minus(new double[rows], basis, Vectors.scaled(coordinates, -1));
  }

  @Override
  public double[] residuals(double[] vector) {
    return Vectors.minus(vector, basis, coordinates(vector));
  }

  @Override
  public boolean isAccurate() {
    return true;
  }

  @Override
  public Matrix between(Pieces left, Pieces right) {
    return coordinates(left).times(coordinates(right).transpose());
  }

  /** A row for each piece. */
  private Matrix coordinates(Pieces pieces) {
    Heap.require(3.0 * rank() * pieces.count(), "the moments of " + pieces.groups() + " clusters");
    return new Matrix(Vectors.mapInParallel(basis, pieces::times), pieces.count()).transpose();
  }

  @Override
  public double[] leverages() {
    return Lanes.dots(basis, basis, rows);
  }

  @Override
  public Matrix gram(double[] weights) {
    return Dots.lowerByKernel(basis, weights, 0).mirrorLower();
  }

  @Override
  public UnaryOperator<double[]> gramTimes(double[] weights) {
    return gram(weights)::times;
  }

  @Override
  public double gramCost() {
    return (double) rows * rank() * rank();
  }

  @Override
  public IntFunction<Matrix> grams(Tallies tallies) {
    if (rank() == 0) {
      return lane -> new Matrix(0, 0);
    }
    if (rank() >= 2 * GRAMS_PER_RANK) {
      return Projection.super.grams(tallies);
    }
    Lanes.Sum<double[][]> pairs = PairProducts.of(basis, tallies.lanes());
    Lanes.sweep(
        rows,
        tallies.lanes(),
        1,
        (first, tiles) -> {
          tallies.fill(first, tiles[0]);
          pairs.add(first, tiles[0]);
        });
    return lane -> LaneGram.unpack(pairs.finish(), rank(), lane);
  }

  @Override
  public Matrix groupCoordinates(int[] positions, int[] groups, double[] values, int count) {
    UnaryOperator<double[]> sumsOf =
        column -> {
          double[] sums = new double[count];
          for (int t = 0; t < positions.length; t++) {
            sums[groups[t]] += values[t] * column[positions[t]];
          }
          return sums;
        };
    return new Matrix(Vectors.mapInParallel(basis, sumsOf), count);
  }

  @Override
  public Lanes.Sum<double[][]> coordinateSum(int lanes) {
    double[][] sums = Lanes.allocate(rank(), lanes);
    return new Lanes.Sum<>(
        (first, tile) -> Kernel.addProduct(sums, Factor.rows(basis, first), tile, 0, lanes),
        () -> sums);
  }

  @Override
  public Lanes.Addend expansion(double[][] coordinates, int lanes) {
    return (first, tile) ->
        Kernel.addProduct(tile, Factor.columns(basis, first), coordinates, 0, lanes);
  }

  @Override
  public long doublesPerLane() {
    return rank();
  }

  @Override
  public RowSource spanning() {
    return RowSource.of(
        basis.length,
        (row, visitor) -> {
          for (int k = 0; k < basis.length; k++) {
            visitor.visit(k, basis[k][row]);
          }
        });
  }

  @Override
  public SquaredProjection squared() {
    return SquaredProjection.cheaper(DenseSquares.of(this), SquaresByPairs.of(this));
  }

  @Override
  public Entries entries(int[] positions, double[] scale) {
    Heap.require((double) rank() * positions.length, "the entries of the projection");
    double[][] chosen =
        Vectors.map(basis, column -> Vectors.times(Vectors.select(column, positions), scale));
    return (out, first, width) ->
        Kernel.addProduct(out, Factor.columns(chosen, first), chosen, 0, width);
  }
}
