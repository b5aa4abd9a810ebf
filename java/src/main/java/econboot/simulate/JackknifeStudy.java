package econboot.simulate;

import econboot.iv.model.IvModel;
import econboot.iv.specification.JackknifeJ;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import java.util.Arrays;

/**
 * The design of Wang (2020, section 4). The first instrument is a constant; w is the second, scaled
 * to length one. It alone explains x, and it sets the spread of the errors.
 *
 * @param instruments K
 * @param a the strength, whose square is the concentration parameter
 * @param distance the direct effect on y of the last instrument other than w, whose own would pass
 *     for a change in the coefficient
 */
record JackknifeStudy(int n, int instruments, double a, double rho, double distance)
    implements LinearStudy {
  @Override
  public void test(IvModel model, Plan plan, Findings findings) {
    findings.add("jackknife_j", () -> JackknifeJ.test(model.withoutLeverageOne(), plan));
  }

  @Override
  public LinearSample sample(Noise noise) {
    double[][] z = Vectors.prepend(Vectors.filled(n, 1), noise.normals(n, instruments - 1));
    double squares = 0;
    for (double value : z[1]) {
      squares += value * value;
    }
    double[] w = Vectors.scaled(z[1], 1 / Math.sqrt(squares));
    double[] u = noise.normals(n);
    Arrays.setAll(u, i -> Math.sqrt(n) * Math.abs(w[i]) * u[i]);
    double[] x = LinearSample.plus(LinearSample.correlated(rho, u, noise.normals(n)), a, w);
    double[] invalid = z[instruments > 2 ? instruments - 1 : 0];
    return new LinearSample(LinearSample.plus(LinearSample.plus(u, 1, x), distance, invalid), x, z);
  }
}
