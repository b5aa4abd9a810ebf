package econboot.linalg;

import econboot.run.Workers;
import java.util.Arrays;
import java.util.BitSet;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * A = L D L' for a sparse positive semidefinite A, skipping each column that those before it in the
 * order of elimination explain. EJML's sparse factorisation fails on a singular matrix and has no
 * fill-reducing order: on the patent examiners it makes 6 million entries in 15 s, where an ordered
 * factor has some 42,000. CSparseJ is under the LGPL.
 */
public final class SparseCholesky {
  /** A matrix S'S squares the condition number, so smaller relative pivots cannot be trusted. */
  public static final double FLOOR = 1e-7;

  final FillPattern pattern;

  /** L below the diagonal, and D on it. A skipped column of L is zero. */
  final double[] lower;

  /** The inverse of D, with zero for a skipped column. */
  final double[] inversePivots;

  private final int[] keptPlaces;
  private final double[] inverseRoots;

  /** Skips each column whose pivot is not above this share of its diagonal entry. */
  public SparseCholesky(SparseSymmetric matrix, FillPattern pattern, double floor) {
    this.pattern = pattern;
    lower = new double[pattern.entries()];
    inversePivots = new double[matrix.size()];
    for (int a = 0; a < matrix.size(); a++) {
      lower[pattern.at(a, a)] = matrix.diagonal()[a];
      for (int k = 0; k < matrix.partners()[a].length; k++) {
        lower[pattern.at(a, matrix.partners()[a][k])] = matrix.values()[a][k];
      }
    }
    double[] floors = Vectors.scaled(Vectors.select(matrix.diagonal(), pattern.columnAt), floor);
    int[] targets = new int[matrix.size()];
    for (int j = 0; j < pattern.tail; j++) {
      eliminate(j, floors[j], targets);
    }
    factoriseTail(Arrays.copyOfRange(floors, pattern.tail, floors.length));
    keptPlaces = IntStream.range(0, matrix.size()).filter(j -> inversePivots[j] > 0).toArray();
    inverseRoots =
        Arrays.stream(keptPlaces).mapToDouble(j -> Math.sqrt(inversePivots[j])).toArray();
  }

  /** Where the entries are. */
  public FillPattern pattern() {
    return pattern;
  }

  /** The number of columns kept. */
  public int rank() {
    return keptPlaces.length;
  }

  /** Whether a column was kept. */
  public boolean isKept(int column) {
    return inversePivots[pattern.placeOf[column]] > 0;
  }

  /** What was left of a column's diagonal entry after the earlier columns. */
  public double pivot(int column) {
    return lower[pattern.start[pattern.placeOf[column]]];
  }

  /** The c with c'c = b'inverse(A) b, for b in the range of A. */
  public double[] whiten(double[] right) {
    double[] rest = Vectors.select(right, pattern.columnAt);
    double[] out = new double[rank()];
    for (int k = 0; k < out.length; k++) {
      out[k] = substitute(rest, keptPlaces[k]) * inverseRoots[k];
    }
    return out;
  }

  /** As {@link #whiten(double[])} in each lane. It overwrites the rows that it is given. */
  public double[][] whiten(double[][] right, int lanes) {
    double[][] out = new double[rank()][];
    for (int k = 0; k < out.length; k++) {
      Workers.checkpoint();
      int j = keptPlaces[k];
      out[k] = right[pattern.columnAt[j]];
      for (int at = pattern.start[j] + 1; at < pattern.start[j + 1]; at++) {
        Lanes.addScaled(right[pattern.columnAt[pattern.index[at]]], -lower[at], out[k], lanes);
      }
      Lanes.scale(out[k], inverseRoots[k], out[k], lanes);
    }
    return out;
  }

  /** The transpose of {@link #whiten(double[])}: the two together solve A x = b. */
  public double[] unwhiten(double[] white) {
    double[] byPlace = new double[pattern.size()];
    for (int k = white.length - 1; k >= 0; k--) {
      byPlace[keptPlaces[k]] = white[k] * inverseRoots[k] - below(keptPlaces[k], byPlace);
    }
    return Vectors.select(byPlace, pattern.placeOf);
  }

  /** As {@link #unwhiten(double[])} in each lane. */
  public double[][] unwhiten(double[][] white, int lanes) {
    double[][] out = Lanes.allocate(pattern.size(), lanes);
    for (int k = white.length - 1; k >= 0; k--) {
      Workers.checkpoint();
      int j = keptPlaces[k];
      double[] row = out[pattern.columnAt[j]];
      Lanes.scale(row, inverseRoots[k], white[k], lanes);
      for (int at = pattern.start[j] + 1; at < pattern.start[j + 1]; at++) {
        Lanes.addScaled(row, -lower[at], out[pattern.columnAt[pattern.index[at]]], lanes);
      }
    }
    return out;
  }

  /** Starts on vectors b with few entries. */
  public SparseForm sparseForm() {
    return new SparseForm();
  }

