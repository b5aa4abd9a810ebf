package econboot.gmm;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.gmm.moments.MomentFunction;
import econboot.gmm.search.Box;
import econboot.inference.ConfidenceSet;
import econboot.inference.References;
import econboot.linalg.Vectors;
import java.util.Arrays;
import org.junit.jupiter.api.Test;

/** S for the mean of one column, whose set has a closed form. */
final class StockWrightSTest {
  private static final int ROWS = 400;
  private static final double[][] DATA = GmmJTest.noise(1, ROWS);
  private static final double MEAN = Vectors.mean(DATA[0]);
  private static final double DEVIATION = Vectors.norm(Vectors.centred(DATA[0])) / Math.sqrt(ROWS);

  @Test
  void theStatisticIsTheSquaredSumOverTheSumOfSquares() {
    double expected = ROWS * MEAN * MEAN / (MEAN * MEAN + DEVIATION * DEVIATION);
    assertEquals(
        expected, StockWrightS.test(DATA, Weighting.plain(ROWS)).row("S", "chisq").value(), 1e-12);
  }

  @Test
  void nearlyCollinearMomentsKeepTheirDigits() {
    assertEquals(withQuadratic(0), withQuadratic(2000), 1e-8);
  }

  private static double withQuadratic(double origin) {
    double[] time = new double[ROWS];
    Arrays.setAll(time, i -> origin + i % 5);
    double[] once = Vectors.times(DATA[0], time);
    double[][] moments = {DATA[0], once, Vectors.times(once, time)};
    return StockWrightS.test(moments, Weighting.plain(ROWS)).row("S", "chisq").value();
  }

  @Test
  void theSetIsFoundFromAfarInAnyUnits() {
    double critical = References.chiSquared(1).critical(0.05);
    double half = DEVIATION * Math.sqrt(critical / (ROWS - critical));
    for (double unit : new double[] {1e-6, 1, 1e6}) {
      MomentFunction moments =
          thetas -> thetas.stream().map(t -> GmmJTest.less(DATA, t[0] / unit)).toList();
      double[] afar = {1e4 * unit};
      ConfidenceSet set =
          StockWrightS.inversion(moments, afar, Box.unbounded(1), Weighting.plain(ROWS))
              .set()
              .apply(0.05);
      assertArrayEquals(
          new double[] {MEAN - half, MEAN + half}, Vectors.scaled(set.ends(), 1 / unit), 1e-8);
    }
  }
}
