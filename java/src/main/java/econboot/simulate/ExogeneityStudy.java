package econboot.simulate;

import econboot.inference.TestResult;
import econboot.iv.coefficient.PretestT;
import econboot.iv.model.DwhStatistic;
import econboot.iv.model.IvModel;
import econboot.iv.specification.DurbinWuHausman;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * The design of Doko Tchatoka (2014, section 4): five normal instruments with coefficient lambda,
 * and beta = 2. The errors are u = e1 + rho v and v = e2 / sqrt(1 + rho^2), so their correlation is
 * rho / sqrt(1 + 2 rho^2).
 *
 * @param drawnPretest whether to run only the t-tests, after pretests with bootstrap critical
 *     values
 */
record ExogeneityStudy(int n, double lambda, double rho, boolean drawnPretest)
    implements LinearStudy {
  private static final int INSTRUMENTS = 5;
  private static final double BETA = 2;
  private static final List<DwhStatistic> PRETESTS = List.of(DwhStatistic.values());

  /** Each t-test is named after its pretest, which has the level of the study. */
  @Override
  public void test(IvModel model, Plan plan, Findings findings) {
    List<TestResult> results;
    if (drawnPretest) {
      TestResult dwh = DurbinWuHausman.test(model, true, plan);
      ToDoubleFunction<DwhStatistic> critical =
          pretest -> dwh.row(pretest.name(), "bootstrap").distribution().critical(findings.alpha());
      results = PretestT.test(model, BETA, PRETESTS, critical, plan);
    } else {
      findings.add("dwh", () -> DurbinWuHausman.test(model, true, plan));
      results = PretestT.test(model, BETA, PRETESTS, findings.alpha(), plan);
    }
    for (int p = 0; p < results.size(); p++) {
      findings.addRows(PRETESTS.get(p).name(), results.get(p).rows());
    }
  }

  @Override
  public LinearSample sample(Noise noise) {
    double[][] z = noise.normals(n, INSTRUMENTS);
    double[] v = Vectors.scaled(noise.normals(n), 1 / Math.sqrt(1 + rho * rho));
    return LinearSample.of(BETA, lambda, z, LinearSample.plus(noise.normals(n), rho, v), v);
  }
}
