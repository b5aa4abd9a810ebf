package econboot.inference;

import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.linalg.Matrix;
import econboot.linalg.Univariate;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** The set from the polynomials against a count of the draws at each value. */
final class CrossingsTest {
  @Property(seed = "1", tries = 200)
  void theSetHoldsJustTheValuesThatAreNotRejected(@ForAll long seed) {
    Random random = new Random(seed);
    double[][] excess = new double[1 + random.nextInt(40)][1 + random.nextInt(15)];
    for (double[] polynomial : excess) {
      Arrays.setAll(polynomial, k -> random.nextInt(5) == 0 ? 0 : random.nextGaussian() - 0.5);
    }
    Empirical.Tails tails = random.nextBoolean() ? Empirical.Tails.UPPER : Empirical.Tails.EQUAL;
    Crossings crossings =
        new Crossings(
            tails,
            (b, value) -> tails.standing(Univariate.value(excess[b], value), 0),
            List.<double[][]>of(new Matrix(excess, excess[0].length).transpose().rows()));
    double alpha = random.nextDouble();
    ConfidenceSet set = crossings.set(alpha);
    for (int k = 0; k < 100; k++) {
      double value = random.nextGaussian() / random.nextGaussian();
      double[] draws =
          Arrays.stream(excess).mapToDouble(own -> Univariate.value(own, value)).toArray();
      assertEquals(new Empirical(draws, tails).pValue(0) >= alpha, set.contains(value));
    }
  }
}
