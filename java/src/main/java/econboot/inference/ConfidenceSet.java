package econboot.inference;

import econboot.linalg.Vectors;
import econboot.edge.Values;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;

/**
 * The values of one coefficient that a test does not reject.
 *
 * @param pieces disjoint intervals in ascending order; their ends may be infinite
 */
public record ConfidenceSet(List<Piece> pieces) {
  private static final int GRID_POINTS = 200;

  /** A p-value this many scales from the estimate stands for its limit. */
  private static final double FAR = 1e7;

  private static final double PRECISION = 1e-10;

  /** One interval. */
  public record Piece(double lower, double upper) {}

  /** Every value. */
  public static ConfidenceSet wholeLine() {
    return where(value -> true);
  }

  /** Where a polynomial is below zero, to the last bit that its coefficients allow. */
  public static ConfidenceSet wherePolynomialIsNegative(double... coefficientsFromConstantUp) {
    PolynomialFunction polynomial = new PolynomialFunction(coefficientsFromConstantUp);
    DoublePredicate negative = value -> polynomial.value(value) < 0;
    if (polynomial.degree() == 0) {
      return where(negative);
    }
    // Between two turning points there is at most one root.
    double[] turns =
        wherePolynomialIsNegative(polynomial.polynomialDerivative().getCoefficients()).ends();
    double bound = rootBound(polynomial.getCoefficients());
    return scan(negative, Vectors.concat(turns, new double[] {-bound, bound}), 0);
  }

  /** Where a condition holds, given every value at which it may change. */
  public static ConfidenceSet where(DoublePredicate holds, double... changes) {
    double[] cuts = Arrays.stream(changes).sorted().distinct().toArray();
    double reach = cuts.length == 0 ? 0 : Math.max(-cuts[0], cuts[cuts.length - 1]);
    double outside = reach == 0 ? 1 : 2 * reach;
    boolean[] inside = new boolean[cuts.length + 1];
    for (int k = 0; k <= cuts.length; k++) {
      double lower = k == 0 ? -outside : cuts[k - 1];
      double upper = k == cuts.length ? outside : cuts[k];
      inside[k] = holds.test((lower + upper) / 2);
    }
    return join(inside, k -> cuts[k]);
  }

  /**
   * Where a p-value is not below alpha, by a search of the whole line. The grid is the tangent of
   * evenly spaced angles, so it is finest about the estimate. A piece or gap that falls between two
   * of its points is found only if it holds an anchor.
   *
   * @param scale roughly the estimate's standard error
   */
  public static ConfidenceSet search(
      DoubleUnaryOperator pValue, double alpha, double estimate, double scale, double... anchors) {
    return search(GRID_POINTS, pValue, alpha, estimate, scale, anchors);
  }

  /** The same on a grid of so many points. */
  public static ConfidenceSet search(
      int grid,
      DoubleUnaryOperator pValue,
      double alpha,
      double estimate,
      double scale,
      double... anchors) {
    DoubleStream.Builder points = DoubleStream.builder();
    for (int k = 1; k < grid; k++) {
      points.add(estimate + 2 * scale * Math.tan(Math.PI * ((double) k / grid - 0.5)));
    }
    for (double distance = grid; distance < 2 * FAR; distance *= 2) {
      points.add(estimate - distance * scale).add(estimate + distance * scale);
    }
    Arrays.stream(anchors).filter(at -> Math.abs(at - estimate) < FAR * scale).forEach(points);
    // The margin undoes the rounding in an alpha such as 1 - 0.95.
    DoublePredicate kept = value -> !(pValue.applyAsDouble(value) < alpha * (1 - 1e-12));
    return scan(kept, points.build().toArray(), PRECISION * scale);
  }

  /** The set of offset + slope v, for v in this one. */
  public ConfidenceSet affine(double offset, double slope) {
    List<Piece> moved = new ArrayList<>();
    for (Piece piece : pieces) {
      double a = offset + slope * piece.lower;
      double b = offset + slope * piece.upper;
      moved.add(slope < 0 ? 0 : moved.size(), new Piece(Math.min(a, b), Math.max(a, b)));
    }
    return new ConfidenceSet(moved);
  }

  /** Whether a value is in the set. */
  public boolean contains(double value) {
    return pieces.stream().anyMatch(piece -> piece.lower <= value && value <= piece.upper);
  }

  /** The finite ends of the pieces, in ascending order. */
  public double[] ends() {
    return pieces.stream()
        .flatMapToDouble(piece -> DoubleStream.of(piece.lower, piece.upper))
        .filter(Double::isFinite)
        .toArray();
  }

  /** Writes "set": a matrix with the lower and upper end of a piece in each row. */
  public void write(Values out) {
    out.putColumns(
        "set",
        new double[][] {
          pieces.stream().mapToDouble(Piece::lower).toArray(),
          pieces.stream().mapToDouble(Piece::upper).toArray()
        });
  }

  /** Twice Fujiwara's bound on the size of a root, so that the sign there is beyond doubt. */
  private static double rootBound(double[] coefficients) {
    int degree = coefficients.length - 1;
    double largest = 0;
    for (int k = 0; k < degree; k++) {
      double ratio = Math.abs(coefficients[k] / coefficients[degree]);
      largest = Math.max(largest, StrictMath.pow(ratio, 1.0 / (degree - k)));
    }
    return largest == 0 ? 1 : Math.min(4 * largest, Double.MAX_VALUE / 2);
  }

  /** For a condition that changes at most once between neighbouring points, and never beyond. */
  private static ConfidenceSet scan(DoublePredicate holds, double[] points, double tolerance) {
    Arrays.sort(points);
    boolean[] inside = new boolean[points.length];
    Workers.forEach(points.length, k -> inside[k] = holds.test(points[k]));
    return join(
        inside,
        k ->
            inside[k]
                ? bisect(holds, points[k], points[k + 1], tolerance)
                : bisect(holds, points[k + 1], points[k], tolerance));
  }

  /** Joins runs of stretches that are inside; {@code border} lies between stretches k and k + 1. */
  private static ConfidenceSet join(boolean[] inside, IntToDoubleFunction border) {
    List<Piece> pieces = new ArrayList<>();
    double lower = Double.NEGATIVE_INFINITY;
    for (int k = 0; k + 1 < inside.length; k++) {
      if (inside[k] && !inside[k + 1]) {
        pieces.add(new Piece(lower, border.applyAsDouble(k)));
      } else if (!inside[k] && inside[k + 1]) {
        lower = border.applyAsDouble(k);
      }
    }
    if (inside[inside.length - 1]) {
      pieces.add(new Piece(lower, Double.POSITIVE_INFINITY));
    }
    return new ConfidenceSet(pieces);
  }

  private static double bisect(DoublePredicate holds, double in, double out, double tolerance) {
    double inside = in;
    double outside = out;
    double middle = (inside + outside) / 2;
    while (Math.abs(inside - outside) > tolerance && middle != inside && middle != outside) {
      Workers.checkpoint();
      if (holds.test(middle)) {
        inside = middle;
      } else {
        outside = middle;
      }
      middle = (inside + outside) / 2;
    }
    return inside;
  }
}
