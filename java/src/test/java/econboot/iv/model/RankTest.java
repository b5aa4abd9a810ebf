package econboot.iv.model;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.data.Column;
import econboot.data.Effects;
import econboot.data.Grouping;
import econboot.dependence.Clusters;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Which controls stay beside the effects of three groups, and what leaving those out needs. */
final class RankTest {
  private static final int ROWS = 30;
  private static final int[] GROUPS = IntStream.range(0, ROWS).map(i -> i / 10).toArray();

  @Test
  void aControlYieldsToLaterDummies() {
    Column area = column(i -> Math.sqrt(GROUPS[i]));
    List<Column> controls =
        List.of(column(i -> 1), area, column(i -> Math.sin(i)), dummy(1), dummy(2));
    assertArrayEquals(new boolean[] {true, false, true, true, true}, kept(controls, 0, 3, 4));
  }

  @Test
  void roundingToSinglesIsNoVariation() {
    Column wave = column(i -> Math.sin(i));
    Column rounded = column(i -> (float) (100 + Math.sin(i) + GROUPS[i]));
    Column varying = column(i -> (float) (100 + Math.cos(i)));
    Column whole = column(i -> 1e7 + i % 2);
    assertArrayEquals(
        new boolean[] {true, false, true, true}, kept(List.of(wave, rounded, varying, whole)));
  }

  /** Each cluster touches its own effect and one dense column. */
  @Test
  void theNeedOfLeavingOutCountsTheColumnsInEachCluster() {
    assertEquals(12 * 3 * 4 + 11 * 1.5, LeaveOutMemory.doubles(data(List.of(column(i -> i)))));
  }

  private static boolean[] kept(List<Column> controls, int... dummies) {
    return new Exogenous(data(controls, dummies)).controls().kept();
  }

  private static IvData data(List<Column> controls, int... dummies) {
    double[] scale = IntStream.range(0, ROWS).mapToDouble(i -> Math.sqrt(1 + i)).toArray();
    return new IvData(
        column(i -> i),
        List.of(),
        controls,
        List.of(),
        scale,
        Clusters.of(GROUPS),
        new Effects(List.of(Grouping.of(GROUPS)), false),
        dummies);
  }

  private static Column dummy(int group) {
    return column(i -> GROUPS[i] == group ? 1 : 0);
  }

  private static Column column(IntToDoubleFunction entry) {
    double[] values = new double[ROWS];
    Arrays.setAll(values, entry);
    return Column.dense("w", values);
  }
}
