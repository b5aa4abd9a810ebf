package econboot.projection;

import econboot.data.Grouping;
import econboot.data.RowSource;
import econboot.data.SparseRows;
import econboot.linalg.FillPattern;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Relations;
import econboot.linalg.SelectedInverse;
import econboot.linalg.SparseCholesky;
import econboot.linalg.SparseSymmetric;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Lazy;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A projection on sparse columns S, the first of which may be the dummies of fixed effects. With
 * S'S = L D L', Q is S L'^-1 D^-1/2 and is never formed: a product costs the nonzeros of S and L.
 */
final class SparseProjection implements Projection {
  private static final double LARGEST_INFLATION = 1e7;
  private static final double DEPENDENT = RankRule.TOLERANCE * RankRule.TOLERANCE;
  private static final int ROWS_PER_TASK = 8192;

  private final SparseRows source;
  private final int hidden;
  private final double[] diagonal;
  private final SparseCholesky factor;
  private final Lazy<SelectedInverse> inverse;
  private final Lazy<Relations> relations = new Lazy<>(this::findRelations);

  /**
   * From S'S and its factor.
   *
   * @param hidden how many of the first columns are absorbed, and so are no source columns
   */
  SparseProjection(SparseRows source, int hidden, SparseSymmetric gram, SparseCholesky factor) {
    this.source = source;
    this.hidden = hidden;
    diagonal = gram.diagonal();
    this.factor = factor;
    inverse = new Lazy<>(() -> new SelectedInverse(factor));
  }

  /** The projection, or nothing if the columns are too ill-conditioned for this form. */
  static Optional<Projection> of(SparseRows source) {
    SparseSymmetric gram = source.gram(Vectors.filled(source.height(), 1));
    FillPattern pattern = FillPattern.of(gram, Double.POSITIVE_INFINITY).orElseThrow();
    SparseProjection projection =
        new SparseProjection(
            source, 0, gram, new SparseCholesky(gram, pattern, SparseCholesky.FLOOR));
    return projection.isWellConditioned() && projection.skipsOnlyDependent()
        ? Optional.of(projection)
        : Optional.empty();
  }

  /** No kept column may be nearly dependent. */
  boolean isWellConditioned() {
    return IntStream.range(hidden, diagonal.length)
        .allMatch(c -> inverse.get().get(c, c) * diagonal[c] <= LARGEST_INFLATION);
  }

  /** A skipped pivot that is not plainly rounding is computed again from the rows. */
  boolean skipsOnlyDependent() {
    int[] doubtful =
        skipped().filter(c -> Math.abs(factor.pivot(c)) > DEPENDENT * diagonal[c]).toArray();
    List<Double> squares = new ArrayList<>();
    factor.forEachRelation(
        doubtful,
        relation -> {
          double[] combination = new double[diagonal.length];
          relation.forEach((column, value) -> combination[column] = value);
          double[] rest = source.times(combination);
          squares.add(Vectors.dot(rest, rest));
        });
    return IntStream.range(0, doubtful.length)
        .allMatch(k -> squares.get(k) <= DEPENDENT * diagonal[doubtful[k]]);
  }

  @Override
  public int rows() {
    return source.height();
  }

  @Override
  public int rank() {
    return factor.rank();
  }

  @Override
  public boolean[] kept() {
    boolean[] kept = new boolean[diagonal.length - hidden];
    for (int c = 0; c < kept.length; c++) {
      kept[c] = !relations.get().drops(hidden + c);
    }
    return kept;
  }

  @Override
  public Matrix coefficientMap() {
    int count = diagonal.length - hidden;
    Heap.require(2.0 * count * diagonal.length, "the coefficients of " + count + " columns");
    double[][] units = Lanes.allocate(diagonal.length, count);
    for (int c = 0; c < count; c++) {
      units[hidden + c][c] = 1;
    }
    Matrix map = new Matrix(factor.whiten(units, count), count).transpose();
    if (count > 0) {
      relations.get().clearDropped(map);
    }
    return map;
  }

  @Override
  public double[] coordinates(double[] vector) {
    return factor.whiten(source.transposeTimes(vector));
  }

  @Override
  public double[] expand(double[] coordinates) {
    return source.times(factor.unwhiten(coordinates));
  }

