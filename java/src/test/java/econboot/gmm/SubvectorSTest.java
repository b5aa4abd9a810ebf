package econboot.gmm;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.gmm.moments.MomentFunction;
import econboot.gmm.search.Box;
import econboot.iv.Expect;
import econboot.linalg.Vectors;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.Test;

/** Two means, of which the second is free and so leaves the S of the first alone. */
final class SubvectorSTest {
  private static final int ROWS = 100;
  private static final double[][] DATA = GmmJTest.noise(2, ROWS);
  private static final Weighting PLAIN = Weighting.plain(ROWS);

  @Test
  void aFreeMeanDropsOutByEitherRoute() {
    MomentFunction first = thetas -> thetas.stream().map(t -> only(0, t[0])).toList();
    double alone = StockWrightS.test(only(0, 0.2), PLAIN).row("S", "chisq").pValue();
    double[] ends =
        StockWrightS.inversion(first, new double[1], Box.unbounded(1), PLAIN)
            .set()
            .apply(0.05)
            .ends();
    for (DoubleUnaryOperator link : new DoubleUnaryOperator[] {theta -> theta, Math::sinh}) {
      SubvectorS test = subvector(link);
      assertEquals(alone, test.test().row("S", "chisq").pValue(), 1e-9);
      assertArrayEquals(ends, test.under("chisq").set().apply(0.05).ends(), 1e-7);
    }
  }

  @Test
  void aFreeParameterWithoutAnEffectIsRefused() {
    Expect.refusal("an effect of its own", () -> subvector(theta -> 0).test());
  }

  private static SubvectorS subvector(DoubleUnaryOperator link) {
    MomentFunction moments =
        thetas ->
            thetas.stream()
                .map(t -> Vectors.concat(only(0, t[0]), only(1, link.applyAsDouble(t[1]))))
                .toList();
    return new SubvectorS(moments, new double[] {0.2, 3}, Box.unbounded(2), PLAIN, new int[] {0});
  }

  private static double[][] only(int column, double mean) {
    return GmmJTest.less(new double[][] {DATA[column]}, mean);
  }
}
