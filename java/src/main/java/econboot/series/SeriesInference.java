package econboot.series;

import econboot.data.Column;
import econboot.inference.Empirical;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.UnequalVariances;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Runner;
import java.util.Arrays;
import java.util.List;

/**
 * Two-sided tests that each linear coefficient has its null value. A statistic is named after its
 * regressor.
 */
public final class SeriesInference {
  /** The draws of (b* - b) / se*. */
  record Ratios(double[][] tDraws) {}

  private SeriesInference() {}

  /**
   * Under homoskedasticity: the references normal_uncorrected, normal, percentile and percentile_t.
   * The draws are b*.
   */
  public static TestResult classical(PartialLinear fit, SeriesBootstrap.Scheme scheme, Plan plan) {
    return classical(fit, new double[fit.coefficients().length], scheme, plan);
  }

  /** The same against other values than zero, which leave the draws as they are. */
  static TestResult classical(
      PartialLinear fit, double[] beta0, SeriesBootstrap.Scheme scheme, Plan plan) {
    double[] b = fit.coefficients();
    double[] t = ratios(Vectors.minus(b, beta0), fit.classicalVariance());
    double[][] draws = Runner.run(new SeriesBootstrap(fit, scheme), plan);
    double inflation = Math.sqrt((double) fit.data().rows() / fit.degreesOfFreedom());
    List<String> names = Column.names(fit.estimated());
    TestResult result = new TestResult();
    for (int c = 0; c < b.length; c++) {
      String name = names.get(c);
      result
          .add(name, "normal_uncorrected", inflation * t[c], References.twoSidedNormal())
          .add(name, "normal", t[c], References.twoSidedNormal())
          .add(name, "percentile", b[c] - beta0[c], new Empirical(draws[c], true))
          .add(name, "percentile_t", t[c], new Empirical(draws[b.length + c], true))
          .addDraws(name, Vectors.plus(draws[c], 1, Vectors.filled(plan.draws(), b[c])));
    }
    return result.with(new Ratios(Arrays.copyOfRange(draws, b.length, draws.length)));
  }

  /** The reference "normal", under the variance of Cattaneo, Jansson and Newey. */
  public static TestResult robust(PartialLinear fit) {
    double[] zeros = new double[fit.coefficients().length];
    return asymptotic(fit, zeros, RobustVariance.of(fit), "normal", References.twoSidedNormal());
  }

  /**
   * For each coefficient, how far unequal variances make the classical one too small, and the
   * effective number of rows that carry it.
   */
  record Spread(double[] inflation, double[] carryingRows) {
    static Spread of(PartialLinear fit) {
      double[][] duals =
          fit.toCoefficients().times(new Matrix(fit.directions(), fit.data().rows())).rows();
      double[] inflation = new double[duals.length];
      double[] rows = new double[duals.length];
      for (int c = 0; c < duals.length; c++) {
        double length = Vectors.norm(duals[c]);
        double[] shares = Arrays.stream(duals[c]).map(a -> Math.pow(a / length, 2)).toArray();
        inflation[c] = UnequalVariances.inflation(shares, fit.residuals());
        rows[c] = 1 / Vectors.dot(shares, shares);
      }
      return new Spread(inflation, rows);
    }
  }

  /** One reference alone, for a variance that the bootstrap does not mimic. */
  static TestResult asymptotic(
      PartialLinear fit, double[] beta0, Matrix variance, String name, Reference reference) {
    double[] t = ratios(Vectors.minus(fit.coefficients(), beta0), variance);
    List<String> names = Column.names(fit.estimated());
    TestResult result = new TestResult();
    for (int c = 0; c < t.length; c++) {
      result.add(names.get(c), name, t[c], reference).addDraws(names.get(c), new double[0]);
    }
    return result.with(new Ratios(new double[t.length][0]));
  }

  private static double[] ratios(double[] coefficients, Matrix variance) {
    double[] t = new double[coefficients.length];
    Arrays.setAll(t, c -> coefficients[c] / Math.sqrt(variance.get(c, c)));
    return t;
  }
}
