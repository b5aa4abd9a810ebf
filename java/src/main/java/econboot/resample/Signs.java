package econboot.resample;

import econboot.linalg.Lanes;
import econboot.run.SplitMix;

/** A vector times each lane's {@link Wild.Law#RADEMACHER} signs. */
final class Signs implements Lanes.Source {

  private final double[] vector;
  private final int[] unitOf;
  private final Words words;
  private final long[] loaded;

  private int lastWord = -1;

  /** The bits of 64 units in each lane. */
  @FunctionalInterface
  interface Words {
    void fill(long[] out, int index);

    /** Those of stream 0. */
    static Words of(Batch batch) {
      long[] keys = batch.keys(0);
      return (out, index) -> {
        for (int lane = 0; lane < keys.length; lane++) {
          out[lane] = SplitMix.word(keys[lane], index);
        }
      };
    }
  }

  Signs(double[] vector, int[] unitOf, Words words, int lanes) {
    this.vector = vector;
    this.unitOf = unitOf;
    this.words = words;
    loaded = new long[lanes];
  }

  @Override
  public void fill(int first, double[][] tile) {
    for (int r = 0; r < tile.length; r++) {
      int unit = unitOf[first + r];
      if (unit / Long.SIZE != lastWord) {
        lastWord = unit / Long.SIZE;
        words.fill(loaded, lastWord);
      }
      double[] out = tile[r];
      double value = vector[first + r];
      for (int lane = 0; lane < loaded.length; lane++) {
        out[lane] = Wild.signed(value, loaded[lane], unit);
      }
    }
  }
}
