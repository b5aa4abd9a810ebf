package econboot.projection;

import econboot.data.Pieces;
import econboot.data.RowSource;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * A projection extended by a few dense columns: Q = [Q1, Q2], where Q2 is a basis of what the first
 * projection leaves of them. A continuous control so costs one column, not the structure of the
 * rest.
 */
public final class JoinedProjection implements Projection {
  private final Projection first;
  private final DenseProjection rest;
  private final double[][] columns;
  private final int[] order;

  /**
   * Extends a projection.
   *
   * @param columns already scaled; they are kept, and not changed
   * @param order for each source column of {@code first}, then each new one, its place among all
   */
  JoinedProjection(Projection first, double[][] columns, RankRule rule, int[] order) {
    this(first, remainders(first, columns, rule), columns, order);
  }

  private JoinedProjection(
      Projection first, DenseProjection rest, double[][] columns, int[] order) {
    this.first = first;
    this.rest = rest;
    this.columns = columns;
    this.order = order;
  }

  private static DenseProjection remainders(Projection first, double[][] columns, RankRule rule) {
    Heap.require(
        (columns.length + 4.0) * first.rows(), "a basis of " + columns.length + " columns");
    double[][] remainders = new double[columns.length][];
    double[] floors = new double[columns.length];
    Workers.forEach(
        columns.length,
        c -> {
          floors[c] = rule.floor(columns[c]);
          remainders[c] = first.preciseResiduals(columns[c]);
        });
    return new DenseProjection(first.rows(), remainders, floors);
  }

  /** A projection with more columns after its own. They are already scaled, and not changed. */
  public static JoinedProjection of(Projection first, double[][] columns, RankRule rule) {
    return new JoinedProjection(
        first, columns, rule, Vectors.indices(first.kept().length + columns.length));
  }

  /** The projection on what the first one leaves of the added columns. */
  public DenseProjection added() {
    return rest;
  }

  /** The same added basis after a projection on a part of the first one's span. */
  public JoinedProjection after(Projection part) {
    return new JoinedProjection(
        part, rest, columns, Vectors.indices(part.kept().length + columns.length));
  }

  @Override
  public int width() {
    return first.width() + rest.width();
  }

  @Override
  public double gramCost() {
    return Math.max(first.gramCost(), Math.pow(width(), 3));
  }

  @Override
  public double[] residuals(double[] vector) {
    return rest.residuals(first.residuals(vector));
  }

  @Override
  public double[] fitted(double[] vector) {
    return Vectors.plus(first.fitted(vector), 1, rest.fitted(vector));
  }

  /** Of a vector that all but vanishes, the rounding along the part would be much. */
  @Override
  public double[] residualsBeyond(Projection part, double[] partialled) {
    return first.equals(part) && isAccurate()
        ? refined(rest.residuals(partialled), Vectors.norm(partialled))
        : Projection.super.residualsBeyond(part, partialled);
  }

  @Override
  public boolean isAccurate() {
    return first.isAccurate();
  }

  @Override
  public Matrix between(Pieces left, Pieces right) {
    return first.between(left, right).plus(rest.between(left, right));
  }

  @Override
  public UnaryOperator<double[]> gramTimes(double[] weights) {
    UnaryOperator<double[]> head = first.gramTimes(weights);
    Matrix cross = cross(weights);
    Matrix tail = rest.gram(weights);
    return vector -> {
      double[] early = Arrays.copyOf(vector, first.width());
      double[] late = Arrays.copyOfRange(vector, first.width(), width());
      return Vectors.concat(
          Vectors.plus(head.apply(early), 1, cross.transposeTimes(late)),
          Vectors.plus(cross.times(early), 1, tail.times(late)));
    };
  }

  @Override
  public double groupSquares(int[] rows, int[] groups, double[] values, int count) {
    return first.groupSquares(rows, groups, values, count)
        + rest.groupSquares(rows, groups, values, count);
  }

  @Override
  public int rows() {
    return first.rows();
  }