  /** For each of some skipped columns, the x with A x = 0 that is one there, by its nonzeros. */
  public void forEachRelation(int[] skipped, Consumer<NavigableMap<Integer, Double>> action) {
    int[] firstChild = new int[pattern.size()];
    int[] sibling = new int[pattern.size()];
    Arrays.fill(firstChild, -1);
    for (int j = 0; j < firstChild.length; j++) {
      int parent = parent(j);
      if (parent >= 0) {
        sibling[j] = firstChild[parent];
        firstChild[parent] = j;
      }
    }
    double[] byPlace = new double[pattern.size()];
    int[] queue = new int[pattern.size()];
    for (int column : skipped) {
      Workers.checkpoint();
      // Only descendants in the elimination tree can take part, and each needs its ancestors first.
      NavigableMap<Integer, Double> relation = new TreeMap<>();
      int count = 1;
      queue[0] = pattern.placeOf[column];
      for (int k = 0; k < count; k++) {
        int j = queue[k];
        byPlace[j] = k == 0 ? 1 : -below(j, byPlace);
        if (byPlace[j] != 0) {
          relation.put(pattern.columnAt[j], byPlace[j]);
        }
        for (int child = firstChild[j]; child >= 0; child = sibling[child]) {
          queue[count++] = child;
        }
      }
      for (int k = 0; k < count; k++) {
        byPlace[queue[k]] = 0;
      }
      action.accept(relation);
    }
  }

  /** The factor of the dense tail, as a square again. */
  Cholesky tail() {
    int size = pattern.size() - pattern.tail;
    int[] kept =
        IntStream.range(0, size).filter(r -> inversePivots[pattern.tail + r] > 0).toArray();
    double[][] upper = new double[kept.length][size];
    double[] pivots = new double[size];
    for (int k = 0; k < kept.length; k++) {
      int first = pattern.start[pattern.tail + kept[k]];
      pivots[kept[k]] = lower[first];
      System.arraycopy(lower, first, upper[k], kept[k], size - kept[k]);
      upper[k][kept[k]] = 1;
      Lanes.scale(upper[k], Math.sqrt(lower[first]), upper[k], size);
    }
    return new Cholesky(upper, kept, pivots);
  }

  private int parent(int place) {
    int next = pattern.start[place] + 1;
    return next < pattern.start[place + 1] ? pattern.index[next] : -1;
  }

  private double substitute(double[] rest, int place) {
    double value = rest[place];
    for (int at = pattern.start[place] + 1; at < pattern.start[place + 1]; at++) {
      rest[pattern.index[at]] -= lower[at] * value;
    }
    return value;
  }

  private double below(int place, double[] byPlace) {
    double sum = 0;
    for (int at = pattern.start[place] + 1; at < pattern.start[place + 1]; at++) {
      sum += lower[at] * byPlace[pattern.index[at]];
    }
    return sum;
  }

  private void eliminate(int place, double floor, int[] targets) {
    Workers.checkpoint();
    int first = pattern.start[place];
    int end = pattern.start[place + 1];
    if (!(lower[first] > floor)) {
      Arrays.fill(lower, first + 1, end, 0);
      return;
    }
    inversePivots[place] = 1 / lower[first];
    for (int b = first + 1; b < end; b++) {
      double multiplier = lower[b] * inversePivots[place];
      pattern.locate(b, end, targets);
      for (int a = b; a < end; a++) {
        lower[targets[a - b]] -= multiplier * lower[a];
      }
      lower[b] = multiplier;
    }
  }

  private void factoriseTail(double[] floors) {
    Matrix rest = new Matrix(floors.length, floors.length);
    for (int r = 0; r < floors.length; r++) {
      System.arraycopy(lower, pattern.start[pattern.tail + r], rest.row(r), r, floors.length - r);
    }
    Cholesky dense = Cholesky.inPlace(rest, floors);
    boolean[] kept = dense.keptColumns();
    for (int r = 0; r < floors.length; r++) {
      int first = pattern.start[pattern.tail + r];
      inversePivots[pattern.tail + r] = kept[r] ? 1 / dense.pivot(r) : 0;
      lower[first] = dense.pivot(r);
      for (int c = r + 1; c < floors.length; c++) {
        lower[first + c - r] = kept[r] ? rest.get(r, c) / rest.get(r, r) : 0;
      }
    }
  }

  /** b'inverse(A) b for one sparse b after another, at the cost of the places that b reaches. */
  public final class SparseForm {
    private final double[] rest = new double[pattern.size()];
    private final BitSet reached = new BitSet();

    /** Adds to an entry of b. */
    public void add(int column, double value) {
      rest[pattern.placeOf[column]] += value;
      reached.set(pattern.placeOf[column]);
    }

    /** The form; b is then zero again. */
    public double finish() {
      double sum = 0;
      for (int j = reached.nextSetBit(0); j >= 0; j = reached.nextSetBit(j + 1)) {
        double value = substitute(rest, j);
        sum += value * value * inversePivots[j];
        rest[j] = 0;
        if (parent(j) >= 0) {
          reached.set(parent(j));
        }
      }
      reached.clear();
      return sum;
    }
  }
}
