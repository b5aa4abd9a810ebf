package econboot.dependence;

import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** {@link Dependence#variance} for some scores in each lane, summed a tile at a time. */
public final class LaneVariance {
  private final List<Dependence.Term> terms;
  private final int lanes;
  private final LaneGram ofRows;

  /** For each term, as {@code [score][unit][lane]}; null if its rows are independent. */
  private final List<double[][][]> sums = new ArrayList<>();

  /** Starts the sums. */
  public LaneVariance(Dependence dependence, int scores, int lanes) {
    terms = dependence.terms();
    this.lanes = lanes;
    ofRows = new LaneGram(scores, lanes);
    for (Dependence.Term term : terms) {
      double[][][] own = term.part().can(Ability.EXCHANGE_ROWS) ? null : new double[scores][][];
      for (int k = 0; own != null && k < scores; k++) {
        own[k] = Lanes.allocate(term.part().units(), lanes);
      }
      sums.add(own);
    }
  }

  /** How many doubles a lane holds. */
  public static long doublesPerLane(Dependence dependence, int scores) {
    return dependence.terms().stream()
        .mapToLong(term -> (long) scores * (term.part().clusters() + Lanes.TILE_ROWS + scores))
        .sum();
  }

  /** Takes one tile for each score. */
  public void add(int first, double[][][] tiles) {
    for (int t = 0; t < terms.size(); t++) {
      double[][][] own = sums.get(t);
      if (own == null) {
        ofRows.add(tiles);
        continue;
      }
      int[] unitOf = terms.get(t).part().unitOf();
      for (int k = 0; k < own.length; k++) {
        for (int r = 0; r < tiles[k].length; r++) {
          Lanes.addScaled(own[k][unitOf[first + r]], 1, tiles[k][r], lanes);
        }
      }
    }
  }

  /** Each lane's matrix, once every row has been added. */
  public IntFunction<Matrix> finish() {
    return signedSum(terms, t -> finish(terms.get(t).part(), sums.get(t)));
  }

  /** Each lane's sum of the terms' matrices, with their signs; the first is positive. */
  public static IntFunction<Matrix> signedSum(
      List<Dependence.Term> terms, IntFunction<IntFunction<Matrix>> ofTerm) {
    List<IntFunction<Matrix>> parts = IntStream.range(0, terms.size()).mapToObj(ofTerm).toList();
    return lane -> {
      Matrix total = parts.get(0).apply(lane);
      for (int t = 1; t < parts.size(); t++) {
        total = total.plus(terms.get(t).sign(), parts.get(t).apply(lane));
      }
      return total;
    };
  }

  /** Units that are related allow no draws, so only the data's one lane goes the last way. */
  private IntFunction<Matrix> finish(Dependence part, double[][][] own) {
    if (part.can(Ability.LEAVE_OUT_UNITS)) {
      return (own == null ? ofRows : LaneGram.of(own, lanes))::lane;
    }
    return lane -> {
      Matrix byUnit =
          new Matrix(
              Stream.of(own).map(score -> Lanes.lane(score, lane)).toArray(double[][]::new),
              part.units());
      return part.variance(Scores.summed(byUnit));
    };
  }
}
