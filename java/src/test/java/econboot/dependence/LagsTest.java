package econboot.dependence;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.iv.Expect;
import econboot.linalg.Vectors;
import org.junit.jupiter.api.Test;

/** The automatic bandwidth, and lags within the units of a panel, on sums done by hand. */
final class LagsTest {
  @Test
  void theBandwidthOfAConstantSeriesFollowsFromItsLength() {
    // Four lags, with s_j = 100 - j: the ratio is 1940 / 880, and the rule gives 8.9997.
    double[][] ones = {Vectors.filled(100, 3)};
    assertEquals(9, AutomaticBandwidth.of(ones, periods(Vectors.indices(100))));
  }

  @Test
  void theBandwidthIsFromOneToThePeriods() {
    assertEquals(1, AutomaticBandwidth.of(new double[][] {{1, 0, 0}}, periods(0, 1, 2)));
    assertEquals(2, AutomaticBandwidth.of(new double[][] {{1, -1}}, periods(0, 1)));
  }

  @Test
  void scoresThatCancelInEveryPeriodHaveNoBandwidth() {
    double[][] scores = {{1, -1, 2, -2}};
    Expect.refusal("every period", () -> AutomaticBandwidth.of(scores, periods(0, 0, 1, 1)));
  }

  @Test
  void aPanelRelatesTheRowsOfOneUnitAndCountsThePeriodsThatOccur() {
    int[] units = {7, 7, 7, 3, 3};
    Dependence panel =
        new WithinUnits(
            new WithinUnits.Lags(units, new int[] {0, 1, 5, 1, 1}, LagKernel.BARTLETT, 2));
    assertArrayEquals(
        new double[] {2, 2.5, 4, 24, 24}, panel.spread(new double[] {1, 2, 4, 8, 16}));
    assertEquals(2, panel.degrees(99));
    assertEquals(1.5 * 4 / 3, panel.correction(2));
    assertArrayEquals(Clusters.of(units).unitOf(), panel.inBlocks().orElseThrow().unitOf());
  }

  private static Dependence periods(int... times) {
    return new Serial(new Serial.Lags(times, LagKernel.BARTLETT, 1), false);
  }
}
