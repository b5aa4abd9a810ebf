package econboot.iv.fit;

import static econboot.iv.Sample.CONTROLS;
import static econboot.iv.Sample.FREEDOM;
import static econboot.iv.Sample.ROWS;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import econboot.dependence.Ability;
import econboot.iv.Expect;
import econboot.iv.Sample;
import econboot.iv.model.IvModel;
import econboot.linalg.Literal;
import java.util.Map;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;

/** Estimators and variances against their literal formulas. */
final class IvFitTest {
  private final Sample sample = Sample.random(1);

  @Test
  void kClassEstimatesAndVariancesAreLiteral() {
    double corrected = (ROWS - CONTROLS) / (double) FREEDOM;
    Map.of(
            Estimator.OLS,
            0.0,
            Estimator.TSLS,
            1.0,
            Estimator.B2SLS,
            corrected,
            Estimator.MBTSLS,
            corrected,
            Estimator.LIML,
            sample.limlK(),
            Estimator.FULLER,
            sample.limlK() - 4.0 / FREEDOM)
        .forEach(
            (estimator, k) -> {
              RealMatrix instruments = sample.kClassInstruments(k);
              IvFit fit = assertFit(sample, estimator, instruments);
              Expect.close(k, fit.k());
              RealVector e = sample.residuals(instruments);
              double variance = e.dotProduct(e) / (ROWS - CONTROLS - 1);
              assertVariance(
                  sample.bread(instruments).scalarMultiply(variance), fit, Variance.CLASSICAL);
            });
  }

  @Test
  void jiveInstrumentsEachRowWithAFitThatLeavesItOut() {
    RealMatrix fitted = sample.regressors();
    for (int i = 0; i < ROWS; i++) {
      RealMatrix others = sample.allInstruments();
      others.setRow(i, new double[others.getColumnDimension()]);
      RealVector slopes = new QRDecomposition(others).getSolver().solve(sample.x());
      fitted.setEntry(i, CONTROLS, sample.allInstruments().getRowVector(i).dotProduct(slopes));
    }
    assertFit(sample, Estimator.JIVE, fitted);
  }

  @Test
  void gmmWeightsTheMomentsByRowOrCluster() {
    for (Sample data : Sample.withAndWithoutClusters()) {
      assertFit(data, Estimator.GMM, data.efficientInstruments());
    }
  }

  @Test
  void clusteredVarianceHasTheFactorOfHc1() {
    Sample clustered = sample.inClusters(9);
    assertVariance(
        clustered.robustVariance(sample.kClassInstruments(1)).scalarMultiply(9.0 / 8 * 35 / 33),
        new IvFit(clustered.model(), Estimator.TSLS, 1),
        Variance.CLUSTER);
  }

  @Test
  void everyEstimateAndVarianceFollowsTheUnits() {
    Sample rescaled = sample.with(sample.y().mapMultiply(1e6), sample.x().mapMultiply(-1e-3));
    for (Estimator estimator : Estimator.values()) {
      IvFit plain = new IvFit(sample.model(), estimator, 1);
      IvFit other = new IvFit(rescaled.model(), estimator, 1);
      Expect.close(plain.coefficients()[CONTROLS], other.coefficients()[CONTROLS] / -1e9);
      Variance kind =
          estimator == Estimator.LIML
              ? Variance.MANY
              : Variance.usual(estimator, sample.dependence());
      Expect.close(
          plain.variance(kind).get(CONTROLS, CONTROLS),
          other.variance(kind).get(CONTROLS, CONTROLS) / 1e18);
    }
  }

  @Test
  void refusesVariancesWithoutTheoryOrClusters() {
    Expect.refusal("No theory", () -> Variance.BEKKER.check(Estimator.TSLS, sample.dependence()));
    Expect.refusal(
        "needs clusters", () -> Variance.CLUSTER.check(Estimator.GMM, sample.dependence()));
  }

  @Test
  void refusesAnEstimatorWhoseEquationsCancel() {
    // No leave-one-out fit of a regressor that marks one row is related to it.
    RealVector marker = new ArrayRealVector(ROWS);
    marker.setEntry(3, 1);
    IvModel model = sample.with(sample.y(), marker).model();
    Expect.refusal("does not exist", () -> new IvFit(model, Estimator.UJIVE, 1));
  }

  private static IvFit assertFit(Sample data, Estimator estimator, RealMatrix instruments) {
    IvFit fit = new IvFit(data.model(), estimator, 4);
    assertArrayEquals(data.estimate(instruments).toArray(), fit.coefficients(), 1e-9);
    assertArrayEquals(data.residuals(instruments).toArray(), fit.residuals(), 1e-9);
    if (data.dependence().can(Ability.EXCHANGE_ROWS)) {
      assertVariance(data.robustVariance(instruments), fit, Variance.HC0);
    }
    return fit;
  }

  private static void assertVariance(RealMatrix expected, IvFit fit, Variance kind) {
    Literal.assertClose(expected, Literal.of(fit.variance(kind)), 1e-9);
  }
}