  @Override
  public int rank() {
    return first.rank() + rest.rank();
  }

  @Override
  public boolean[] kept() {
    boolean[] head = first.kept();
    boolean[] tail = rest.kept();
    boolean[] out = new boolean[order.length];
    for (int c = 0; c < order.length; c++) {
      out[order[c]] = c < head.length ? head[c] : tail[c - head.length];
    }
    return out;
  }

  @Override
  public Matrix coefficientMap() {
    Matrix head = first.coefficientMap();
    Matrix tail = rest.coefficientMap();
    Matrix stacked = new Matrix(order.length, width());
    stacked.setBlock(0, 0, head);
    if (head.height() > 0) {
      stacked.setBlock(
          0, first.width(), head.times(first.coordinates(columns).transposeTimes(tail)).scaled(-1));
    }
    stacked.setBlock(head.height(), first.width(), tail);
    double[][] rows = new double[order.length][];
    for (int c = 0; c < order.length; c++) {
      rows[order[c]] = stacked.row(c);
    }
    return new Matrix(rows, width());
  }

  @Override
  public double[] coordinates(double[] vector) {
    return Vectors.concat(first.coordinates(vector), rest.coordinates(vector));
  }

  @Override
  public double[] expand(double[] coordinates) {
    return Vectors.plus(
        first.expand(Arrays.copyOf(coordinates, first.width())),
        1,
        rest.expand(Arrays.copyOfRange(coordinates, first.width(), width())));
  }

  @Override
  public double[] leverages() {
    return Vectors.plus(first.leverages(), 1, rest.leverages());
  }

  @Override
  public Matrix gram(double[] weights) {
    Matrix out = new Matrix(width(), width());
    out.setBlock(0, 0, first.gram(weights));
    out.setBlock(first.width(), 0, cross(weights));
    out.setBlock(first.width(), first.width(), rest.gram(weights));
    return out.mirrorLower();
  }

  @Override
  public Matrix groupCoordinates(int[] rows, int[] groups, double[] values, int count) {
    return new Matrix(
        Vectors.concat(
            first.groupCoordinates(rows, groups, values, count).rows(),
            rest.groupCoordinates(rows, groups, values, count).rows()),
        count);
  }

  @Override
  public Lanes.Sum<double[][]> coordinateSum(int lanes) {
    Lanes.Sum<double[][]> head = first.coordinateSum(lanes);
    Lanes.Sum<double[][]> tail = rest.coordinateSum(lanes);
    return new Lanes.Sum<>(
        (row, tile) -> {
          head.add(row, tile);
          tail.add(row, tile);
        },
        () -> Vectors.concat(head.finish(), tail.finish()));
  }

  @Override
  public Lanes.Addend expansion(double[][] coordinates, int lanes) {
    Lanes.Addend head = first.expansion(Arrays.copyOf(coordinates, first.width()), lanes);
    Lanes.Addend tail =
        rest.expansion(Arrays.copyOfRange(coordinates, first.width(), width()), lanes);
    return (row, tile) -> {
      head.addTo(row, tile);
      tail.addTo(row, tile);
    };
  }

  @Override
  public long doublesPerLane() {
    return first.doublesPerLane() + rest.doublesPerLane();
  }

  @Override
  public RowSource spanning() {
    return first.spanning().beside(rest.spanning());
  }

  @Override
  public SquaredProjection squared() {
    return SquaredProjection.cheaper(DenseSquares.beside(first, rest), SquaresByPairs.of(this));
  }

  @Override
  public Entries entries(int[] rows, double[] scale) {
    Entries head = first.entries(rows, scale);
    Entries tail = rest.entries(rows, scale);
    return (out, row, width) -> {
      head.addTo(out, row, width);
      tail.addTo(out, row, width);
    };
  }

  /** Q2' diag(weights) Q1. */
  private Matrix cross(double[] weights) {
    return first.coordinates(Vectors.map(rest.basis(), q -> Vectors.times(q, weights)));
  }
}
