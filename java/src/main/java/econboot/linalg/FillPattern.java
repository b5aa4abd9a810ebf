package econboot.linalg;

import econboot.run.Heap;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.Optional;

/**
 * Where a sparse Cholesky factor has entries. A <em>place</em> is a position in the order of
 * elimination. The entries of place j are at {@code start[j]} up to {@code start[j + 1]}: the
 * diagonal, then later places in ascending order. From {@code tail} on the factor is dense.
 */
public final class FillPattern {
  /** An index, the factor, its inverse on the pattern, and the tail as a square. */
  private static final double DOUBLES_PER_ENTRY = 3.5;

  final int[] columnAt;
  final int[] placeOf;
  final int[] start;
  final int[] index;
  final int tail;
  private final double work;

  FillPattern(int[] order, int[][] neighbours, int tail, double work) {
    int size = order.length;
    this.columnAt = order;
    this.tail = tail;
    this.work = work;
    placeOf = new int[size];
    start = new int[size + 1];
    for (int j = 0; j < size; j++) {
      placeOf[order[j]] = j;
      start[j + 1] = start[j] + (j < tail ? neighbours[order[j]].length + 1 : size - j);
    }
    index = new int[start[size]];
    for (int j = 0; j < size; j++) {
      for (int k = 0; k < start[j + 1] - start[j]; k++) {
        index[start[j] + k] = j >= tail || k == 0 ? j + k : placeOf[neighbours[order[j]][k - 1]];
      }
      if (j < tail) {
        Arrays.sort(index, start[j], start[j + 1]);
      }
    }
  }

  /**
   * The pattern in an order that keeps it sparse, or nothing if factorising would take more than so
   * many updates. The heap has no say in that: a pattern that does not fit is refused.
   */
  public static Optional<FillPattern> of(SparseSymmetric matrix, double budget) {
    return MinimumDegree.of(matrix, budget);
  }

  static void require(double entries, int size) {
    Heap.require(DOUBLES_PER_ENTRY * entries, "factorising " + size + " dummies");
    if (entries >= Integer.MAX_VALUE) {
      throw new Refusal(
          "The factorisation of the dummies may have at most two billion entries.",
          "That of these " + size + " has more.",
          "Use a method that needs no leverages, such as 2SLS, or fewer effects.");
    }
  }

  /** The number of entries. */
  public int entries() {
    return index.length;
  }

  /** Roughly the time of factorising, in scattered updates. */
  public double work() {
    return work;
  }

  /** How many pairs of entries share a column, which a derivative of the factor visits. */
  public double pairs() {
    double pairs = 0;
    for (int j = 0; j < size(); j++) {
      pairs += Math.pow(start[j + 1] - start[j], 2) / 2;
    }
    return pairs;
  }

  /** Where the entry between two columns of the matrix is. They must share one. */
  public int at(int first, int second) {
    int low = Math.min(placeOf[first], placeOf[second]);
    int high = Math.max(placeOf[first], placeOf[second]);
    return low >= tail || low == high
        ? start[low] + high - low
        : Arrays.binarySearch(index, start[low] + 1, start[low + 1], high);
  }

  int size() {
    return placeOf.length;
  }

  /**
   * For the entries of one column from {@code from} up to {@code end}, where the entry between each
   * one's place and that of the first is. Elimination has made sure that there is one.
   */
  void locate(int from, int end, int[] out) {
    int place = index[from];
    int at = start[place];
    for (int k = from; k < end; k++) {
      if (place >= tail) {
        at = start[place] + index[k] - place;
      } else if (index[at] != index[k] && index[++at] != index[k]) {
        at = Arrays.binarySearch(index, at, start[place + 1], index[k]);
      }
      out[k - from] = at;
    }
  }
}
