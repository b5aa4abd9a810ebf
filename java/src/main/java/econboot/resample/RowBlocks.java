package econboot.resample;

import econboot.data.Grouping;
import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import econboot.run.SplitMix;
import java.util.Arrays;

/**
 * The blocks of rows that a draw takes whole: single rows, clusters, or every run of so many
 * periods (Kuensch 1989). Block k starts at unit k. A draw takes as many as fit in the sample, by
 * stream 0; single rows give those of {@link Draw#rows}.
 */
public record RowBlocks(Dependence dependence) {
  /** Refuses a dependence that no blocks separate. */
  public RowBlocks {
    dependence.require(Ability.RESAMPLE_BLOCKS, "The block bootstrap", "Use `B = 0`.");
  }

  /** How many there are to draw from. */
  public int candidates() {
    return dependence.units() - dependence.blockLength() + 1;
  }

  /** How many a draw takes. */
  public int drawn() {
    return dependence.units() / dependence.blockLength();
  }

  /** Refuses draws that hold too few blocks to estimate the variance of so many moments. */
  public void requireMoreThan(int moments) {
    if (drawn() <= moments) {
      throw new Refusal(
          "The block bootstrap needs more blocks than moments.",
          "The number of blocks is " + drawn() + ", and that of moments " + moments + ".",
          "Use a shorter bandwidth, fewer moments, or `B = 0`.");
    }
  }

  /** The blocks of a draw. */
  public int[] of(Draw draw) {
    long key = draw.stream(0);
    int candidates = candidates();
    int[] blocks = new int[drawn()];
    Arrays.setAll(blocks, i -> SplitMix.below(SplitMix.word(key, i), candidates));
    return blocks;
  }

  /** The rows of some blocks, one block after another. */
  public int[] rows(int[] blocks) {
    Grouping.Members members = Grouping.Members.of(dependence.unitOf(), dependence.units());
    int[] start = members.start();
    return Arrays.stream(blocks)
        .flatMap(k -> Arrays.stream(members.rows(), start[k], start[k + dependence.blockLength()]))
        .toArray();
  }

  /**
   * Each candidate's sum of a column, over the rows in an average block: a mean keeps its scale.
   */
  public double[] averages(double[] column) {
    double share = (double) dependence.units() / column.length / dependence.blockLength();
    return Vectors.scaled(
        sumsOfUnits(Vectors.sumsBy(column, dependence.unitOf(), dependence.units())), share);
  }

  /** Each candidate's sum, given those of the units. */
  public double[] sumsOfUnits(double[] units) {
    double[] sums = new double[candidates()];
    for (int lag = 0; lag < dependence.blockLength(); lag++) {
      for (int k = 0; k < sums.length; k++) {
        sums[k] += units[k + lag];
      }
    }
    return sums;
  }
}
