package econboot.simulate;

import econboot.data.Column;
import econboot.gmm.CommonGarch;
import econboot.gmm.moments.Recentring;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import java.util.Arrays;
import java.util.List;

/**
 * The five designs of Dovonon and Goncalves (2014, section 5): returns are loadings times
 * independent GARCH(1, 1) factors, plus normal noise of variance one half.
 *
 * @param design from 1 to 5; the null hypothesis holds in 1, 3 and 4
 * @param n the number of periods
 */
record GarchStudy(int design, int n) implements Study {
  /** The start is forgotten at the rate alpha + beta, which is at most 0.9. */
  private static final int BURN_IN = 500;

  private static final List<Factor> FACTORS =
      List.of(new Factor(0.2, 0.2, 0.6), new Factor(0.2, 0.4, 0.4), new Factor(0.1, 0.1, 0.8));

  /** By design, factor and asset. */
  private static final double[][][] LOADINGS = {
    {{1, 0.5}},
    {{1, 0}, {0, 1}},
    {{1, 1, 0.5}, {0, 1, 0.5}},
    {{1, 1, 0.5}},
    {{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}
  };

  @Override
  public List<Column> data(Noise noise) {
    return Column.numbered("y", returns(noise));
  }

  @Override
  public void replicate(Noise noise, Plan plan, Findings findings) {
    double[][] returns = returns(noise);
    findings.add(
        "common_garch", () -> CommonGarch.test(returns, List.of(Recentring.values()), plan));
  }

  private double[][] returns(Noise noise) {
    double[][] loadings = LOADINGS[design - 1];
    double[][] returns =
        Vectors.map(noise.normals(n, loadings[0].length), u -> Vectors.scaled(u, Math.sqrt(0.5)));
    for (int f = 0; f < loadings.length; f++) {
      double[] factor = FACTORS.get(f).path(noise.normals(BURN_IN + n));
      for (int asset = 0; asset < returns.length; asset++) {
        returns[asset] = LinearSample.plus(returns[asset], loadings[f][asset], factor);
      }
    }
    return returns;
  }

  private record Factor(double omega, double alpha, double beta) {
    double[] path(double[] shocks) {
      double[] path = new double[shocks.length];
      double variance = omega / (1 - alpha - beta);
      for (int t = 0; t < path.length; t++) {
        path[t] = Math.sqrt(variance) * shocks[t];
        variance = omega + alpha * path[t] * path[t] + beta * variance;
      }
      return Arrays.copyOfRange(path, BURN_IN, path.length);
    }
  }
}
