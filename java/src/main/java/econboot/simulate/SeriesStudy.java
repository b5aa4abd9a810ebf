package econboot.simulate;

import econboot.data.Column;
import econboot.inference.TestResult;
import econboot.resample.Plan;
import econboot.series.Basis;
import econboot.series.PartialLinear;
import econboot.series.SeriesBootstrap.Scheme;
import econboot.series.SeriesData;
import econboot.series.SeriesInference;
import java.util.Arrays;
import java.util.List;

/**
 * The design of Wang (2021, section 3): y = z / sqrt(2 + z) + e with normal e, and x and z uniform
 * between -1 and 1. So beta = 0, and h, which the paper leaves open, is zero.
 *
 * @param distance the null value less the true one, which adds -distance x to y
 */
record SeriesStudy(int n, int degree, double distance) implements Study {
  @Override
  public List<Column> data(Noise noise) {
    SeriesData data = sample(noise);
    return List.of(data.response(), data.linear().get(0), data.smooth().get(0));
  }

  /** The reference "naive" is the naive bootstrap's percentile test, the paper's comparator. */
  @Override
  public void replicate(Noise noise, Plan plan, Findings findings) {
    PartialLinear fit = new PartialLinear(sample(noise), Basis.POLYNOMIAL, degree);
    findings.add("rescaled", () -> SeriesInference.classical(fit, Scheme.RESCALED, plan));
    if (plan.draws() > 0) {
      TestResult.Row row =
          SeriesInference.classical(fit, Scheme.NAIVE, plan).row("x", "percentile");
      findings.addRows(
          "naive", List.of(new TestResult.Row("x", "naive", row.value(), row.distribution())));
    }
  }

  private SeriesData sample(Noise noise) {
    double[] z = noise.uniforms(n);
    double[] x = noise.uniforms(n);
    double[] y = noise.normals(n);
    Arrays.setAll(y, i -> z[i] / Math.sqrt(2 + z[i]) + y[i]);
    return SeriesData.of(LinearSample.plus(y, -distance, x), x, z);
  }
}
