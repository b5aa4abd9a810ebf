package econboot.linalg;

import econboot.run.Workers;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * A symmetric operator T as seen from one vector b: eigenvalues and vectors of T within the span of
 * b, T b, T^2 b and so on. A few dozen steps serve (T - a)^-1 b for every a well below them.
 */
public final class Lanczos {
  private static final double TOLERANCE = 1e-14;
  private static final int FIRST_STEPS = 12;
  private static final int MOST_STEPS = 700;

  private final UnaryOperator<double[]> operator;
  private final double length;
  private final List<double[]> basis = new ArrayList<>();
  private final double[] diagonal = new double[MOST_STEPS];
  private final double[] beside = new double[MOST_STEPS];
  private int steps;
  private Eigen spectrum;

  /** Takes the first steps. T must have a norm of about one. */
  public Lanczos(UnaryOperator<double[]> operator, double[] start) {
    this.operator = operator;
    length = Vectors.norm(start);
    basis.add(Vectors.scaled(start, length > 0 ? 1 / length : 0));
    advance(FIRST_STEPS);
  }

  /** The eigenvalues so far, in ascending order. */
  public double[] values() {
    return spectrum.values();
  }

  /** The coordinates of b in their eigenvectors. */
  public double[] start() {
    return Vectors.scaled(spectrum.vectors().column(0), length);
  }

  /**
   * The vector with these coordinates, if it solves (T - a) x = b as they do in the span. Otherwise
   * this takes further steps, and the caller must solve again. It is NaN if none are left.
   */
  public Optional<double[]> accept(double[] coordinates) {
    double[] inBasis = spectrum.vectors().transposeTimes(coordinates);
    double missed = Math.abs(beside[steps - 1] * inBasis[steps - 1]);
    double[] zero = new double[basis.get(0).length];
    if (!(missed > TOLERANCE * (length + Vectors.norm(inBasis)))) {
      double[][] vectors = basis.subList(0, steps).toArray(new double[0][]);
      return Optional.of(Vectors.minus(zero, vectors, Vectors.scaled(inBasis, -1)));
    }
    if (steps == MOST_STEPS) {
      return Optional.of(Vectors.filled(zero.length, Double.NaN));
    }
    advance(Math.min(MOST_STEPS, steps + steps / 2));
    return Optional.empty();
  }

  private void advance(int total) {
    for (; steps < total && (steps == 0 || beside[steps - 1] > 0); steps++) {
      Workers.checkpoint();
      double[] current = basis.get(steps);
      double[] next = operator.apply(current);
      if (steps > 0) {
        Lanes.addScaled(next, -beside[steps - 1], basis.get(steps - 1), next.length);
      }
      diagonal[steps] = Vectors.dot(next, current);
      Lanes.addScaled(next, -diagonal[steps], current, next.length);
      double norm = Vectors.norm(next);
      beside[steps] = norm > TOLERANCE ? norm : 0;
      basis.add(Vectors.scaled(next, 1 / norm));
    }
    Matrix small = new Matrix(steps, steps);
    for (int k = 0; k < steps; k++) {
      small.set(k, k, diagonal[k]);
      if (k > 0) {
        small.set(k, k - 1, beside[k - 1]);
      }
    }
    spectrum = Eigen.of(small.mirrorLower());
  }
}
