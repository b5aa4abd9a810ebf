package econboot.series;

import econboot.data.Column;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Refusal;
import java.util.List;
import java.util.Locale;
import org.apache.commons.math3.util.CombinatoricsUtils;

/** The functions of z that approximate g. */
public enum Basis {
  /** All products of powers up to a total degree, which is the size. */
  POLYNOMIAL,
  /** A constant and, for each variable, as many cubic B-splines as the size. */
  SPLINE,
  /** The columns as they are, whatever the size. */
  GIVEN;

  /** The most terms in a polynomial or spline basis. */
  static final int MAX_TERMS = 2000;

  /** The size of the basis with the fewest terms beyond the constant. */
  int smallestSize() {
    return this == SPLINE ? Splines.DEGREE : 1;
  }

  /** The number of terms, the constant included, before any is found to be redundant. */
  double terms(int variables, int size) {
    return switch (this) {
      case POLYNOMIAL -> CombinatoricsUtils.binomialCoefficientDouble(variables + size, size);
      case SPLINE -> 1 + (double) variables * size;
      case GIVEN -> variables;
    };
  }

  /**
   * The basis for the rows that {@code scale} covers. The variables may have further rows, at which
   * the same functions are evaluated.
   */
  List<Column> columns(List<Column> smooth, int size, double[] scale) {
    if (this == GIVEN) {
      return smooth;
    }
    checkSize(smooth, size);
    double[][] z = values(smooth);
    return Column.numbered(
        "term",
        this == SPLINE ? Splines.of(z, size, scale.length) : Polynomials.of(z, size, scale));
  }

  static double[][] values(List<Column> smooth) {
    double[] ones = Vectors.filled(smooth.get(0).length(), 1);
    return smooth.stream().map(column -> column.scaled(ones)).toArray(double[][]::new);
  }

  /** Refuses a polynomial or spline basis that is past a limit or too large for the heap. */
  void checkSize(List<Column> smooth, int size) {
    if (smooth.isEmpty()) {
      throw new Refusal(
          "The basis needs at least one variable after the bar.", "Without one, use `lm()`.");
    }
    String argument = this == SPLINE ? "`df`" : "`degree`";
    if (size < smallestSize() || size > MAX_TERMS) {
      throw new Refusal(
          argument + " must be between " + smallestSize() + " and " + MAX_TERMS + ".",
          "It is " + size + ".");
    }
    double terms = terms(smooth.size(), size);
    if (terms > MAX_TERMS) {
      throw new Refusal(
          "A basis may have at most " + MAX_TERMS + " terms.",
          String.format(
              Locale.ROOT,
              "%s = %d in %d variable(s) gives %.0f.",
              argument,
              size,
              smooth.size(),
              terms),
          "Lower " + argument + ", or smooth fewer variables.");
    }
    // The projection holds a second copy.
    Heap.require(2 * terms * smooth.get(0).length(), "a basis of " + (int) terms + " terms");
  }
}
