package econboot.dependence;

import econboot.data.Column;
import econboot.data.Fingerprint;
import econboot.data.Grouping;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Refusal;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * Errors that are related between places within a cutoff (Conley 1999). Rows of one place are
 * summed first. The places lie in cubes about the unit sphere whose side is longer than the chord
 * of any related pair, so each is compared only with those in the 27 cubes around it.
 */
final class Conley implements Dependence {
  /** fixest's constants, which decide the pairs that lie near the cutoff. */
  private static final double HALF_TURN = 3.14159;

  private static final double KM_PER_RADIAN = 111 * 180 / HALF_TURN;
  private static final double DIAMETER = 12752;

  /** A cube's number along one axis takes so many bits of its key. */
  private static final int BITS = 20;

  private static final int PLACES_PER_TASK = 512;
  private static final int SAMPLED_PLACES = 2000;

  private final Places given;
  private final double side;

  /** Places are numbered in the order of their cubes' keys, so that neighbours lie in few runs. */
  private final int[] placeOf;

  private final long[] keys;
  private final double[] latitude;
  private final double[] longitude;
  private final double[] halfCosine;
  private final double[] halfSine;
  private final double[] x;
  private final double[] y;
  private final double[] z;

  enum Kernel {
    UNIFORM,
    BARTLETT
  }

  enum Distance {
    TRIANGULAR,
    SPHERICAL
  }

  /** R's {@code conley}: each row's place from 1, the places in degrees, and kilometres. */
  record Places(
      int[] place, double[] lat, double[] lon, double cutoff, Kernel kernel, Distance distance) {}

  Conley(Places given) {
    this.given = given;
    int count = given.lat.length;
    Heap.require(16.0 * count, count + " places");
    side = given.cutoff / 6359 + 1e-5;
    double[][] points = new double[7][count];
    long[] unsorted = new long[count];
    Workers.forEachRange(count, 8192, (from, to) -> locate(from, to, points, unsorted));
    keys = unsorted.clone();
    Arrays.sort(keys);
    int[] firstOfCube = new int[count];
    Arrays.setAll(firstOfCube, p -> firstFrom(unsorted[p]));
    int[] order = Grouping.Members.of(firstOfCube, count).rows();
    int[] number = new int[count + 1];
    for (int p = 0; p < count; p++) {
      number[order[p] + 1] = p;
    }
    placeOf = Vectors.select(number, given.place);
    double[][] sorted = Vectors.map(points, values -> Vectors.select(values, order));
    latitude = sorted[0];
    longitude = sorted[1];
    halfCosine = sorted[2];
    halfSine = sorted[3];
    x = sorted[4];
    y = sorted[5];
    z = sorted[6];
  }

  @Override
  public int[] unitOf() {
    return placeOf;
  }

  @Override
  public int units() {
    return keys.length;
  }

  @Override
  public Dependence select(int[] rows) {
    int[] place = Vectors.select(given.place, rows);
    return new Conley(
        new Places(place, given.lat, given.lon, given.cutoff, given.kernel, given.distance));
  }

  /** Each pair is visited once, and the transpose adds it the other way round. */
  @Override
  public Matrix variance(Scores scores) {
    double[][] sums = scores.sumsBy(placeOf, units()).rows();
    Matrix half = Dots.between(sums, nearby(sums, true));
    return half.plus(half.transpose());
  }

  @Override
  public double[] spread(double[] vector) {
    double[][] sums = {Vectors.sumsBy(vector, placeOf, units())};
    return Vectors.select(nearby(sums, false)[0], placeOf);
  }

  @Override
  public double correction(int regressors) {
    return (double) placeOf.length / (placeOf.length - regressors);
  }

  @Override
  public Optional<Refusal> whenIndefinite() {
    return Optional.of(
        new Refusal(
            SEMIDEFINITE,
            "With `conley` at this cutoff their variance is indefinite.",
            given.kernel == Kernel.UNIFORM
                ? "Use a shorter cutoff, or `kernel = \"bartlett\"`."
                : "Use a shorter cutoff."));
  }

  /** Among many places it comes from an even sample, unless that finds no pair. */
  @Override
  public OptionalDouble joinedShare() {
    double[] rows = Vectors.sumsBy(Vectors.filled(placeOf.length, 1), placeOf, units());
    int step = 1 + units() / SAMPLED_PLACES;
    double sampled = joinedShare(rows, step);
    return OptionalDouble.of(sampled == 0 && step > 1 ? joinedShare(rows, 1) : sampled);
  }

  private double joinedShare(double[] rows, int step) {
    Neighbours near = new Neighbours();
    double joined = 0;
    double all = 0;
    for (int p = 0; p < rows.length; p += step) {
      Workers.checkpoint();
      near.find(p, 0);
      for (int k = 0; k < near.count; k++) {
        joined += rows[p] * rows[near.places[k]];
      }
      all += rows[p] * (placeOf.length - rows[p]);
    }
    return joined / all;
  }

  @Override
  public boolean can(Ability ability) {
    return false;
  }

  @Override
  public String description() {
    return "errors that are related across places (`conley`)";
  }

