package econboot.resample;

import econboot.run.Refusal;
import econboot.run.SplitMix;
import econboot.edge.Values;

/**
 * How many draws to make, and from which seed.
 *
 * @param draws B; zero asks for the asymptotic tests alone
 */
public record Plan(int draws, long seed) {
  /** The most draws in one bootstrap, the same as in R/engine-limits.R. */
  public static final int MAX_DRAWS = 10_000_000;

  /** Refuses a number of draws outside the limits. */
  public Plan {
    if (draws < 0 || draws > MAX_DRAWS) {
      throw new Refusal("`B` must be between 0 and " + MAX_DRAWS + ".", "It is " + draws + ".");
    }
  }

  /** The plan in a call's inputs. */
  public static Plan read(Values in) {
    return new Plan(in.integer("B"), (long) in.number("seed"));
  }

  /** The random numbers of draw {@code index}, counted from 0. */
  public Draw draw(int index) {
    return new Draw(index, SplitMix.word(SplitMix.word(seed, 0), index));
  }
}
