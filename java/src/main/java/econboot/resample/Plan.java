package econboot.resample;

import econboot.dependence.Clusters;
import econboot.run.Refusal;
import econboot.run.SplitMix;
import java.util.Optional;

/**
 * How many draws to make, and from which seed.
 *
 * @param draws B; zero asks for the asymptotic tests alone
 * @param room how many doubles a test may keep so as to answer at other null values too
 * @param shared the units' places among those of several models that take the same wild weights
 */
public record Plan(int draws, long seed, double room, Optional<Clusters> shared) {
  /** The most draws in one bootstrap, the same as in R/engine-limits.R. */
  public static final int MAX_DRAWS = 10_000_000;

  /** Refuses a number of draws outside the limits. */
  public Plan {
    if (draws < 0 || draws > MAX_DRAWS) {
      throw new Refusal("`B` must be between 0 and " + MAX_DRAWS + ".", "It is " + draws + ".");
    }
  }

  /** For one null value alone. */
  public Plan(int draws, long seed) {
    this(draws, seed, 0, Optional.empty());
  }

  /** The same draws with other room. */
  public Plan withRoom(double doubles) {
    return new Plan(draws, seed, doubles, shared);
  }

  /** Whether so many numbers may be kept of the data and of each draw. */
  public boolean hasRoomFor(double each) {
    return each * (draws + 1.0) <= room;
  }

  /** The random numbers of draw {@code index}, counted from 0. */
  public Draw draw(int index) {
    return new Draw(index, SplitMix.word(SplitMix.word(seed, 0), index));
  }
}
