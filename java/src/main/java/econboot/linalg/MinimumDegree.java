package econboot.linalg;

import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * An order of elimination that keeps a Cholesky factor sparse. Each round takes columns of low
 * degree that share no entry, so that a neighbour's list is rebuilt once a round and not once a
 * column. It stops where what is left is best factorised as a dense matrix.
 */
final class MinimumDegree {
  /** The kernel is about ten times as fast as scattered updates, but only on large matrices. */
  private static final int LARGE = 400;

  private static final int SMALL = 32;
  private static final int DENSE_SHARE = 8;

  /** A multiplication of the kernel, in scattered updates. */
  private static final double KERNEL_COST = 0.1;

  private final double[] diagonal;
  private final int[][] neighbours;
  private final int[] order;
  private final boolean[] eliminated;
  private final int[] roundTouched;
  private final long[] seen;
  private final int[] scratch;
  private long stamp;
  private int done;
  private double work;
  private double entries;

  private MinimumDegree(SparseSymmetric matrix) {
    diagonal = matrix.diagonal();
    neighbours = matrix.neighbours();
    order = new int[diagonal.length];
    eliminated = new boolean[diagonal.length];
    roundTouched = new int[diagonal.length];
    seen = new long[diagonal.length];
    scratch = new int[diagonal.length];
  }

  /** The factor's pattern, or nothing if it would take more than so many updates. */
  static Optional<FillPattern> of(SparseSymmetric matrix, double budget) {
    return new MinimumDegree(matrix).run(budget);
  }

  private Optional<FillPattern> run(double budget) {
    int[] left = Vectors.indices(order.length);
    for (int round = 1; left.length > 0; round++) {
      Workers.checkpoint();
      int least = Arrays.stream(left).map(a -> neighbours[a].length).min().orElseThrow();
      boolean complete = least == left.length - 1 && left.length > SMALL;
      if (complete || (left.length > LARGE && (long) DENSE_SHARE * least >= left.length)) {
        break;
      }
      choose(left, least, round);
      if (work > budget) {
        return Optional.empty();
      }
      // The lists alone: a refusal at the end can give the need of the whole factor.
      Heap.require(entries / 2, "ordering " + order.length + " dummies");
      left = Arrays.stream(left).filter(a -> !eliminated[a]).toArray();
      for (int a : left) {
        if (roundTouched[a] == round) {
          relink(a);
        }
      }
    }
    work += KERNEL_COST * Math.pow(left.length, 3) / 6;
    entries += left.length * (left.length + 1.0) / 2;
    if (work > budget) {
      return Optional.empty();
    }
    FillPattern.require(entries, order.length);
    // Heavy columns go last: the rounding in a dependent column's pivot is then small beside it.
    int[] tail =
        IntStream.of(left)
            .boxed()
            .sorted(Comparator.comparingDouble(a -> diagonal[a]))
            .mapToInt(a -> a)
            .toArray();
    System.arraycopy(tail, 0, order, done, tail.length);
    return Optional.of(new FillPattern(order, neighbours, done, work));
  }

  /** Eliminates, by rising degree, the columns near the least that touch none already taken. */
  private void choose(int[] left, int least, int round) {
    int most = 2 * least + 2;
    long[] candidates =
        Arrays.stream(left)
            .filter(a -> neighbours[a].length <= most)
            .mapToLong(a -> (long) neighbours[a].length << Integer.SIZE | a)
            .sorted()
            .toArray();
    work += left.length;
    for (long candidate : candidates) {
      int column = (int) candidate;
      if (roundTouched[column] != round) {
        eliminated[column] = true;
        order[done++] = column;
        work += Math.pow(neighbours[column].length, 2) / 2;
        entries += neighbours[column].length + 1;
        for (int other : neighbours[column]) {
          roundTouched[other] = round;
        }
      }
    }
  }

  /** A column inherits the neighbours of each neighbour that was eliminated. */
  private void relink(int column) {
    seen[column] = ++stamp;
    int count = 0;
    for (int other : neighbours[column]) {
      if (eliminated[other]) {
        for (int further : neighbours[other]) {
          count = link(further, count);
        }
      } else {
        count = link(other, count);
      }
    }
    work += count;
    neighbours[column] = Arrays.copyOf(scratch, count);
  }

  private int link(int other, int count) {
    if (seen[other] == stamp) {
      return count;
    }
    seen[other] = stamp;
    scratch[count] = other;
    return count + 1;
  }
}
