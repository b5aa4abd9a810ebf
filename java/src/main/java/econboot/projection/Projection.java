package econboot.projection;

import econboot.data.RowSource;
import econboot.dependence.Instruments;
import econboot.dependence.Scores;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Tallies;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/**
 * The projection P = QQ' on the span of some columns. Q has n rows and {@link #width} columns,
 * which are orthonormal if that is the rank; otherwise it still keeps the lengths and angles of the
 * span. Callers never learn how Q is stored. Instances are thread-safe, and {@link Projections} and
 * {@link Absorption} make them.
 */
public interface Projection extends Partialler, Instruments {
  /** A lane of {@link #grams} holds at most so many doubles for each unit of rank. */
  int GRAMS_PER_RANK = 32;

  /** The number of columns of Q, and so of coordinates. */
  default int width() {
    return rank();
  }

  /** For each source column, whether it adds to the span of those before it. */
  boolean[] kept();

  /** The T with Q = (source columns) T, absorbed effects aside; a column not kept has zeros. */
  Matrix coefficientMap();

  /** Q'v. */
  double[] coordinates(double[] vector);

  /** Q c. */
  double[] expand(double[] coordinates);

  /** The diagonal of P, in a new array. */
  double[] leverages();

  /** Q' diag(weights) Q. */
  Matrix gram(double[] weights);

  /** Q'S, where S has {@code count} columns and entry t is at (rows[t], groups[t]). */
  Matrix groupCoordinates(int[] rows, int[] groups, double[] values, int count);

  /** Q'v for a vector in each lane; the result has {@link #width} rows. */
  Lanes.Sum<double[][]> coordinateSum(int lanes);

  /** Q c for coordinates in each lane. */
  Lanes.Addend expansion(double[][] coordinates, int lanes);

  /** How many doubles one lane of {@link #coordinateSum} or {@link #expansion} holds. */
  long doublesPerLane();

  /** Columns with this span that are as sparse as it allows, and not nearly collinear. */
  RowSource spanning();

  /** The cheapest way to sum over the squared entries of P. */
  SquaredProjection squared();

  /** The matrix of scale[a] P(rows[a], rows[b]) scale[b]. */
  Entries entries(int[] rows, double[] scale);

  /** The columns of Q, if they are held as such. */
  default Optional<double[][]> wholeBasis() {
    return Optional.empty();
  }

  /** The columns of Q, made if need be; they must not be changed. */
  default double[][] columns() {
    return wholeBasis()
        .orElseGet(
            () -> {
              Heap.require((double) rows() * width(), "a basis of " + width() + " dense columns");
              return Vectors.map(Matrix.identity(width()).rows(), this::expand);
            });
  }

  /** Whether the coordinates in a part of this span are known to be the first of these. */
  default boolean startsWith(Projection part) {
    return false;
  }

  /** Q'v for several vectors, one to a row. */
  default Matrix coordinates(double[][] vectors) {
    return new Matrix(Vectors.map(vectors, this::coordinates), width());
  }

  /** Each lane's {@link #gram} under its counts. */
  default IntFunction<Matrix> grams(Tallies tallies) {
    return lane -> gram(tallies.lane(lane));
  }

  /** Roughly how many multiplications {@link #gram} takes. */
  default double gramCost() {
    return Math.pow(rank(), 3);
  }

  /** Multiplies by {@link #gram}, without forming it if it is large. */
  default UnaryOperator<double[]> gramTimes(double[] weights) {
    return vector -> coordinates(Vectors.times(weights, expand(vector)));
  }

  /** The sum of the squares of {@link #groupCoordinates}. */
  default double groupSquares(int[] rows, int[] groups, double[] values, int count) {
    Heap.require((double) width() * count, "the moments of " + count + " clusters");
    return Arrays.stream(groupCoordinates(rows, groups, values, count).rows())
        .mapToDouble(row -> Vectors.dot(row, row))
        .sum();
  }

  /** The rows of Q, each times its entry of u. */
  @Override
  default Scores scores(double[] u) {
    return new Scores() {
      @Override
      public Matrix gram() {
        return Projection.this.gram(Vectors.times(u, u));
      }

      @Override
      public double squares() {
        return Vectors.dot(leverages(), Vectors.times(u, u));
      }

      @Override
      public double squaresBy(int[] groups, int count) {
        return groupSquares(Vectors.indices(u.length), groups, u, count);
      }

      @Override
      public Matrix sumsBy(int[] groups, int count) {
        Heap.require(3.0 * width() * count, "the moments of " + count + " clusters");
        return groupCoordinates(Vectors.indices(u.length), groups, u, count);
      }
    };
  }

  @Override
  default double[] fitted(double[] vector) {
    return expand(coordinates(vector));
  }

  @Override
  default double[] residuals(double[] vector) {
    return rank() == 0 ? vector.clone() : Vectors.minus(vector, fitted(vector));
  }

  /** Unless a form knows better, its normal equations may be ill-conditioned. */
  @Override
  default boolean isAccurate() {
    return false;
  }

  /** The {@link #residuals} of a vector from which a part of this span is already taken out. */
  default double[] residualsBeyond(Projection part, double[] partialled) {
    return equals(part) ? partialled.clone() : residuals(partialled);
  }

  /** A symmetric matrix that is made a few rows at a time. */
  @FunctionalInterface
  interface Entries {
    /** Adds columns 0 to width - 1 of the rows from {@code first} on to {@code out}. */
    void addTo(double[][] out, int first, int width);
  }
}
