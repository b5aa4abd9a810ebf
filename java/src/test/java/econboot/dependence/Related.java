package econboot.dependence;

import econboot.edge.Values;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntUnaryOperator;
import java.util.function.ToDoubleBiFunction;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;

/** A dependence beside the literal weight that its variance gives to each pair of rows. */
public record Related(Dependence dependence, RealMatrix pairs) {
  /** Each kind, with times that are unsorted and have gaps. */
  public static List<Related> all(int rows) {
    IntUnaryOperator distinct = i -> (7 * i) % (rows + 5);
    return List.of(
        of(Dependence.none(rows), rows, (i, j) -> i.equals(j) ? 1 : 0),
        twoWay(rows, i -> i % 18, i -> i),
        twoWay(rows, i -> i / 2, i -> i % 17),
        twoWay(rows, i -> i / 3, i -> i / 2),
        band(rows, "uniform", "triangular"),
        band(rows, "bartlett", "spherical"),
        serial(rows, distinct, "bartlett", 3.5, x -> Math.max(0, 1 - x)),
        serial(rows, i -> i % 19, "parzen", 4, Related::parzen),
        serial(rows, distinct, "qs", 2, Related::spectral),
        panel(rows, i -> i % 7, i -> (5 * i) % 31));
  }

  /** The sum of a_i b_j' over the pairs. */
  public RealMatrix sum(RealMatrix left, RealMatrix right) {
    return left.transpose().multiply(pairs).multiply(right);
  }

  /** Conley's weights, for each row's place counted from 0. */
  static Related places(
      int[] place, double[] lat, double[] lon, double cutoff, String kernel, String distance) {
    Values in = new Values();
    in.group("conley")
        .put("place", IntStream.of(place).map(p -> p + 1).toArray())
        .put("lat", lat)
        .put("lon", lon)
        .put("cutoff", cutoff)
        .put("kernel", kernel)
        .put("distance", distance);
    return of(
        DependenceCalls.read(in, place.length),
        place.length,
        (i, j) -> {
          double east = Math.toRadians(Math.abs(lon[place[i]] - lon[place[j]]));
          double apart =
              kilometres(
                  Math.toRadians(lat[place[i]]),
                  Math.toRadians(lat[place[j]]),
                  east < 3.14159 ? east : 6.28318 - east,
                  distance);
          return apart > cutoff ? 0 : 1 - (kernel.equals("uniform") ? 0 : apart / cutoff);
        });
  }

  private static double kilometres(double from, double to, double east, String distance) {
    if (distance.equals("triangular")) {
      return 111 * 180 / 3.14159 * Math.hypot(from - to, east * Math.cos((from + to) / 2));
    }
    double across = Math.sqrt(Math.cos(from) * Math.cos(to)) * Math.sin(east / 2);
    return 12752 * Math.asin(Math.min(1, Math.hypot(Math.sin((from - to) / 2), across)));
  }

  /** Places across the dateline, a fifth of them with two rows. */
  private static Related band(int rows, String kernel, String distance) {
    int count = 5 * rows / 6;
    return places(
        IntStream.range(0, rows).map(i -> i % count).toArray(),
        IntStream.range(0, count).mapToDouble(p -> 60 + 5 * Math.sin(p)).toArray(),
        IntStream.range(0, count).mapToDouble(p -> (350 + 20.0 * p / count) % 360 - 180).toArray(),
        70,
        kernel,
        distance);
  }

  private static Related twoWay(int rows, IntUnaryOperator first, IntUnaryOperator second) {
    int[] one = IntStream.range(0, rows).map(first).toArray();
    int[] other = IntStream.range(0, rows).map(second).toArray();
    Values in = new Values().put("cluster", one).put("second_cluster", other);
    return of(
        DependenceCalls.read(in, rows),
        rows,
        (i, j) -> one[i] == one[j] || other[i] == other[j] ? 1 : 0);
  }

  private static Related serial(
      int rows,
      IntUnaryOperator time,
      String kernel,
      double bandwidth,
      DoubleUnaryOperator weight) {
    int[] times = IntStream.range(0, rows).map(time).toArray();
    Values in = new Values();
    in.group("hac").put("time", times).put("kernel", kernel).put("bandwidth", bandwidth);
    return of(
        DependenceCalls.read(in, rows),
        rows,
        (i, j) -> weight.applyAsDouble(Math.abs(times[i] - times[j]) / bandwidth));
  }

  private static Related panel(int rows, IntUnaryOperator unit, IntUnaryOperator time) {
    int[] units = IntStream.range(0, rows).map(unit).toArray();
    int[] times = IntStream.range(0, rows).map(time).toArray();
    Values in = new Values();
    in.group("hac")
        .put("unit", units)
        .put("time", times)
        .put("kernel", "bartlett")
        .put("bandwidth", 3.5);
    return of(
        DependenceCalls.read(in, rows),
        rows,
        (i, j) -> units[i] == units[j] ? Math.max(0, 1 - Math.abs(times[i] - times[j]) / 3.5) : 0);
  }

  private static Related of(
      Dependence dependence, int rows, ToDoubleBiFunction<Integer, Integer> weight) {
    RealMatrix pairs = MatrixUtils.createRealMatrix(rows, rows);
    for (int k = 0; k < rows * rows; k++) {
      pairs.setEntry(k / rows, k % rows, weight.applyAsDouble(k / rows, k % rows));
    }
    return new Related(dependence, pairs);
  }

  private static double parzen(double x) {
    return x <= 0.5 ? 1 - 6 * x * x + 6 * x * x * x : 2 * Math.pow(Math.max(0, 1 - x), 3);
  }

  private static double spectral(double x) {
    double z = 6 * Math.PI * x / 5;
    return x == 0 ? 1 : 25 / (12 * Math.pow(Math.PI * x, 2)) * (Math.sin(z) / z - Math.cos(z));
  }
}
