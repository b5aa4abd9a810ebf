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
    return new Bootstrap() {
      @Override
      public int statistics() {
        return statistics;
      }

      @Override
      public long doublesPerDraw() {
        return doublesPerDraw;
      }

      @Override
      public IntFunction<double[]> compute(Batch batch) {
        return compute.apply(batch);
      }
    };
  }

  /** A bootstrap that gains nothing from lanes, and so takes its draws one by one. */
  static Bootstrap oneByOne(int statistics, Function<Draw, double[]> statistic) {
    return new Bootstrap() {
      @Override
      public int statistics() {
        return statistics;
      }

      @Override
      public long doublesPerDraw() {
        return 0;
      }

      @Override
      public IntFunction<double[]> compute(Batch batch) {
        return lane -> statistic.apply(batch.draw(lane));
      }

      @Override
      public int batchSize() {
        return 8;
      }
    };
  }
}
