package econboot.inference;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

/** Sets of statistics whose crossings are known. Each is scaled to cross at one. */
final class ProfileTest {
  private static final Profile.Axis LINE = Profile.Axis.unbounded(0, 1);

  @Test
  void aPieceAndAGapBetweenTwoPointsOfTheSurveyAreFound() {
    DoubleUnaryOperator valley = value -> 1 - 1e-6 + Math.pow(value - 0.32, 2);
    double[] ends = {0.319, 0.321};
    assertArrayEquals(ends, set(valley, LINE).ends(), 1e-9);
    ConfidenceSet rays = set(value -> 1 / valley.applyAsDouble(value), LINE);
    assertArrayEquals(ends, rays.ends(), 1e-9);
    assertEquals(2, rays.pieces().size());
  }

  @Test
  void anAnchorShowsAValleyThatLeavesNoTrace() {
    DoubleUnaryOperator needle = value -> Math.min(2, 1e4 * Math.abs(value - 7));
    assertArrayEquals(new double[] {6.9999, 7.0001}, set(needle, LINE, 7).ends(), 1e-9);
  }

  @Test
  void aSetKeepsToItsBounds() {
    Profile.Axis bounded = new Profile.Axis(0, 1, -0.5, 3, true);
    assertArrayEquals(new double[] {-0.5, 1}, set(Math::abs, bounded).ends(), 1e-9);
  }

  @Test
  void aValueWithoutAStatisticIsKeptUnlessTheAxisFillsItIn() {
    DoubleUnaryOperator overflows = value -> value > 50 ? Double.NaN : Math.abs(value);
    assertArrayEquals(new double[] {-1, 1, 50}, set(overflows, LINE).ends(), 1e-6);
    Profile.Axis filled = new Profile.Axis(0, 1, LINE.lower(), LINE.upper(), true);
    assertArrayEquals(new double[] {-1, 1}, set(overflows, filled).ends(), 1e-9);
  }

  private static ConfidenceSet set(
      DoubleUnaryOperator shape, Profile.Axis axis, double... anchors) {
    Reference reference = References.chiSquared(1);
    double critical = reference.critical(0.05);
    return new Profile(value -> critical * shape.applyAsDouble(value), axis, () -> anchors)
        .under(reference)
        .set()
        .apply(0.05);
  }
}
