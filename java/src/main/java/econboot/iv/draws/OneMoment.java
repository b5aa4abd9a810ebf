package econboot.iv.draws;

import econboot.inference.ConfidenceSet;
import econboot.inference.Crossings;
import econboot.inference.Empirical;
import java.util.Arrays;
import java.util.List;

/**
 * The exact set of a test of one moment, a - t b, whose draws keep its variance. A draw passes the
 * data only where the two moments are equal or opposite. The terms of the data and of each draw are
 * a, b and the three of the variance.
 */
public final class OneMoment {
  private static final int TERMS = 5;

  private OneMoment() {}

  /** Whether these terms are those of such a test. */
  public static boolean keepsVariance(double[] observed, double[][] draws) {
    return observed.length == TERMS
        && draws.length > 0
        && Arrays.stream(draws).allMatch(own -> Arrays.equals(own, 2, TERMS, observed, 2, TERMS));
  }

  /** The values of t that are not rejected. */
  public static ConfidenceSet set(double[] observed, double[][] draws, double alpha) {
    Empirical.Tails tails = Empirical.Tails.UPPER;
    Crossings.Standing standing =
        (draw, t) -> tails.standing(squared(draws[draw], t), squared(observed, t));
    return new Crossings(
            tails, standing, List.of(lines(observed, draws, 1), lines(observed, draws, -1)))
        .set(alpha);
  }

  private static double squared(double[] terms, double t) {
    double moment = terms[0] - t * terms[1];
    return moment * moment;
  }

  private static double[][] lines(double[] observed, double[][] draws, int sign) {
    return new double[][] {
      Arrays.stream(draws).mapToDouble(own -> own[0] + sign * observed[0]).toArray(),
      Arrays.stream(draws).mapToDouble(own -> -own[1] - sign * observed[1]).toArray()
    };
  }
}
