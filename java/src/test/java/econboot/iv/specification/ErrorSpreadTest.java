package econboot.iv.specification;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.inference.UnequalVariances;
import econboot.iv.Sample;
import econboot.iv.model.IvModel;
import econboot.linalg.Vectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The variance of the errors in the rows that carry a test. */
final class ErrorSpreadTest {
  @Test
  void errorsThatGrowWithTheLeverageAreFound() {
    IvModel model = Sample.random(1).model();
    double[] shares = Vectors.minus(model.instruments().leverages(), model.controls().leverages());
    double[] y =
        IntStream.range(0, shares.length)
            .mapToDouble(i -> shares[i] * (i % 2 == 0 ? 1 : -1))
            .toArray();
    IvModel unequal = model.with(y, model.endogenous());
    double expected =
        UnequalVariances.inflation(shares, unequal.residuals(unequal.moments().kClass(0)));
    assertTrue(expected > 1);
    assertEquals(expected, ErrorSpread.ofInstruments(unequal), 1e-8);
  }

  @Test
  void rowsThatAreFittedExactlyDoNotCount() {
    double[] everyOther = IntStream.range(0, 400).mapToDouble(i -> i % 2).toArray();
    assertEquals(1, UnequalVariances.inflation(everyOther, everyOther));
  }
}
