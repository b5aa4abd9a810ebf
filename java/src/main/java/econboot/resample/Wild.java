package econboot.resample;

import econboot.dependence.Ability;
import econboot.dependence.Clusters;
import econboot.dependence.Dependence;
import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import econboot.run.SplitMix;
import java.util.Arrays;

/**
 * The weights of a wild bootstrap, one for each unit, from stream 0 of a draw.
 *
 * @param law their distribution
 * @param dependence gives the units
 * @param exhaustive whether draw b is instead the sign pattern given by the bits of b
 */
public record Wild(Law law, Dependence dependence, boolean exhaustive) {
  private static final double ROOT_FIVE = Math.sqrt(5);
  private static final double MAMMEN_LOW_SHARE = (ROOT_FIVE + 1) / (2 * ROOT_FIVE);
  private static final double[] WEBB_POINTS = {
    -Math.sqrt(1.5), -1, -Math.sqrt(0.5), Math.sqrt(0.5), 1, Math.sqrt(1.5)
  };

  /** Distributions with mean zero and variance one. */
  public enum Law {
    /** Signs: unit u takes bit u mod 64 of word u / 64, and a set bit means -1. */
    RADEMACHER,
    /** Two points with a third moment of one. */
    MAMMEN,
    /** Six equally likely points, for few clusters. */
    WEBB
  }

  /** Independent signs for n rows. */
  public static Wild signs(int rows) {
    return new Wild(Law.RADEMACHER, Dependence.none(rows), false);
  }

  /** Weights for a plan; exhaustive if every sign pattern of the clusters fits in it. */
  public static Wild of(Law law, Dependence dependence, Plan plan) {
    if (plan.draws() > 0) {
      dependence.require(Ability.DRAW_WILD_WEIGHTS, "A wild bootstrap", "Use `B = 0`.");
    }
    int mostClusters = Integer.SIZE - 1 - Integer.numberOfLeadingZeros(plan.draws());
    Dependence units =
        plan.shared()
            .<Dependence>map(
                all ->
                    new Clusters(Vectors.select(all.unitOf(), dependence.unitOf()), all.units(), 0))
            .orElse(dependence);
    boolean few = units.clusters() > 0 && units.clusters() <= mostClusters;
    return new Wild(law, units, law == Law.RADEMACHER && few);
  }

  /** The same weights for other rows, each in one of the same units. */
  public Wild on(int[] unitOf) {
    return new Wild(law, new Clusters(unitOf, dependence.units(), 0), exhaustive);
  }

  /** The plan cut down to the sign patterns there are. */
  public Plan limit(Plan plan) {
    return exhaustive ? new Plan(1 << dependence.units(), plan.seed()) : plan;
  }

  /** One draw's weight for each row. */
  public double[] weights(Draw draw) {
    long key = draw.stream(0);
    double[] byUnit = new double[dependence.units()];
    for (int unit = 0; unit < byUnit.length; unit++) {
      byUnit[unit] =
          law == Law.RADEMACHER
              ? signed(1, exhaustive ? draw.index() : SplitMix.word(key, unit / Long.SIZE), unit)
              : point(SplitMix.word(key, unit));
    }
    return Vectors.select(byUnit, dependence.unitOf());
  }

  /** A vector times each lane's {@link #weights}. */
  public Lanes.Source times(double[] vector, Batch batch) {
    if (law == Law.RADEMACHER) {
      Signs.Words words =
          exhaustive
              ? (out, index) -> Arrays.setAll(out, lane -> batch.draw(lane).index())
              : Signs.Words.of(batch);
      return new Signs(vector, dependence.unitOf(), words, batch.lanes());
    }
    long[] keys = batch.keys(0);
    return (first, tile) -> {
      for (int r = 0; r < tile.length; r++) {
        int unit = dependence.unitOf()[first + r];
        for (int lane = 0; lane < keys.length; lane++) {
          tile[r][lane] = vector[first + r] * point(SplitMix.word(keys[lane], unit));
        }
      }
    };
  }

  /** Each lane's independent signs for n rows, which are read in the order given. */
  public static Lanes.Source signsInOrder(int[] order, Batch batch) {
    int n = order.length;
    Signs.Words words = new ReorderedWords(Signs.Words.of(batch), order, batch.lanes());
    return new Signs(Vectors.filled(n, 1), Vectors.indices(n), words, batch.lanes());
  }

  private double point(long word) {
    if (law == Law.WEBB) {
      return WEBB_POINTS[SplitMix.below(word, WEBB_POINTS.length)];
    }
    return (word >>> 11) * 0x1p-53 < MAMMEN_LOW_SHARE ? (1 - ROOT_FIVE) / 2 : (1 + ROOT_FIVE) / 2;
  }

  static double signed(double value, long word, int unit) {
    return Double.longBitsToDouble(Double.doubleToRawLongBits(value) ^ (word >>> unit << 63));
  }
}
