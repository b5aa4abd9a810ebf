package econboot.inference;

import econboot.run.Workers;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Stream;

/**
 * A bootstrap for which it is known at which null values each draw may pass the statistic. The
 * p-value changes only there, so one sweep over them gives the exact confidence set.
 *
 * @param places those of a draw, in ascending order
 */
public record Crossings(
    int draws, Empirical.Tails tails, IntFunction<double[]> places, Standing standing) {
  /** A draw's {@link Empirical.Tails#standing} at a null value. */
  @FunctionalInterface
  public interface Standing {
    int of(int draw, double value);
  }

  private record Step(double value, int before, int after) {}

  /** The values that are not rejected. */
  public ConfidenceSet set(double alpha) {
    int[] first = new int[draws];
    Step[][] ofDraws = new Step[draws][];
    Workers.forEach(
        draws,
        draw -> {
          double[] cuts = places.apply(draw);
          int[] found = new int[cuts.length + 1];
          Arrays.setAll(found, k -> standing.of(draw, ConfidenceSet.within(cuts, k)));
          first[draw] = found[0];
          ofDraws[draw] = new Step[cuts.length];
          Arrays.setAll(ofDraws[draw], k -> new Step(cuts[k], found[k], found[k + 1]));
        });
    int[] counts = new int[Empirical.STANDINGS];
    Arrays.stream(first).forEach(own -> counts[own]++);
    List<Step> steps =
        Stream.of(ofDraws)
            .flatMap(Stream::of)
            .filter(step -> step.before != step.after)
            .sorted(Comparator.comparingDouble(Step::value))
            .toList();
    ConfidenceSet.Builder set =
        new ConfidenceSet.Builder(Verdict.keeps(tails.pValue(counts), alpha));
    for (int k = 0; k < steps.size(); k++) {
      Step step = steps.get(k);
      counts[step.before]--;
      counts[step.after]++;
      if (k + 1 == steps.size() || steps.get(k + 1).value > step.value) {
        set.from(step.value, Verdict.keeps(tails.pValue(counts), alpha));
      }
    }
    return set.build();
  }
}
