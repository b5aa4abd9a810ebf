package econboot.run;

/**
 * The SplitMix64 generator of Steele, Lea and Flood (2014), read at any position. Commons RNG
 * yields the same words, but only in sequence.
 */
public final class SplitMix {
  private static final long GAMMA = 0x9e3779b97f4a7c15L;

  private SplitMix() {}

  /** The word at {@code index}, counted from 0, of the sequence that {@code key} seeds. */
  public static long word(long key, long index) {
    return mix(key + (index + 1) * GAMMA);
  }

  /** So many successive words from {@code first} on, each as a number {@link #below} a bound. */
  public static void fillBelow(int[] out, int count, long key, int first, int bound) {
    long state = key + first * GAMMA;
    for (int i = 0; i < count; i++) {
      state += GAMMA;
      out[i] = below(mix(state), bound);
    }
  }

  private static long mix(long state) {
    long z = state;
    z = (z ^ (z >>> 30)) * 0xbf58476d1ce4e5b9L;
    z = (z ^ (z >>> 27)) * 0x94d049bb133111ebL;
    return z ^ (z >>> 31);
  }

  /** A whole number below {@code bound} from a word's top 63 bits: uniform to bound / 2^63. */
  public static int below(long word, int bound) {
    return (int) Math.multiplyHigh(word >>> 1, 2L * bound);
  }
}
