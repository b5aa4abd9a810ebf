package econboot.linalg;

import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;

/**
 * The entries of H, the inverse of a sparse matrix G over its kept columns, where its factor has
 * entries (Takahashi, Fagan and Chen 1973). They cost about twice the factorisation.
 */
public final class SelectedInverse {
  private final FillPattern pattern;
  private final double[] lower;
  private final double[] inversePivots;
  private final double[] entries;

  /** Inverts on the factor's pattern. */
  public SelectedInverse(SparseCholesky factor) {
    pattern = factor.pattern;
    lower = factor.lower;
    inversePivots = factor.inversePivots;
    entries = new double[lower.length];
    int dense = pattern.size() - pattern.tail;
    Heap.require(2.0 * dense * dense, "the leverages of " + pattern.size() + " dummies");
    factor
        .tail()
        .forEachInverseRow(
            (row, r) ->
                System.arraycopy(row, r, entries, pattern.start[pattern.tail + r], dense - r));
    int[] targets = new int[pattern.size()];
    for (int j = pattern.tail - 1; j >= 0; j--) {
      invertColumn(j, targets);
    }
  }

  /** The entry at a position of the pattern. */
  public double get(int position) {
    return entries[position];
  }

  /** The entry between two columns that share one in G. */
  public double get(int first, int second) {
    return entries[pattern.at(first, second)];
  }

  /**
   * Replaces a symmetric A on the pattern, in each lane, by H A H there. That is the derivative of
   * H as G moves by -A, so the steps are those of the factorisation and of the inverse.
   */
  public void sandwich(double[][] matrix, int lanes) {
    int widest = 0;
    for (int j = 0; j < pattern.size(); j++) {
      widest = Math.max(widest, pattern.start[j + 1] - pattern.start[j]);
    }
    int[] targets = new int[widest];
    double[][] scratch = Lanes.allocate(widest, lanes);
    for (int j = 0; j < pattern.size(); j++) {
      Workers.checkpoint();
      moveFactor(j, matrix, scratch[0], targets, lanes);
    }
    for (int j = pattern.size() - 1; j >= 0; j--) {
      Workers.checkpoint();
      moveInverse(j, matrix, scratch, targets, lanes);
    }
  }

  /** With l the column of L and Z the later block of H: z = -Z l, and 1 / d - l'z beside it. */
  private void invertColumn(int place, int[] targets) {
    Workers.checkpoint();
    int first = pattern.start[place];
    int end = pattern.start[place + 1];
    double own = inversePivots[place];
    for (int b = first + 1; b < end; b++) {
      pattern.locate(b, end, targets);
      double sum = entries[targets[0]] * lower[b];
      for (int a = b + 1; a < end; a++) {
        double entry = entries[targets[a - b]];
        sum += entry * lower[a];
        entries[a] -= entry * lower[b];
      }
      entries[b] -= sum;
      own -= lower[b] * entries[b];
    }
    entries[first] = own;
  }

  /** Leaves the changes of d and l in the column, and updates the later ones. */
  private void moveFactor(int place, double[][] matrix, double[] change, int[] targets, int lanes) {
    int first = pattern.start[place];
    int end = pattern.start[place + 1];
    for (int b = first + 1; b < end; b++) {
      System.arraycopy(matrix[b], 0, change, 0, lanes);
      Lanes.addScaled(change, -lower[b], matrix[first], lanes);
      pattern.locate(b, end, targets);
      for (int a = b; a < end; a++) {
        Lanes.addScaled(matrix[targets[a - b]], -lower[b], matrix[a], -lower[a], change, lanes);
      }
      Lanes.scale(matrix[b], inversePivots[place], change, lanes);
    }
  }

  /** Replaces the changes of d and l by those of -H in the column. */
  private void moveInverse(
      int place, double[][] matrix, double[][] moved, int[] targets, int lanes) {
    int first = pattern.start[place];
    int end = pattern.start[place + 1];
    for (int k = 0; k < end - first; k++) {
      Arrays.fill(moved[k], 0);
    }
    double[] own = matrix[first];
    Lanes.scale(own, inversePivots[place] * inversePivots[place], own, lanes);
    for (int b = first + 1; b < end; b++) {
      pattern.locate(b, end, targets);
      for (int a = b; a < end; a++) {
        int at = targets[a - b];
        Lanes.addScaled(moved[b - first], -lower[a], matrix[at], entries[at], matrix[a], lanes);
        if (a > b) {
          Lanes.addScaled(moved[a - first], -lower[b], matrix[at], entries[at], matrix[b], lanes);
        }
      }
      Lanes.addScaled(own, -lower[b], moved[b - first], entries[b], matrix[b], lanes);
      System.arraycopy(moved[b - first], 0, matrix[b], 0, lanes);
    }
  }
}
