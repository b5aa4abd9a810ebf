package econboot.gmm.moments;

import econboot.gmm.search.Box;
import econboot.gmm.search.Descent;
import econboot.gmm.search.GlobalSearch;
import econboot.gmm.search.Minimum;
import econboot.gmm.search.Polynomial;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Fixed points at which the moments are kept. A resample's criterion there is counts times these
 * values, so it can be surveyed for valleys without a question to R.
 */
final class Probes {
  private static final int PAIRS_PER_PARAMETER = 24;
  private static final int MODEL_PAIRS = 16;
  private static final int MIN_PAIRS = 4;
  private static final int MAX_PAIRS = 64;
  private static final double MAX_DOUBLES = 2e7;
  private static final double FARTHEST = 8;

  private final List<double[]> points = new ArrayList<>();
  private final Box box;
  private final List<double[]> modelStarts;
  private final double[][] columns;
  private final int[][] neighbours;
  private final int[] opposites;

  /** Probes from about a standard error from the frame's centre outward, and at the hints. */
  Probes(Frame frame, List<double[]> hints) {
    box = frame.box();
    modelStarts = box.spread(MODEL_PAIRS, 1, 2 * FARTHEST);
    double each = (double) frame.rows() * frame.conditions();
    int wanted = Math.min(MAX_PAIRS, PAIRS_PER_PARAMETER * box.size());
    int pairs = (int) Math.max(MIN_PAIRS, Math.min(wanted, MAX_DOUBLES / each / 4));
    List<double[]> wide = box.spread(pairs, 0.5 / Math.sqrt(frame.rows()), FARTHEST);
    List<double[]> candidates = distinct(Stream.concat(wide.stream(), hints.stream()).toList());
    Heap.require(each * candidates.size(), "the moments at the starting points");
    List<double[]> kept = new ArrayList<>();
    frame.forEach(
        candidates,
        (values, k) -> {
          if (new Matrix(values, frame.rows()).isFinite()) {
            points.add(candidates.get(k));
            kept.addAll(Arrays.asList(values));
          }
        });
    columns = kept.toArray(double[][]::new);
    double[][] squares = points.stream().map(this::squaredDistances).toArray(double[][]::new);
    neighbours = new int[points.size()][];
    Arrays.setAll(neighbours, k -> gabrielNeighbours(squares, k));
    opposites =
        points.stream().mapToInt(u -> lowest(squaredDistances(Vectors.scaled(u, -1)))).toArray();
  }

  /** Some points without their repeats, which clipping to the bounds makes. */
  static List<double[]> distinct(List<double[]> points) {
    return points.stream().map(DoubleBuffer::wrap).distinct().map(DoubleBuffer::array).toList();
  }

  List<double[]> points() {
    return points;
  }

  /** The moments' columns, probe after probe. */
  double[][] columns() {
    return columns;
  }

  /**
   * Where to start, given the weighted moments at each probe: in the best valleys, at the centre,
   * and opposite the very best probe, since a zero Jacobian makes twin minima.
   */
  List<double[]> starts(double[][] moments, int valleys) {
    double[] criterion = new double[moments.length];
    for (int k = 0; k < criterion.length; k++) {
      double value = Vectors.dot(moments[k], moments[k]);
      criterion[k] = Double.isNaN(value) ? Double.POSITIVE_INFINITY : value;
    }
    Stream<Integer> lowest =
        IntStream.range(0, criterion.length)
            .filter(k -> hasOwnValley(k, moments, criterion))
            .boxed()
            .sorted(Comparator.comparingDouble(k -> criterion[k]))
            .limit(valleys);
    return Stream.concat(lowest, Stream.of(0, opposites[lowest(criterion)]))
        .distinct()
        .map(points::get)
        .toList();
  }

  /**
   * A further start: the global minimum of a quadratic model made at the centre, unless the search
   * from the centre leads there or the nearest probe belies the model. Under a zero Jacobian such a
   * model holds far out, and shows valleys too narrow for the probes.
   */
  Optional<double[]> distantStart(Polynomial model, double[][] moments) {
    Minimum far = GlobalSearch.minimise(model, box, modelStarts);
    if (!(far.value() < 0.999 * new Descent(model, box).from(points.get(0)).value())) {
      return Optional.empty();
    }
    int nearest = lowest(squaredDistances(far.point()));
    double error = Vectors.norm(Vectors.minus(model.at(points.get(nearest)), moments[nearest]));
    double change = Vectors.norm(Vectors.minus(moments[nearest], moments[0]));
    return error <= change / 4 ? Optional.of(box.clip(far.point())) : Optional.empty();
  }

  /**
   * Whether no neighbour is lower, except across a dip that the neighbour's search would not take.
   * A dip shows when the moments are interpolated between the two, as where one changes sign. With
   * more than two parameters the probes are too sparse for that.
   */
  private boolean hasOwnValley(int k, double[][] moments, double[] criterion) {
    for (int n : neighbours[k]) {
      if (criterion[n] < criterion[k]) {
        boolean dips = box.size() <= 2 && Vectors.dot(moments[k], moments[n]) < criterion[n];
        if (!dips || isBelowNeighbours(n, criterion)) {
          return false;
        }
      }
    }
    return true;
  }

  private boolean isBelowNeighbours(int k, double[] criterion) {
    return Arrays.stream(neighbours[k]).noneMatch(n -> criterion[n] < criterion[k]);
  }

  private double[] squaredDistances(double[] from) {
    return points.stream()
        .map(point -> Vectors.minus(point, from))
        .mapToDouble(gap -> Vectors.dot(gap, gap))
        .toArray();
  }

  /** Two points are neighbours if no third lies in the ball whose diameter joins them. */
  private static int[] gabrielNeighbours(double[][] squares, int k) {
    return IntStream.range(0, squares.length)
        .filter(n -> n != k && !isBlocked(squares[k], squares[n], squares[k][n]))
        .toArray();
  }

  private static boolean isBlocked(double[] fromOne, double[] fromOther, double diameter) {
    for (int third = 0; third < fromOne.length; third++) {
      if (fromOne[third] + fromOther[third] < diameter) {
        return true;
      }
    }
    return false;
  }

  private static int lowest(double[] values) {
    int best = 0;
    for (int k = 1; k < values.length; k++) {
      best = values[k] < values[best] ? k : best;
    }
    return best;
  }
}
