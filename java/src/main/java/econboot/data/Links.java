package econboot.data;

import econboot.run.Heap;
import econboot.run.Lazy;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.List;

/**
 * The products C of one term's columns with those of some others, with a sparse row for each of its
 * levels. It multiplies one vector, or {@link #LANES} whose entries are interleaved.
 */
final class Links {
  /**
   * So many vectors share each index and cache line, which gains 2 times over one at a time. More
   * would not stay in the cache.
   */
  static final int LANES = 4;

  private static final int ROWS_PER_BAND = 1 << 15;
  private static final int MOST_BANDS = 16;

  private final Band[] bands;

  /** The rows from level {@code first} on. A row's entries are in no order. */
  private record Band(int first, int[] start, int[] index, double[] value) {}

  /** Each level's row is multiplied by its factor; {@code members} are the term's. */
  Links(
      Sweep.Part term, Lazy<Grouping.Members> members, List<Sweep.Part> others, double[] factors) {
    int rows = term.entries().length;
    int size = factors.length / Math.min(MOST_BANDS, rows / ROWS_PER_BAND + 1) + 1;
    bands = new Band[others.isEmpty() ? 0 : (factors.length + size - 1) / size];
    if (bands.length > 0) {
      Heap.require((1 + 1.5 * others.size()) * rows, "the fixed effects");
      Grouping.Members sorted = members.get();
      Workers.forEachRange(
          factors.length,
          size,
          (from, to) -> bands[from / size] = band(term, others, factors, sorted, from, to));
    }
  }

  /** Interleaved vectors, each on its own. */
  static double[][] apart(double[] interleaved, int lanes) {
    double[][] out = new double[lanes][interleaved.length / lanes];
    for (int lane = 0; lane < lanes; lane++) {
      for (int k = 0; k < out[lane].length; k++) {
        out[lane][k] = interleaved[lanes * k + lane];
      }
    }
    return out;
  }

  /** Adds C x to the entries of {@code out} that follow its first {@code offset}. */
  void addTimes(double[] out, int offset, double[] x, int lanes) {
    for (Band band : bands) {
      if (lanes == 1) {
        gatherOne(band, out, offset + band.first, x);
      } else {
        gatherFour(band, out, offset + band.first, x);
      }
    }
  }

  /** Adds to {@code out} C' times the entries of y that follow its first {@code offset}. */
  void addTransposed(double[] out, double[] y, int offset, int lanes) {
    for (Band band : bands) {
      if (lanes == 1) {
        scatterOne(band, out, y, offset + band.first);
      } else {
        scatterFour(band, out, y, offset + band.first);
      }
    }
  }

  /**
   * Subtracts some rows of C'D, for the links D of the same term. If those are these, a product of
   * two columns goes to one side of the diagonal or the other.
   */
  void subtractProduct(double[][] out, Links other, int from, int to) {
    for (int k = 0; k < Math.min(bands.length, other.bands.length); k++) {
      Band own = bands[k];
      int[] start = other.bands[k].start;
      int[] index = other.bands[k].index;
      double[] value = other.bands[k].value;
      for (int r = 0; r + 1 < start.length; r++) {
        if (r % 256 == 0) {
          Workers.checkpoint();
        }
        for (int a = own.start[r]; a < own.start[r + 1]; a++) {
          if (own.index[a] < from || own.index[a] >= to) {
            continue;
          }
          double[] row = out[own.index[a]];
          double entry = own.value[a];
          for (int b = other == this ? a : start[r]; b < start[r + 1]; b++) {
            row[index[b]] -= entry * value[b];
          }
        }
      }
    }
  }

  /** The scattered rows are fetched in loops of their own, where the waits for memory overlap. */
  private static Band band(
      Sweep.Part term,
      List<Sweep.Part> others,
      double[] factors,
      Grouping.Members members,
      int from,
      int to) {
    int top = members.start()[from];
    int[] rows = Arrays.copyOfRange(members.rows(), top, members.start()[to]);
    int terms = others.size();
    int[] index = new int[Math.multiplyExact(rows.length, terms)];
    double[] value = new double[index.length];
    int width = 0;
    for (int f = 0; f < terms; f++) {
      Sweep.Part other = others.get(f);
      int[] levelOf = other.factor().levelOf();
      for (int k = 0; k < rows.length; k++) {
        index[k * terms + f] = other.first() + levelOf[rows[k]];
        value[k * terms + f] = term.entries()[rows[k]] * other.entries()[rows[k]];
      }
      width = Math.max(width, other.end());
    }
    int[] start = new int[to - from + 1];
    int[] afterLast = new int[width];
    int count = 0;
    for (int level = from, k = 0; level < to; level++) {
      int first = count;
      for (int end = (members.start()[level + 1] - top) * terms; k < end; k++) {
        int column = index[k];
        if (afterLast[column] > first) {
          value[afterLast[column] - 1] += factors[level] * value[k];
        } else {
          index[count] = column;
          value[count] = factors[level] * value[k];
          afterLast[column] = ++count;
        }
      }
      start[level - from + 1] = count;
    }
    return count > index.length / 2
        ? new Band(from, start, index, value)
        : new Band(from, start, Arrays.copyOf(index, count), Arrays.copyOf(value, count));
  }

  private static void gatherOne(Band band, double[] out, int first, double[] x) {
    int[] start = band.start;
    int[] index = band.index;
    double[] value = band.value;
    for (int r = 0; r + 1 < start.length; r++) {
      double sum = 0;
      for (int k = start[r]; k < start[r + 1]; k++) {
        sum += value[k] * x[index[k]];
      }
      out[first + r] += sum;
    }
  }

  private static void scatterOne(Band band, double[] out, double[] y, int first) {
    int[] start = band.start;
    int[] index = band.index;
    double[] value = band.value;
    for (int r = 0; r + 1 < start.length; r++) {
      double own = y[first + r];
      for (int k = start[r]; k < start[r + 1]; k++) {
        out[index[k]] += value[k] * own;
      }
    }
  }

  private static void gatherFour(Band band, double[] out, int first, double[] x) {
    int[] start = band.start;
    int[] index = band.index;
    double[] value = band.value;
    for (int r = 0; r + 1 < start.length; r++) {
      double s0 = 0;
      double s1 = 0;
      double s2 = 0;
      double s3 = 0;
      for (int k = start[r]; k < start[r + 1]; k++) {
        int at = LANES * index[k];
        s0 += value[k] * x[at];
        s1 += value[k] * x[at + 1];
        s2 += value[k] * x[at + 2];
        s3 += value[k] * x[at + 3];
      }
      int to = LANES * (first + r);
      out[to] += s0;
      out[to + 1] += s1;
      out[to + 2] += s2;
      out[to + 3] += s3;
    }
  }

  private static void scatterFour(Band band, double[] out, double[] y, int first) {
    int[] start = band.start;
    int[] index = band.index;
    double[] value = band.value;
    for (int r = 0; r + 1 < start.length; r++) {
      int from = LANES * (first + r);
      double y0 = y[from];
      double y1 = y[from + 1];
      double y2 = y[from + 2];
      double y3 = y[from + 3];
      if (Math.abs(y0) + Math.abs(y1) + Math.abs(y2) + Math.abs(y3) == 0) {
        continue;
      }
      for (int k = start[r]; k < start[r + 1]; k++) {
        int at = LANES * index[k];
        double entry = value[k];
        out[at] += entry * y0;
        out[at + 1] += entry * y1;
        out[at + 2] += entry * y2;
        out[at + 3] += entry * y3;
      }
    }
  }
}
