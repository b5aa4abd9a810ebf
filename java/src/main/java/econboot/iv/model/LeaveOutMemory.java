package econboot.iv.model;

import econboot.data.Column;
import econboot.data.Grouping;
import econboot.data.SparseRows;
import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.run.Heap;
import java.util.Arrays;
import java.util.List;

/**
 * What leaving out clusters needs of the heap, from the columns that each cluster touches. It takes
 * one pass over the dummies, so a refusal comes before any factorisation or leverage.
 */
public final class LeaveOutMemory {
  /** The equations of the leave-out matrix hold so many sets of blocks at once. */
  private static final double SETS_OF_BLOCKS = 12;

  /** Columns that share a cluster have an entry in two factors, their inverses and a product. */
  private static final double DOUBLES_PER_PAIR = 11;

  private LeaveOutMemory() {}

  /** The data, unless their clusters could not be left out within the heap. */
  public static IvData checked(IvData data) {
    Dependence dependence = data.dependence();
    if (dependence.can(Ability.LEAVE_OUT_UNITS)
        && dependence.units() < data.rows()
        && !data.endogenous().isEmpty()) {
      Heap.require(doubles(data), "leaving out each of " + dependence.units() + " clusters");
    }
    return data;
  }

  /** A block has a row for each column that its cluster touches, or for each of its rows. */
  static double doubles(IvData data) {
    List<Column> all = Column.concat(data.controls(), data.instruments());
    List<Column> sparse = all.stream().filter(column -> column.positions() != null).toList();
    SparseRows source = SparseRows.of(data.absorbed(), sparse, data.scale());
    int units = data.dependence().units();
    Grouping.Members members = Grouping.Members.of(data.dependence().unitOf(), units);
    int[] lastSeen = new int[source.width()];
    Arrays.fill(lastSeen, -1);
    int[] touched = new int[source.width()];
    double[] partners = new double[source.width()];
    double blocks = 0;
    for (int c = 0; c < units; c++) {
      int cluster = c;
      int[] count = {0};
      for (int k = members.start()[c]; k < members.start()[c + 1]; k++) {
        source.forEachEntry(
            members.rows()[k],
            (column, value) -> {
              if (lastSeen[column] != cluster) {
                lastSeen[column] = cluster;
                touched[count[0]++] = column;
              }
            });
      }
      for (int k = 0; k < count[0]; k++) {
        partners[touched[k]] += count[0];
      }
      int rows = members.start()[c + 1] - members.start()[c];
      blocks += Math.pow(Math.min(rows, count[0] + all.size() - sparse.size()), 2);
    }
    double pairs = Arrays.stream(partners).map(each -> Math.min(each, partners.length)).sum() / 2;
    return SETS_OF_BLOCKS * blocks + DOUBLES_PER_PAIR * pairs;
  }
}
