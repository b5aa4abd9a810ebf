package econboot.gmm.moments;

import econboot.gmm.search.Box;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.ObjIntConsumer;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * A user's moments in coordinates u, where theta = centre + scale u. A unit step changes some
 * moment by about its own size, so searches and differences do not depend on the parameters' units.
 * A {@link Shear} does the same for the origins of the variables that they multiply.
 */
public final class Frame {
  /** The most doubles in one answer of the function. */
  private static final int ANSWER_SIZE = 1 << 19;

  private static final double FIRST_STEP = 1e-3;
  private static final double SMALLEST_STEP = 1e-11;
  private static final double LARGEST_STEP = 1e12;

  private final MomentFunction function;
  private final double[] centre;
  private final Box bounds;
  private final double[][] atCentre;
  private final double[] sizes;
  private final double[] scale;

  /** Column j is the direction in theta of axis j, if that is not the parameter alone. */
  private final Optional<Matrix> shear;

  public Frame(MomentFunction function, double[] centre, Box bounds) {
    this(
        function,
        centre,
        bounds,
        function.at(List.of(centre)).get(0),
        Optional.empty(),
        Optional.empty());
  }

  private Frame(
      MomentFunction function,
      double[] centre,
      Box bounds,
      double[][] atCentre,
      Optional<double[]> known,
      Optional<Matrix> shear) {
    this.shear = shear;
    this.function = function;
    this.centre = centre;
    this.bounds = bounds;
    this.atCentre = atCentre;
    sizes =
        Arrays.stream(atCentre).mapToDouble(g -> Vectors.norm(g) / Math.sqrt(g.length)).toArray();
    scale =
        known.orElseGet(
            () -> IntStream.range(0, centre.length).mapToDouble(this::findScale).toArray());
  }

  /** A frame whose scales are a mere guess from the centre, for {@link GaussNewton} to correct. */
  public static Frame guessed(MomentFunction function, double[] centre, Box bounds) {
    double[] scale = Arrays.stream(centre).map(value -> Math.max(1, Math.abs(value))).toArray();
    return new Frame(
        function,
        centre,
        bounds,
        function.at(List.of(centre)).get(0),
        Optional.of(scale),
        Optional.empty());
  }

  /** The same centre, with scales that a search along each axis finds. */
  public Frame measured() {
    return new Frame(function, centre, bounds, atCentre, Optional.empty(), shear);
  }

  /** The same scales around another point. */
  public Frame movedTo(double[] point) {
    return new Frame(
        function, theta(point), bounds, at(List.of(point)).get(0), Optional.of(scale), shear);
  }

  /** The same centre, with each scale multiplied by its factor. */
  Frame stretched(double[] factors) {
    return new Frame(
        function, centre, bounds, atCentre, Optional.of(Vectors.times(scale, factors)), shear);
  }

  /** For a frame without a shear: new axes, each a row in this frame's coordinates. */
  Frame along(double[][] axes) {
    Matrix directions = new Matrix(axes.length, axes.length);
    double[] lengths = new double[axes.length];
    for (int j = 0; j < axes.length; j++) {
      lengths[j] = scale[j] * axes[j][j];
      directions.setBlock(
          0, j, Matrix.columnOf(Vectors.scaled(Vectors.times(scale, axes[j]), 1 / lengths[j])));
    }
    return new Frame(
        function, centre, bounds, atCentre, Optional.of(lengths), Optional.of(directions));
  }

  /** The same coordinates, for {@link MomentFunction#lenient}. */
  public Frame lenient() {
    return new Frame(function.lenient(), centre, bounds, atCentre, Optional.of(scale), shear);
  }

  /** The same coordinates, for a map of each column. */
  Frame mapped(UnaryOperator<double[]> map) {
    return new Frame(
        function.mapped(map),
        centre,
        bounds,
        Vectors.map(atCentre, map),
        Optional.of(scale),
        shear);
  }

  /** The columns of the moments at the centre. */
  public double[][] atCentre() {
    return atCentre;
  }

  int rows() {
    return atCentre[0].length;
  }

  int conditions() {
    return atCentre.length;
  }

  /** A moment's root mean square at the centre. */
  double size(int moment) {
    return sizes[moment];
  }

  /** How far rounding theta moves u, near the centre. */
  double rounding() {
    return IntStream.range(0, scale.length).mapToDouble(j -> Math.ulp(centre[j]) / scale[j]).sum();
  }

  /** The bounds on u. Along each axis they leave a unit of room on at least one side. */
  public Box box() {
    return new Box(
        inScales(Vectors.minus(bounds.lower(), centre)),
        inScales(Vectors.minus(bounds.upper(), centre)));
  }

  public double[] theta(double[] point) {
    return displaced(Vectors.times(scale, point));
  }

  public double[] point(double[] theta) {
    double[] move = Vectors.minus(theta, centre);
    return inScales(shear.map(directions -> directions.solve(move)).orElse(move));
  }

