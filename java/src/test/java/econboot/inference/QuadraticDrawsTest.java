package econboot.inference;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The one pass over the roots against a count of the draws at each value. */
final class QuadraticDrawsTest {
  @Property(seed = "1", tries = 200)
  void theSetHoldsJustTheValuesThatAreNotRejected(@ForAll long seed) {
    Random random = new Random(seed);
    double[][] excess = new double[1 + random.nextInt(40)][3];
    for (double[] quadratic : excess) {
      Arrays.setAll(quadratic, k -> random.nextInt(5) == 0 ? 0 : random.nextGaussian() - 0.5);
    }
    Inversion inversion = new QuadraticDraws(excess).inversion();
    double alpha = random.nextDouble();
    ConfidenceSet set = inversion.set().apply(alpha);
    for (int k = 0; k < 100; k++) {
      double value = random.nextGaussian() / random.nextGaussian();
      assertEquals(inversion.pValue().applyAsDouble(value) >= alpha, set.contains(value));
    }
  }
}