  @Override
  public double[] leverages() {
    SelectedInverse form = inverse.get();
    double[] out = new double[rows()];
    Workers.forEachRange(
        out.length,
        ROWS_PER_TASK,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            out[i] = source.quadraticForm(i, form);
          }
        });
    return out;
  }

  @Override
  public Matrix gram(double[] weights) {
    int size = diagonal.length;
    Heap.require(3.0 * size * size, "the products of " + size + " columns");
    Matrix full = new Matrix(size, size);
    for (int i = 0; i < weights.length; i++) {
      double weight = weights[i];
      source.forEachPair(i, (a, b, product) -> full.row(a)[b] += weight * product);
    }
    Matrix half = new Matrix(factor.whiten(full.mirrorLower().rows(), size), size).transpose();
    return new Matrix(factor.whiten(half.rows(), rank()), rank());
  }

  @Override
  public UnaryOperator<double[]> gramTimes(double[] weights) {
    SparseSymmetric products = source.gram(weights);
    return vector -> factor.whiten(products.times(factor.unwhiten(vector)));
  }

  @Override
  public Matrix groupCoordinates(int[] rows, int[] groups, double[] values, int count) {
    Matrix sums = new Matrix(source.width(), count);
    for (int t = 0; t < rows.length; t++) {
      int at = t;
      source.forEachEntry(rows[t], (c, value) -> sums.row(c)[groups[at]] += values[at] * value);
    }
    return new Matrix(factor.whiten(sums.rows(), count), count);
  }

  @Override
  public double groupSquares(int[] rows, int[] groups, double[] values, int count) {
    Grouping.Members members = Grouping.Members.of(groups, count);
    SparseCholesky.SparseForm form = factor.sparseForm();
    double sum = 0;
    for (int group = 0; group < count; group++) {
      Workers.checkpoint();
      for (int k = members.start()[group]; k < members.start()[group + 1]; k++) {
        int t = members.rows()[k];
        source.forEachEntry(rows[t], (column, value) -> form.add(column, values[t] * value));
      }
      sum += form.finish();
    }
    return sum;
  }

  @Override
  public Lanes.Sum<double[][]> coordinateSum(int lanes) {
    double[][] sums = Lanes.allocate(source.width(), lanes);
    return new Lanes.Sum<>(
        (first, tile) -> {
          for (int r = 0; r < tile.length; r++) {
            source.scatter(sums, first + r, tile[r], lanes);
          }
        },
        () -> factor.whiten(sums, lanes));
  }

  @Override
  public Lanes.Addend expansion(double[][] coordinates, int lanes) {
    double[][] coefficients = factor.unwhiten(coordinates, lanes);
    return (first, tile) -> {
      for (int r = 0; r < tile.length; r++) {
        source.gather(tile[r], first + r, coefficients, lanes);
      }
    };
  }

  @Override
  public long doublesPerLane() {
    return 2L * source.width();
  }

  @Override
  public RowSource spanning() {
    return source;
  }

  @Override
  public SquaredProjection squared() {
    return SquaredProjection.cheaper(
        SquaresByPairs.of(this), SquaresByPattern.of(source, factor.pattern(), inverse.get()));
  }

  @Override
  public Entries entries(int[] rows, double[] scale) {
    return (out, first, width) -> {
      int lanes = out.length;
      double[][] chosen = Lanes.allocate(source.width(), lanes);
      for (int r = 0; r < lanes; r++) {
        int lane = r;
        source.forEachEntry(
            rows[first + r], (c, value) -> chosen[c][lane] = scale[first + lane] * value);
      }
      double[][] solved = factor.unwhiten(factor.whiten(chosen, lanes), lanes);
      double[] column = new double[lanes];
      for (int j = 0; j < width; j++) {
        Arrays.fill(column, 0);
        source.gather(column, rows[j], solved, lanes);
        for (int r = 0; r < lanes; r++) {
          out[r][j] += scale[j] * column[r];
        }
      }
    };
  }

  /** Coefficients of all columns, the absorbed ones too, that fit a vector. */
  double[] solve(double[] vector) {
    return factor.unwhiten(coordinates(vector));
  }

  private IntStream skipped() {
    return IntStream.range(0, diagonal.length).filter(column -> !factor.isKept(column));
  }

  private Relations findRelations() {
    Relations found = new Relations(hidden, diagonal);
    factor.forEachRelation(skipped().toArray(), found::add);
    return found;
  }
}
