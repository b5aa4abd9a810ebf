package econboot.inference;

import econboot.linalg.Univariate;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.function.DoublePredicate;
import java.util.stream.DoubleStream;

/**
 * The values of one coefficient that a test does not reject.
 *
 * @param pieces disjoint intervals in ascending order; their ends may be infinite
 */
public record ConfidenceSet(List<Piece> pieces) {

  /** One interval. */
  public record Piece(double lower, double upper) {}

  /** Every value. */
  public static ConfidenceSet wholeLine() {
    return where(value -> true);
  }

  /** Where a polynomial is below zero, to the last bit that its coefficients allow. */
  public static ConfidenceSet wherePolynomialIsNegative(double... coefficientsFromConstantUp) {
    return where(
        value -> Univariate.value(coefficientsFromConstantUp, value) < 0,
        Roots.of(coefficientsFromConstantUp));
  }

  /** Where a condition holds, given every value at which it may change. */
  public static ConfidenceSet where(DoublePredicate holds, double... changes) {
    double[] cuts = Arrays.stream(changes).sorted().distinct().toArray();
    Builder set = new Builder(holds.test(within(cuts, 0)));
    for (int k = 0; k < cuts.length; k++) {
      set.from(cuts[k], holds.test(within(cuts, k + 1)));
    }
    return set.build();
  }

  /** A point of the stretch that ends at cut k, or that follows the last. */
  static double within(double[] cuts, int k) {
    double reach = cuts.length == 0 ? 0 : Math.max(-cuts[0], cuts[cuts.length - 1]);
    double outside = reach == 0 ? 1 : 2 * reach;
    return ((k == 0 ? -outside : cuts[k - 1]) + (k == cuts.length ? outside : cuts[k])) / 2;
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

  /** Without the pieces and gaps that are narrower than this share of their distance from zero. */
  public ConfidenceSet withoutSlivers(double share) {
    Deque<Double> changes = new ArrayDeque<>();
    for (double end : ends()) {
      if (!changes.isEmpty() && end - changes.getLast() < share * Math.abs(end)) {
        changes.removeLast();
      } else {
        changes.add(end);
      }
    }
    boolean inside = contains(Double.NEGATIVE_INFINITY);
    Builder set = new Builder(inside);
    for (double change : changes) {
      inside = !inside;
      set.from(change, inside);
    }
    return set.build();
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

  /** The lower ends, and then the upper ones. */
  public double[][] bounds() {
    return new double[][] {
      pieces.stream().mapToDouble(Piece::lower).toArray(),
      pieces.stream().mapToDouble(Piece::upper).toArray()
    };
  }

  /** Makes a set from the left to the right. */
  static final class Builder {
    private final List<Piece> pieces = new ArrayList<>();
    private double lower;

    Builder(boolean startsInside) {
      lower = startsInside ? Double.NEGATIVE_INFINITY : Double.NaN;
    }

    /** Says whether the values that follow this one are inside. */
    void from(double value, boolean inside) {
      if (inside && Double.isNaN(lower)) {
        lower = value;
      } else if (!inside && !Double.isNaN(lower)) {
        pieces.add(new Piece(lower, value));
        lower = Double.NaN;
      }
    }

    ConfidenceSet build() {
      from(Double.POSITIVE_INFINITY, false);
      return new ConfidenceSet(pieces);
    }
  }
}