  @Override
  public Map<String, double[]> fingerprint() {
    double[][] angles =
        Vectors.map(new double[][] {latitude, longitude}, own -> Vectors.select(own, placeOf));
    Map<String, double[]> parts = new LinkedHashMap<>();
    parts.put("places", Fingerprint.of(Column.numbered("place", angles)));
    parts.put(
        "conley",
        new double[] {
          given.cutoff,
          given.kernel == Kernel.UNIFORM ? 0 : 1,
          given.distance == Distance.TRIANGULAR ? 0 : 1
        });
    return parts;
  }

  private void locate(int from, int to, double[][] points, long[] cubes) {
    for (int p = from; p < to; p++) {
      double lat = given.lat[p] / 180 * Math.PI;
      double lon = given.lon[p] / 180 * Math.PI;
      double cosine = StrictMath.cos(lat / 2);
      double sine = StrictMath.sin(lat / 2);
      double radius = (cosine - sine) * (cosine + sine);
      points[0][p] = lat;
      points[1][p] = lon;
      points[2][p] = cosine;
      points[3][p] = sine;
      points[4][p] = radius * StrictMath.cos(lon);
      points[5][p] = radius * StrictMath.sin(lon);
      points[6][p] = 2 * cosine * sine;
      for (int axis = 4; axis < 7; axis++) {
        cubes[p] = (cubes[p] << BITS) + 2 + (long) Math.floor((points[axis][p] + 1) / side);
      }
    }
  }

  /** The first place whose key is at least this. */
  private int firstFrom(long key) {
    int low = 0;
    int high = keys.length;
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (keys[middle] < key) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Each place's weighted sum over all places, or over the later ones and half of itself. */
  private double[][] nearby(double[][] columns, boolean laterOnly) {
    Heap.require((double) columns.length * units(), "the scores of " + units() + " places");
    double[][] out = Vectors.map(columns, column -> Vectors.scaled(column, laterOnly ? 0.5 : 1));
    Workers.forEachRange(
        units(),
        PLACES_PER_TASK,
        (from, to) -> {
          Neighbours near = new Neighbours();
          for (int p = from; p < to; p++) {
            near.find(p, laterOnly ? p + 1 : 0);
            for (int c = 0; c < columns.length; c++) {
              out[c][p] += near.sum(columns[c]);
            }
          }
        });
    return out;
  }

  private double kilometres(int p, int q) {
    double north = latitude[p] - latitude[q];
    double apart = Math.abs(longitude[p] - longitude[q]);
    double east = apart < HALF_TURN ? apart : 2 * HALF_TURN - apart;
    if (given.distance == Distance.TRIANGULAR) {
      east *= halfCosine[p] * halfCosine[q] - halfSine[p] * halfSine[q];
      return KM_PER_RADIAN * Math.sqrt(north * north + east * east);
    }
    double haversine = squaredChord(p, q) / 4;
    if (apart >= HALF_TURN) {
      // Over the dateline fixest's rounded turn moves a place by some metres.
      haversine +=
          StrictMath.cos(latitude[p])
              * StrictMath.cos(latitude[q])
              * (StrictMath.cos(apart) - StrictMath.cos(east))
              / 2;
    }
    return DIAMETER * StrictMath.asin(Math.sqrt(Math.max(0, Math.min(1, haversine))));
  }

  private double squaredChord(int p, int q) {
    double dx = x[p] - x[q];
    double dy = y[p] - y[q];
    double dz = z[p] - z[q];
    return dx * dx + dy * dy + dz * dz;
  }

  /** The other places within the cutoff of one place, and their weights. For one thread. */
  private final class Neighbours {
    /** The three cubes that differ in the last axis alone are one run of places. */
    private final int[] starts = new int[9];

    private final int[] ends = new int[9];
    private long cube = -1;
    private int[] places = new int[0];
    private double[] weights = new double[0];
    private int count;

    void find(int p, int first) {
      if (keys[p] != cube) {
        enter(keys[p]);
      }
      int close = 0;
      double reach = side * side;
      for (int run = 0; run < starts.length; run++) {
        for (int q = Math.max(first, starts[run]); q < ends[run]; q++) {
          // No branch, as it could not be predicted.
          places[close] = q;
          close += (int) (Double.doubleToRawLongBits(squaredChord(p, q) - reach) >>> 63);
        }
      }
      count = 0;
      for (int k = 0; k < close; k++) {
        double distance = kilometres(p, places[k]);
        if (distance <= given.cutoff && places[k] != p) {
          weights[count] = given.kernel == Kernel.UNIFORM ? 1 : 1 - distance / given.cutoff;
          places[count++] = places[k];
        }
      }
    }

    double sum(double[] column) {
      double sum = 0;
      for (int k = 0; k < count; k++) {
        sum += weights[k] * column[places[k]];
      }
      return sum;
    }

    private void enter(long key) {
      cube = key;
      int candidates = 0;
      for (int run = 0; run < starts.length; run++) {
        long middle = key + ((run / 3 - 1L) << (2 * BITS)) + ((run % 3 - 1L) << BITS);
        starts[run] = firstFrom(middle - 1);
        ends[run] = firstFrom(middle + 2);
        candidates += ends[run] - starts[run];
      }
      if (candidates > places.length) {
        places = new int[2 * candidates];
        weights = new double[places.length];
      }
    }
  }
}
