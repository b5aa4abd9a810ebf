package econboot.series;

import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Additive cubic B-splines with knots at equally spaced quantiles: the span of R's {@code bs}. */
final class Splines {
  static final int DEGREE = 3;

  private Splines() {}

  /** A constant and up to {@code df} terms a variable, with knots from its first {@code rows}. */
  static double[][] of(double[][] variables, int df, int rows) {
    List<double[]> terms = new ArrayList<>();
    terms.add(Vectors.filled(variables[0].length, 1));
    for (double[] variable : variables) {
      double[] breaks = breaks(Arrays.copyOf(variable, rows), df - DEGREE + 1);
      if (breaks.length > 1) {
        // The splines sum to the constant, so the first is left out.
        List<double[]> splines = Arrays.asList(evaluate(variable, breaks));
        terms.addAll(splines.subList(1, splines.size()));
      }
    }
    return terms.toArray(new double[0][]);
  }

  /**
   * The ends of the pieces. Tied quantiles count once, which keeps the curve smooth. Commons Math
   * takes percentages, whose rounding can miss a tied value by a bit and so leave a sliver of a
   * piece.
   */
  private static double[] breaks(double[] sample, int pieces) {
    Arrays.sort(sample);
    return IntStream.rangeClosed(0, pieces)
        .mapToDouble(
            k -> {
              double position = (sample.length - 1.0) * k / pieces;
              double below = sample[(int) position];
              // Adding zero turns -0 into 0, so that the two count as one.
              return below + position % 1 * (sample[(int) Math.ceil(position)] - below) + 0.0;
            })
        .distinct()
        .toArray();
  }

  /** Beyond the ends, the outer pieces continue. */
  private static double[][] evaluate(double[] variable, double[] breaks) {
    int pieces = breaks.length - 1;
    double[][] splines = new double[pieces + DEGREE][variable.length];
    for (int i = 0; i < variable.length; i++) {
      int found = Arrays.binarySearch(breaks, variable[i]);
      int piece = Math.max(0, Math.min(pieces - 1, found < 0 ? -found - 2 : found));
      double[] values = onPiece(variable[i], breaks, piece);
      for (int k = 0; k <= DEGREE; k++) {
        splines[piece + k][i] = values[k];
      }
    }
    return splines;
  }

  /** The four splines that are not zero on a piece, by the recursion of Cox and de Boor. */
  private static double[] onPiece(double point, double[] breaks, int piece) {
    double[] values = {1, 0, 0, 0};
    for (int degree = 1; degree <= DEGREE; degree++) {
      for (int k = degree - 1; k >= 0; k--) {
        double left = breaks[Math.max(0, piece + k + 1 - degree)];
        double right = breaks[Math.min(breaks.length - 1, piece + k + 1)];
        double share = (point - left) / (right - left);
        values[k + 1] += share * values[k];
        values[k] *= 1 - share;
      }
    }
    return values;
  }
}
