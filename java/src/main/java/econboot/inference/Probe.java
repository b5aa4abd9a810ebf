package econboot.inference;

import econboot.linalg.Vectors;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * A test at one null value of a {@link SetSearch}. It takes {@link LazyDraws} in stages of growing
 * size, and stops when the rest could change its verdict only with a chance below one in a billion.
 */
final class Probe {
  /** Chernoff's bound on that chance is the exponential of minus this. */
  private static final double SURE = 21;

  private static final int FIRST_STAGE = 512;
  private static final int GROWTH = 3;

  final double value;
  private final double alpha;
  private final double statistic;
  private final int[][] stages;
  private Empirical.Tails tails = Empirical.Tails.UPPER;
  private Function<int[], double[]> draws = any -> new double[0];

  /** Each draw's standing, as far as it is known; none without a bootstrap. */
  private byte[] standings = new byte[0];

  private int done;
  private boolean kept;

  private Probe(double value, double alpha, double statistic, int[][] stages) {
    this.value = value;
    this.alpha = alpha;
    this.statistic = statistic;
    this.stages = stages;
  }

  /** A fixed shuffle, since enumerated signs come in an order that is far from random. */
  static int[][] stages(Reference reference) {
    if (!(reference instanceof LazyDraws lazy)) {
      return new int[0][];
    }
    int[] order = Vectors.indices(lazy.count());
    Random random = new Random(1);
    for (int k = order.length - 1; k > 0; k--) {
      int other = random.nextInt(k + 1);
      int held = order[k];
      order[k] = order[other];
      order[other] = held;
    }
    int[] ends =
        IntStream.concat(
                IntStream.iterate(
                    FIRST_STAGE, end -> end < order.length / 1.5, end -> GROWTH * end),
                IntStream.of(order.length))
            .toArray();
    return IntStream.range(0, ends.length)
        .mapToObj(s -> Arrays.stream(order, s == 0 ? 0 : ends[s - 1], ends[s]).sorted().toArray())
        .toArray(int[][]::new);
  }

  /** Takes no draw yet. */
  static Probe of(double value, Verdict verdict, double alpha, int[][] stages) {
    Workers.checkpoint();
    Probe probe = new Probe(value, alpha, verdict.statistic(), stages);
    boolean exists = !Double.isNaN(verdict.statistic());
    if (exists && verdict.reference() instanceof LazyDraws lazy) {
      probe.tails = lazy.tails();
      probe.draws = lazy.some();
      probe.standings = new byte[lazy.count()];
      return probe;
    }
    if (exists && verdict.reference() instanceof Empirical drawn) {
      probe.tails = drawn.tails();
      probe.standings = new byte[drawn.draws().length];
      probe.store(Vectors.indices(drawn.draws().length), drawn.draws());
    }
    probe.done = stages.length;
    probe.kept = Verdict.keeps(verdict.pValue(), alpha);
    return probe;
  }

  boolean kept() {
    return kept;
  }

  /** Takes as many draws as the verdict needs. */
  Probe decided() {
    while (done < stages.length && (done == 0 || !isSure(counts(this)))) {
      advance();
    }
    return this;
  }

  /** Takes all the draws. */
  Probe whole() {
    while (done < stages.length) {
      advance();
    }
    return this;
  }

  /** Takes only the draws that stand differently at two whole probes about it. */
  Probe between(Probe left, Probe right) {
    if (done == stages.length || left.standings.length == 0 || right.standings.length == 0) {
      return whole();
    }
    standings = left.standings.clone();
    int[] changing =
        IntStream.range(0, standings.length)
            .filter(b -> left.standings[b] != right.standings[b])
            .toArray();
    store(changing, draws.apply(changing));
    done = stages.length;
    kept = Verdict.keeps(tails.pValue(counts(this)), alpha);
    return this;
  }

  /** Whether the draws that change up to a like probe could, in some order, turn the verdict. */
  boolean mayTurn(Probe next) {
    if (standings.length == 0 || next.standings.length == 0) {
      return false;
    }
    while (true) {
      int[] counts = counts(next);
      boolean turns = Verdict.keeps(tails.pValue(counts), alpha) != kept;
      int shared = Math.min(done, next.done);
      if (shared == stages.length || (!turns && isSure(counts))) {
        return turns;
      }
      (done == shared ? this : next).advance();
      if (kept != next.kept) {
        return true;
      }
    }
  }

  /** Of the draws that both have taken, each at its standing that is worst for the verdict. */
  private int[] counts(Probe other) {
    int[] counts = new int[Empirical.STANDINGS];
    int shared = Math.min(done, other.done);
    if (shared == stages.length) {
      for (int b = 0; b < standings.length; b++) {
        counts[worst(standings[b], other.standings[b])]++;
      }
      return counts;
    }
    for (int stage = 0; stage < shared; stage++) {
      for (int b : stages[stage]) {
        counts[worst(standings[b], other.standings[b])]++;
      }
    }
    return counts;
  }

  private int worst(int own, int other) {
    int either = own | other;
    int both = own & other;
    // A draw whose variance passes through zero is beyond any statistic on its way.
    int most = both == 0 && either != 0 ? Empirical.STANDINGS - 1 : either;
    return kept ? (both | (either & Empirical.VALID)) : most;
  }

  private boolean isSure(int[] counts) {
    double sides = tails == Empirical.Tails.EQUAL ? 2 : 1;
    double share = tails.pValue(counts) / sides;
    double divergence = part(share, alpha / sides) + part(1 - share, 1 - alpha / sides);
    return (Arrays.stream(counts).sum() - counts[0]) * divergence > SURE;
  }

  private static double part(double found, double expected) {
    return found == 0 ? 0 : found * StrictMath.log(found / expected);
  }

  private void advance() {
    Workers.checkpoint();
    store(stages[done], draws.apply(stages[done]));
    done++;
    kept = Verdict.keeps(tails.pValue(counts(this)), alpha);
  }

  private void store(int[] positions, double[] values) {
    for (int k = 0; k < positions.length; k++) {
      standings[positions[k]] = (byte) tails.standing(values[k], statistic);
    }
  }
}
