package econboot.simulate;

import econboot.iv.coefficient.AndersonRubin;
import econboot.iv.fit.Estimator;
import econboot.iv.model.IvModel;
import econboot.iv.specification.Sargan;
import econboot.resample.Plan;

/**
 * The design of Wang (2012, section 4): l normal instruments with equal coefficients, and beta = 0.
 *
 * @param r2 the first stage's R-squared in the population
 */
record ManyInstrumentsStudy(int n, int l, double r2, double rho) implements LinearStudy {
  private static final double BETA = 0;

  @Override
  public void test(IvModel model, Plan plan, Findings findings) {
    findings.add("ar", () -> AndersonRubin.test(model, new double[] {BETA}, Estimator.B2SLS, plan));
    findings.add("sargan", () -> Sargan.test(model, Estimator.B2SLS, plan));
  }

  @Override
  public LinearSample sample(Noise noise) {
    double[][] z = noise.normals(n, l);
    double[] u = noise.normals(n);
    double[] v = LinearSample.correlated(rho, u, noise.normals(n));
    return LinearSample.of(BETA, Math.sqrt(r2 / (l * (1 - r2))), z, u, v);
  }
}
