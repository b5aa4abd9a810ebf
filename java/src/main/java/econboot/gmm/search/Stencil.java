package econboot.gmm.search;

import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The 1 + p + p^2 points whose central differences give a quadratic model around a point. */
public final class Stencil {
  /** Balances truncation and rounding in second differences, at a natural scale of one. */
  private static final double STEP = 1e-4;

  private final Monomials quadratic;
  private final double[] centre;

  /** A stencil next to a bound moves inward, so that the function is never asked beyond it. */
  public Stencil(Monomials quadratic, double[] point, Box box) {
    this.quadratic = quadratic;
    centre = new double[point.length];
    Arrays.setAll(
        centre, j -> Math.max(box.lower()[j] + STEP, Math.min(box.upper()[j] - STEP, point[j])));
  }

  public static int size(int parameters) {
    return 1 + parameters + parameters * parameters;
  }

  /** The centre; then for each i up to j, a step each way along axis j or the diagonal of both. */
  public List<double[]> points() {
    List<double[]> points = new ArrayList<>();
    points.add(centre);
    for (int j = 0; j < centre.length; j++) {
      for (int i = 0; i <= j; i++) {
        for (double step : new double[] {STEP, -STEP}) {
          double[] point = centre.clone();
          point[i] = centre[i] + step;
          point[j] = centre[j] + step;
          points.add(point);
        }
      }
    }
    return points;
  }

  /** The centre, then a step each way along each axis: enough for {@link #tangent}. */
  public List<double[]> axisPoints() {
    List<double[]> all = points();
    List<double[]> points = new ArrayList<>(all.subList(0, 1));
    for (int j = 0; j < centre.length; j++) {
      points.addAll(all.subList(forward(j, j), forward(j, j) + 2));
    }
    return points;
  }

  /** The tangent at the centre, from a function's value at each of the axis points. */
  public Tangent tangent(List<double[]> values) {
    double[][] slopes = new double[centre.length][];
    Arrays.setAll(
        slopes,
        j ->
            Vectors.scaled(
                Vectors.minus(values.get(1 + 2 * j), values.get(2 + 2 * j)), 0.5 / STEP));
    return new Tangent(centre, values.get(0), slopes);
  }

  /** The model of a vector function, from its value at each of the points. */
  public Polynomial fit(double[][] values) {
    Matrix coefficients = new Matrix(values[0].length, quadratic.size());
    for (int h = 0; h < coefficients.height(); h++) {
      double[] row = coefficients.row(h);
      double[] f = Lanes.lane(values, h);
      row[0] = f[0];
      for (int j = 0; j < centre.length; j++) {
        row[1 + j] = (f[forward(j, j)] - f[forward(j, j) + 1]) / (2 * STEP);
        row[quadratic.raise(1 + j, j)] = bend(f, j, j);
        for (int i = 0; i < j; i++) {
          row[quadratic.raise(1 + j, i)] = bend(f, i, j) - bend(f, i, i) - bend(f, j, j);
        }
      }
    }
    return new Polynomial(quadratic, centre, coefficients);
  }

  private static int forward(int i, int j) {
    return 1 + j * (j + 1) + 2 * i;
  }

  /** Half the second derivative along an axis or a diagonal. */
  private static double bend(double[] f, int i, int j) {
    return ((f[forward(i, j)] - f[0]) + (f[forward(i, j) + 1] - f[0])) / (2 * STEP * STEP);
  }
}
