package econboot.inference;

import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Romano and Wolf's (2005) p-values for several two-sided tests whose draws share their random
 * numbers.
 *
 * @param adjusted in the order of the tests
 */
public record StepDown(double[] adjusted) {
  /**
   * From each test's statistic and draws. A draw that failed in any test of a step is left out of
   * it.
   */
  public static StepDown of(double[] statistics, double[][] draws) {
    int[] ranked =
        IntStream.range(0, statistics.length)
            .boxed()
            .sorted(Comparator.comparingDouble(k -> -Math.abs(statistics[k])))
            .mapToInt(k -> k)
            .toArray();
    double[] adjusted = new double[ranked.length];
    double[] largest = new double[draws[0].length];
    for (int step = ranked.length - 1; step >= 0; step--) {
      double[] own = draws[ranked[step]];
      Arrays.setAll(largest, b -> Math.max(largest[b], Math.abs(own[b])));
      adjusted[ranked[step]] = new Empirical(largest, true).pValue(statistics[ranked[step]]);
    }
    for (int step = 1; step < ranked.length; step++) {
      adjusted[ranked[step]] = Math.max(adjusted[ranked[step]], adjusted[ranked[step - 1]]);
    }
    return new StepDown(adjusted);
  }
}
