package econboot.iv.specification;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;

import econboot.iv.Sample;
import econboot.iv.model.IvModel;
import org.junit.jupiter.api.Test;

/** Regressors whose sum is an instrument. */
final class ReproducedRegressorsTest {
  private final Sample sample = Sample.random(1);

  @Test
  void theirSumBecomesAControl() {
    double[] other = sample.z().getColumnVector(0).subtract(sample.x()).toArray();
    IvModel given =
        sample.model().with(sample.y().toArray(), new double[][] {sample.x().toArray(), other});
    IvModel tested = ReproducedRegressors.asControls(given);
    assertEquals(1, tested.endogenousCount());
    assertEquals(given.controls().rank() + 1, tested.controls().rank());
    assertEquals(given.instruments().rank(), tested.instruments().rank());
    assertArrayEquals(given.olsResiduals(), tested.olsResiduals(), 1e-10);
    assertArrayEquals(
        given.residuals(given.moments().kClass(0)),
        tested.residuals(tested.moments().kClass(0)),
        1e-10);
  }

  @Test
  void anyOtherModelStays() {
    IvModel model = sample.model();
    assertSame(model, ReproducedRegressors.asControls(model));
  }
}