  private double[] displaced(double[] move) {
    return bounds.clip(
        Vectors.plus(centre, 1, shear.map(directions -> directions.times(move)).orElse(move)));
  }

  private double[] inScales(double[] move) {
    return IntStream.range(0, move.length).mapToDouble(j -> move[j] / scale[j]).toArray();
  }

  /** How far a unit of u moves a parameter. */
  public double scale(int parameter) {
    return scale[parameter];
  }

  /** The derivatives of theta with respect to u. */
  public Matrix toTheta() {
    Matrix directions = shear.orElseGet(() -> Matrix.identity(scale.length));
    return new Matrix(
        Vectors.map(directions.rows(), row -> Vectors.times(scale, row)), scale.length);
  }

  /** The columns of the moments at each point. */
  List<double[][]> at(List<double[]> points) {
    List<double[][]> values = new ArrayList<>();
    forEach(points, (columns, index) -> values.add(columns));
    return values;
  }

  /** Their means at each point. */
  List<double[]> means(List<double[]> points) {
    List<double[]> means = new ArrayList<>();
    inParts(points, (thetas, first) -> means.addAll(function.means(thetas)));
    return means;
  }

  /** Visits the moments at each point in turn, holding few of them at once. */
  void forEach(List<double[]> points, ObjIntConsumer<double[][]> visitor) {
    forEachPart(
        points,
        (values, first) -> {
          for (int k = 0; k < values.size(); k++) {
            visitor.accept(values.get(k), first + k);
          }
        });
  }

  /** The same for a run of points at a time, given with the index of its first. */
  void forEachPart(List<double[]> points, ObjIntConsumer<List<double[][]>> visitor) {
    inParts(points, (thetas, first) -> visitor.accept(function.at(thetas), first));
  }

  private void inParts(List<double[]> points, ObjIntConsumer<List<double[]>> question) {
    int most = Math.max(1, ANSWER_SIZE / rows() / conditions());
    for (int first = 0; first < points.size(); first += most) {
      List<double[]> part = points.subList(first, Math.min(points.size(), first + most));
      question.accept(part.stream().map(this::theta).toList(), first);
    }
  }

  /** The user's Jacobian with respect to u at each point, if there is one. */
  Optional<List<double[][]>> jacobians(List<double[]> points) {
    return function
        .jacobians(points.stream().map(this::theta).toList())
        .map(all -> all.stream().map(this::rescaled).toList());
  }

  private double[][] rescaled(double[][] jacobian) {
    double[][] along =
        shear
            .map(directions -> directions.transposeTimes(new Matrix(jacobian, conditions())).rows())
            .orElse(jacobian);
    double[][] slopes = new double[scale.length][];
    Arrays.setAll(slopes, j -> Vectors.scaled(along[j], scale[j]));
    return slopes;
  }

  /** Grows a small step, lest a large one leave the function's domain. */
  private double findScale(int j) {
    double above = bounds.upper()[j] - centre[j];
    double below = centre[j] - bounds.lower()[j];
    double sign = above >= below ? 1 : -1;
    double magnitude = centre[j] == 0 ? 1 : Math.abs(centre[j]);
    double usual = Math.max(1, magnitude);
    double room = Math.min(Math.max(above, below), LARGEST_STEP * usual);
    double step = Math.min(room, FIRST_STEP * magnitude);
    double change = change(j, sign * step);
    while (!(change <= 1)) {
      step /= 8;
      if (step < SMALLEST_STEP * (centre[j] == 0 ? SMALLEST_STEP : magnitude)) {
        throw abrupt(j);
      }
      change = change(j, sign * step);
    }
    while (step < room && change < 0.5) {
      double longer = Math.min(room, step * (change < 1e-4 ? 64 : change < 0.05 ? 4 : 2));
      double next = change(j, sign * longer);
      boolean saturated = change > 1e-8 && next < 1.2 * change;
      if (!(next <= 2) || saturated) {
        break;
      }
      step = longer;
      change = next;
    }
    return change > 0 ? step : Math.min(room, usual);
  }

  private double change(int j, double step) {
    double[] move = new double[centre.length];
    move[j] = step;
    return change(function.at(List.of(displaced(move))).get(0));
  }

  /** The largest change of a moment from the centre, relative to its size. */
  double change(double[][] moved) {
    double largest = 0;
    for (int h = 0; h < moved.length; h++) {
      if (sizes[h] > 0) {
        largest = Math.max(largest, Vectors.norm(Vectors.minus(moved[h], atCentre[h])) / sizes[h]);
      }
    }
    return largest / Math.sqrt(rows());
  }

  private Refusal abrupt(int j) {
    return new Refusal(
        "The moments must be finite, continuous and not zero near their minimum.",
        "They change abruptly when parameter " + (j + 1) + " leaves " + centre[j] + ".",
        "Look for a perfect fit, or set `lower` and `upper` to where the moments are defined.");
  }
}
