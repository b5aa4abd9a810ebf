package econboot.inference;

import econboot.run.Workers;
import java.util.Arrays;
import java.util.function.DoubleToIntFunction;
import java.util.function.IntFunction;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * A bootstrap for which it is known at which null values each draw may pass the statistic. The
 * p-value changes only there, so one sweep over them gives the exact confidence set.
 */
public record Crossings(int draws, Empirical.Tails tails, IntFunction<Path> paths) {
  /**
   * A step is sorted as one word: its value, with the standings before and after in the last bits.
   */
  private static final int BITS = 3;

  private static final long STANDINGS = (1 << (2 * BITS)) - 1;
  private static final int RANGE = 512;

  /**
   * One draw.
   *
   * @param places in ascending order
   * @param standing its {@link Empirical.Tails#standing} at a null value
   */
  public record Path(double[] places, DoubleToIntFunction standing) {}

  /** The values that are not rejected. */
  public ConfidenceSet set(double alpha) {
    int[] first = new int[draws];
    long[][] ofRanges = new long[(draws + RANGE - 1) / RANGE][];
    Workers.forEachRange(
        draws, RANGE, (from, to) -> ofRanges[from / RANGE] = steps(from, to, first));
    int[] counts = new int[Empirical.STANDINGS];
    Arrays.stream(first).forEach(own -> counts[own]++);
    long[] steps = Stream.of(ofRanges).flatMapToLong(Arrays::stream).toArray();
    Arrays.sort(steps);
    boolean keeps = Verdict.keeps(tails.pValue(counts), alpha);
    ConfidenceSet.Builder set = new ConfidenceSet.Builder(keeps);
    for (int k = 0; k < steps.length; k++) {
      int both = (int) (steps[k] & STANDINGS);
      counts[both >> BITS]--;
      counts[both % Empirical.STANDINGS]++;
      if (k + 1 == steps.length || ((steps[k + 1] ^ steps[k]) & ~STANDINGS) != 0) {
        set.from(
            Double.longBitsToDouble(ordered(steps[k]) & ~STANDINGS),
            Verdict.keeps(tails.pValue(counts), alpha));
      }
    }
    return set.build();
  }

  private long[] steps(int from, int to, int[] first) {
    LongStream.Builder steps = LongStream.builder();
    for (int draw = from; draw < to; draw++) {
      Path path = paths.apply(draw);
      int before = path.standing.applyAsInt(ConfidenceSet.within(path.places, 0));
      first[draw] = before;
      for (int k = 0; k < path.places.length; k++) {
        int after = path.standing.applyAsInt(ConfidenceSet.within(path.places, k + 1));
        if (after != before) {
          steps.add(
              (ordered(Double.doubleToRawLongBits(path.places[k] + 0.0)) & ~STANDINGS)
                  | (before << BITS)
                  | after);
        }
        before = after;
      }
    }
    return steps.build().toArray();
  }

  /** Turns the bits of doubles into words of the same order, and back. */
  private static long ordered(long bits) {
    return bits < 0 ? bits ^ Long.MAX_VALUE : bits;
  }
}
