package econboot.resample;

import econboot.run.Workers;

/**
 * The sign bits of rows that are taken in another order. They are held by row, a bit for each lane,
 * so that fetching a row reads one cache line.
 */
final class ReorderedWords implements Signs.Words {
  private static final int SIDE = Long.SIZE;

  private final int[] order;
  private final int groups;
  private final long[] byRow;
  private final long[][] squares;

  ReorderedWords(Signs.Words source, int[] order, int lanes) {
    this.order = order;
    groups = (lanes - 1) / SIDE + 1;
    squares = new long[groups][SIDE];
    int count = (order.length - 1) / SIDE + 1;
    byRow = new long[Math.multiplyExact(count * SIDE, groups)];
    long[] words = new long[groups * SIDE];
    for (int word = 0; word < count; word++) {
      Workers.checkpoint();
      source.fill(words, word);
      for (int group = 0; group < groups; group++) {
        long[] square = squares[group];
        System.arraycopy(words, group * SIDE, square, 0, SIDE);
        transpose(square);
        for (int r = 0; r < SIDE; r++) {
          byRow[(word * SIDE + r) * groups + group] = square[r];
        }
      }
    }
  }

  @Override
  public void fill(long[] out, int index) {
    for (int r = 0; r < Math.min(SIDE, order.length - index * SIDE); r++) {
      int at = order[index * SIDE + r] * groups;
      for (int group = 0; group < groups; group++) {
        squares[group][r] = byRow[at + group];
      }
    }
    for (int group = 0; group < groups; group++) {
      transpose(squares[group]);
      System.arraycopy(
          squares[group], 0, out, group * SIDE, Math.min(SIDE, out.length - group * SIDE));
    }
  }

  /** Bit j of word i changes places with bit i of word j, by swapping ever smaller blocks. */
  private static void transpose(long[] square) {
    long mask = 0xffffffffL;
    for (int half = SIDE / 2; half > 0; half /= 2) {
      for (int top = 0; top < SIDE; top += 2 * half) {
        for (int k = top; k < top + half; k++) {
          long moved = ((square[k] >>> half) ^ square[k + half]) & mask;
          square[k] ^= moved << half;
          square[k + half] ^= moved;
        }
      }
      mask ^= mask << (half / 2);
    }
  }
}
