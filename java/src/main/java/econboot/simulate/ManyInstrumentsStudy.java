package econboot.simulate;

import econboot.data.Column;
import econboot.iv.coefficient.AndersonRubin;
import econboot.iv.fit.Estimator;
import econboot.iv.model.IvModel;
import econboot.iv.specification.Sargan;
import econboot.resample.Plan;
import java.util.List;

/**
 * The design of Wang (2012, section 4): l normal instruments with equal coefficients, and beta = 0.
 *
 * @param r2 the first stage's R-squared in the population
 * @param distance the null value less the true one; for the J test, which no coefficient moves, the
 *     direct effect of the first instrument
 */
record ManyInstrumentsStudy(int n, int l, double r2, double rho, double distance) implements Study {
  private static final double BETA = 0;

  @Override
  public List<Column> data(Noise noise) {
    LinearSample sample = sample(noise);
    return sample.withEffect(-distance, sample.x()).columns();
  }

  @Override
  public void replicate(Noise noise, Plan plan, Findings findings) {
    LinearSample sample = sample(noise);
    IvModel model = sample.withEffect(-distance, sample.x()).model();
    IvModel invalid =
        distance == 0 ? model : sample.withEffect(distance, sample.instruments()[0]).model();
    findings.add("ar", () -> AndersonRubin.test(model, new double[] {BETA}, Estimator.B2SLS, plan));
    findings.add("sargan", () -> Sargan.test(invalid, Estimator.B2SLS, plan));
  }

  private LinearSample sample(Noise noise) {
    double[][] z = noise.normals(n, l);
    double[] u = noise.normals(n);
    double[] v = LinearSample.correlated(rho, u, noise.normals(n));
    return LinearSample.of(BETA, Math.sqrt(r2 / (l * (1 - r2))), z, u, v);
  }
}
