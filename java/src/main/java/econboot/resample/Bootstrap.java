package econboot.resample;

import java.util.function.Function;
import java.util.function.IntFunction;

/** How a batch of resamples becomes statistics. All else is the {@link Runner}'s business. */
public interface Bootstrap {
  /** Long enough rows for the kernel's full speed. */
  int FULL_BATCH = 512;

  /** How many statistics a draw yields. */
  int statistics();

  /** Roughly how many doubles of working memory each draw of a batch needs. */
  long doublesPerDraw();

  /**
   * The statistics of each lane. A lane's result may depend on its own draw alone, to the last bit.
   * A statistic that cannot be computed is any number that is not finite.
   */
  IntFunction<double[]> compute(Batch batch);

  /** The most draws in a batch. */
  default int batchSize() {
    return FULL_BATCH;
  }

  /** The bootstrap with these three parts. */
  static Bootstrap of(
      int statistics, long doublesPerDraw, Function<Batch, IntFunction<double[]>> compute) {
    return new Plain(statistics, doublesPerDraw, FULL_BATCH, compute);
  }

  /** A bootstrap that gains nothing from lanes, and so takes its draws one by one. */
  static Bootstrap oneByOne(int statistics, Function<Draw, double[]> statistic) {
    return new Plain(statistics, 0, 8, batch -> lane -> statistic.apply(batch.draw(lane)));
  }

  /** One that is given by its parts. */
  record Plain(
      int statistics,
      long doublesPerDraw,
      int batchSize,
      Function<Batch, IntFunction<double[]>> lanes)
      implements Bootstrap {
    @Override
    public IntFunction<double[]> compute(Batch batch) {
      return lanes.apply(batch);
    }
  }
}
