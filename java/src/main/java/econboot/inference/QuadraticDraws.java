package econboot.inference;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * A bootstrap in which each draw less the statistic is a quadratic in the null value. The p-value
 * changes only at their roots, so one pass over those gives the exact confidence set.
 *
 * @param excess each draw's coefficients, from the constant up
 */
public record QuadraticDraws(double[][] excess) {
  /** The test at every null value. */
  public Inversion inversion() {
    return new Inversion(this::pValue, this::set);
  }

  private double pValue(double at) {
    return (double) Arrays.stream(excess).filter(c -> c[0] + at * (c[1] + at * c[2]) >= 0).count()
        / excess.length;
  }

  private ConfidenceSet set(double alpha) {
    DoubleStream.Builder rising = DoubleStream.builder();
    DoubleStream.Builder falling = DoubleStream.builder();
    for (double[] quadratic : excess) {
      addStretches(quadratic, rising, falling);
    }
    double[] starts = rising.build().sorted().toArray();
    double[] ends = falling.build().sorted().toArray();
    // The margin undoes the rounding in an alpha such as 1 - 0.95.
    double needed = alpha * excess.length * (1 - 1e-12);
    List<ConfidenceSet.Piece> pieces = new ArrayList<>();
    double lower = Double.NaN;
    int started = 0;
    for (int ended = 0; ended < ends.length; ended++) {
      for (; started < starts.length && starts[started] <= ends[ended]; started++) {
        if (Double.isNaN(lower) && started + 1 - ended >= needed) {
          lower = starts[started];
        }
      }
      if (!Double.isNaN(lower) && started - ended - 1 < needed) {
        pieces.add(new ConfidenceSet.Piece(lower, ends[ended]));
        lower = Double.NaN;
      }
    }
    return new ConfidenceSet(pieces);
  }

  /** Adds the ends of the stretches where a quadratic is not negative. */
  private static void addStretches(
      double[] c, DoubleStream.Builder starts, DoubleStream.Builder ends) {
    double discriminant = c[1] * c[1] - 4 * c[0] * c[2];
    if (!(discriminant > 0)) {
      if (c[2] > 0 || (c[2] == 0 && c[0] >= 0)) {
        starts.add(Double.NEGATIVE_INFINITY);
        ends.add(Double.POSITIVE_INFINITY);
      }
      return;
    }
    double half = -(c[1] + Math.copySign(Math.sqrt(discriminant), c[1])) / 2;
    double near = c[0] / half;
    if (c[2] == 0) {
      starts.add(c[1] > 0 ? near : Double.NEGATIVE_INFINITY);
      ends.add(c[1] > 0 ? Double.POSITIVE_INFINITY : near);
      return;
    }
    double low = Math.min(near, half / c[2]);
    double high = Math.max(near, half / c[2]);
    if (c[2] < 0) {
      starts.add(low);
      ends.add(high);
    } else {
      starts.add(Double.NEGATIVE_INFINITY).add(high);
      ends.add(low).add(Double.POSITIVE_INFINITY);
    }
  }
}
