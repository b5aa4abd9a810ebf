package econboot.resample;

import econboot.run.SplitMix;

/**
 * The random numbers of one draw: a function of the seed and the draw's index alone. Replication
 * packages rely on these streams, so they must never change.
 *
 * <p>A draw has independent streams, numbered from 0 in the order of the fields that {@code
 * resamples()} returns. Position i of a resample takes word i of its stream. The loop that draws
 * rows is scalar, since vectorising the generator, or fusing it with the gather, is slower.
 *
 * @param index the draw's number, counted from 0
 * @param key the word of the seed's sequence at that index
 */
public record Draw(int index, long key) {
  /** So many rows at a time stay in the first-level cache. */
  public static final int STRETCH = 512;

  /** The key of one of this draw's streams. */
  public long stream(int stream) {
    return SplitMix.word(key, stream);
  }

  /** n row numbers below n, drawn with replacement. */
  public int[] rows(int stream, int n) {
    int[] rows = new int[n];
    fillRows(stream, n, 0, rows);
    return rows;
  }

  /** The {@link #rows} from position {@code first} on that fit in an array; returns their count. */
  public int fillRows(int stream, int n, int first, int[] rows) {
    int count = Math.min(rows.length, n - first);
    SplitMix.fillBelow(rows, count, stream(stream), first, n);
    return count;
  }

  /** How often each row occurs in {@link #rows}; 128 times has a chance below 1e-200. */
  public byte[] counts(int stream, int n) {
    byte[] counts = new byte[n];
    int[] rows = new int[Math.min(n, STRETCH)];
    for (int first = 0; first < n; first += STRETCH) {
      int count = fillRows(stream, n, first, rows);
      for (int i = 0; i < count; i++) {
        counts[rows[i]]++;
      }
    }
    return counts;
  }
}
