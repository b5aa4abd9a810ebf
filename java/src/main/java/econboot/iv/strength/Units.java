package econboot.iv.strength;

import econboot.dependence.Dependence;
import econboot.iv.model.IvModel;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * How many rows, clusters, shocks or blocks of a series carry the instruments. Of two ways of
 * clustering, the one that is worth fewer stands for both.
 *
 * @param count G
 * @param effective G*: one over the sum of their squared shares
 * @param largestRow a row of the one with the largest share, counted from 1
 * @param largestIsFlipped whether that one is of the way that draws flip, whose labels R knows
 */
public record Units(
    int count, double effective, double largestShare, int largestRow, boolean largestIsFlipped) {
  /** Fewer instruments are held whole, so that the controls' leverages are not needed. */
  private static final int FEW = 10;

  /** So are this many, if those leverages are out of reach. */
  private static final int SOME = 50;

  /** Each row's leverage in what the controls leave of the instruments; equal if out of reach. */
  public static double[] leverages(IvModel model) {
    boolean inReach = Double.isFinite(model.controls().gramCost());
    if (model.excludedRank() < FEW || (!inReach && model.excludedRank() <= SOME)) {
      return model.exogenous().excluded().leverages();
    }
    return inReach
        ? Vectors.minus(model.instruments().leverages(), model.controls().leverages())
        : Vectors.filled(model.rows(), 1);
  }

  /** For rows with these leverages, on any scale. */
  static Units of(Dependence dependence, double[] leverages) {
    List<Units> ways =
        dependence.inBlocks().orElse(dependence).terms().stream()
            .filter(term -> term.sign() > 0)
            .map(Dependence.Term::part)
            .map(way -> oneWay(way, leverages, Arrays.equals(way.unitOf(), dependence.unitOf())))
            .toList();
    Units least = ways.stream().min(Comparator.comparingDouble(Units::effective)).orElseThrow();
    return new Units(
        ways.stream().mapToInt(Units::count).min().orElseThrow(),
        least.effective,
        least.largestShare,
        least.largestRow,
        least.largestIsFlipped);
  }

  private static Units oneWay(Dependence way, double[] leverages, boolean flipped) {
    int[] unitOf = way.unitOf();
    double[] sums = way.exposures().orElseGet(() -> Vectors.sumsBy(leverages, unitOf, way.units()));
    double total = Vectors.mean(sums) * sums.length;
    int largest =
        IntStream.range(0, sums.length).reduce((a, b) -> sums[b] > sums[a] ? b : a).orElseThrow();
    return new Units(
        sums.length,
        total * total / Vectors.dot(sums, sums),
        sums[largest] / total,
        1
            + IntStream.range(0, unitOf.length)
                .filter(i -> unitOf[i] == largest)
                .findFirst()
                .orElse(0),
        flipped);
  }
}
