package econboot.projection;

import econboot.linalg.Cholesky;
import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.Optional;

/**
 * A projection on sparse columns S. Q = S L' is never formed: L whitens S'S, so the cost of a
 * product is the nonzeros of S plus K^2, whatever n is.
 */
final class SparseProjection implements Projection {
  /** S'S squares the condition number, so smaller relative pivots cannot be trusted. */
  private static final double PIVOT_FLOOR = 1e-7;

  private static final double LARGEST_INFLATION = 1e7;
  private static final double DEPENDENT = RankRule.TOLERANCE * RankRule.TOLERANCE;
  private static final int BLOCK = 96;

  private final SparseRows source;
  private final Matrix whitener;
  private final boolean[] kept;
  private final long gramEntries;
  private Matrix inverse;

  private SparseProjection(SparseRows source, Cholesky factor, long gramEntries) {
    this.source = source;
    this.whitener = factor.whitener();
    this.kept = factor.keptColumns();
    this.gramEntries = gramEntries;
  }

  /** The projection, or nothing if the columns are too ill-conditioned for this form. */
  static Optional<Projection> of(SparseRows source) {
    int size = source.width();
    Heap.require(2.5 * size * size, "a basis of " + size + " sparse columns");
    Matrix gram = source.gram(Vectors.filled(source.height(), 1));
    double[] diagonal = new double[size];
    long entries = 0;
    for (int a = 0; a < size; a++) {
      diagonal[a] = gram.get(a, a);
      for (int b = 0; b <= a; b++) {
        entries += gram.get(a, b) == 0 ? 0 : 1;
      }
    }
    Cholesky factor = Cholesky.inPlace(gram, Vectors.scaled(diagonal, PIVOT_FLOOR));
    SparseProjection projection = new SparseProjection(source, factor, entries);
    return projection.isAccurate(factor, diagonal) ? Optional.of(projection) : Optional.empty();
  }

  /** No kept column may be nearly dependent, and each skipped one must be wholly so. */
  private boolean isAccurate(Cholesky factor, double[] diagonal) {
    double[] inflation = Lanes.dots(whitener.rows(), whitener.rows(), kept.length);
    for (int c = 0; c < kept.length; c++) {
      if (inflation[c] * diagonal[c] > LARGEST_INFLATION) {
        return false;
      }
      if (!kept[c] && Math.abs(factor.pivot(c)) > DEPENDENT * diagonal[c]) {
        Workers.checkpoint();
        double[] combination = whitener.transposeTimes(factor.coordinates(c));
        combination[c] = -1;
        double[] rest = source.times(combination);
        if (Vectors.dot(rest, rest) > DEPENDENT * diagonal[c]) {
          return false;
        }
      }
    }
    return true;
  }

  @Override
  public int rows() {
    return source.height();
  }

  @Override
  public int rank() {
    return whitener.height();
  }

  @Override
  public boolean[] kept() {
    return kept.clone();
  }

  @Override
  public Matrix coefficientMap() {
    return whitener.transpose();
  }

  @Override
  public double[] coordinates(double[] vector) {
    return whitener.times(source.transposeTimes(vector));
  }

  @Override
  public double[] expand(double[] coordinates) {
    return source.times(whitener.transposeTimes(coordinates));
  }

  @Override
  public double[] leverages() {
    Matrix form = inverse();
    double[] out = new double[rows()];
    Arrays.setAll(out, i -> source.quadraticForm(i, form));
    return out;
  }

  @Override
  public Matrix gram(double[] weights) {
    return whitener.sandwich(source.gram(weights));
  }

  @Override
  public Matrix groupCoordinates(int[] rows, int[] groups, double[] values, int count) {
    Matrix sums = new Matrix(source.width(), count);
    for (int t = 0; t < rows.length; t++) {
      source.addToColumn(sums, groups[t], rows[t], values[t]);
    }
    return whitener.times(sums);
  }

  @Override
  public Lanes.Sum<double[][]> coordinateSum(int lanes) {
    double[][] sums = Lanes.allocate(source.width(), lanes);
    return new Lanes.Sum<>() {
      @Override
      public void add(int first, double[][] tile) {
        for (int r = 0; r < tile.length; r++) {
          source.scatter(sums, first + r, tile[r], lanes);
        }
      }

      @Override
      public double[][] finish() {
        return whitener.times(new Matrix(sums, lanes)).rows();
      }
    };
  }

  @Override
  public Lanes.Addend expansion(double[][] coordinates, int lanes) {
    double[][] coefficients = whitener.transposeTimes(new Matrix(coordinates, lanes)).rows();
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
  public SquaredProjection squared() {
    return SquaredProjection.cheaper(
        new SquaresByPairs(this), new SquaresByPattern(source, inverse(), gramEntries));
  }

  @Override
  public Entries entries(int[] rows, double[] scale) {
    Matrix form = inverse();
    return (out, first, width) -> {
      double[] half = new double[source.width()];
      for (int r = 0; r < out.length; r++) {
        Arrays.fill(half, 0);
        source.gather(half, rows[first + r], form.rows(), half.length);
        for (int j = 0; j < width; j++) {
          out[r][j] += scale[first + r] * scale[j] * source.dot(rows[j], half);
        }
      }
    };
  }

  /** L'L, the inverse of S'S over the kept columns. */
  private synchronized Matrix inverse() {
    if (inverse == null) {
      int size = source.width();
      Heap.require((double) size * size, "the leverages of " + size + " sparse columns");
      Matrix out = new Matrix(size, size);
      Workers.forEachRange(
          size,
          BLOCK,
          (from, to) ->
              Kernel.addProduct(
                  Arrays.copyOfRange(out.rows(), from, to),
                  Factor.columns(whitener.rows(), from),
                  whitener.rows(),
                  0,
                  to));
      inverse = out.mirrorLower();
    }
    return inverse;
  }
}
