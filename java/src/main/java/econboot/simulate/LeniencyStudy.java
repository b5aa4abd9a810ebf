package econboot.simulate;

import econboot.data.Clusters;
import econboot.data.Column;
import econboot.data.Dependence;
import econboot.data.Effects;
import econboot.data.Grouping;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.coefficient.LeaveOutArTest;
import econboot.iv.coefficient.LeaveOutTTest;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.IvFit;
import econboot.iv.fit.Variance;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.specification.LeaveOutJTest;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * A judge design of our own. Batches of cases go to the cells in turn, and each batch to one of its
 * cell's judges at random. A judge treats the cases whose resistance v, uniform on (0, 1), is below
 * the judge's leniency. The outcome is correlated with v, and its effect is 1 + unequal (v - 1/2).
 *
 * @param judges how many each cell has
 * @param strength leniency varies within cells by up to this much either way
 * @param clusterSize the cases in a batch, which share half the variance of their errors
 * @param distance the null value less the true one
 */
record LeniencyStudy(
    int n, int cells, int judges, double strength, int clusterSize, double unequal, double distance)
    implements Study {
  private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);
  private static final double ENDOGENEITY = 0.6;
  private static final double CELL_SPREAD = 0.1;

  @Override
  public List<Column> data(Noise noise) {
    Sample sample = sample(noise);
    return List.of(
        Column.dense("y", sample.y),
        Column.dense("x", sample.x),
        numbered("judge", sample.judge),
        numbered("cell", sample.cell),
        numbered("cluster", sample.batch),
        Column.dense("prior", sample.prior));
  }

  /** Each estimator's null value is its own formula applied to the means of y and x given Z. */
  @Override
  public void replicate(Noise noise, Plan plan, Findings findings) {
    Sample sample = sample(noise);
    IvModel model = model(sample).withoutLeverageOne();
    double[] leniency = Vectors.select(sample.leniency, model.rowsUsed());
    double[] partialled = model.controls().residuals(leniency);
    double leaveOut = distance + target(model.exogenous().leaveOut().times(partialled), leniency);
    double others = distance + target(partialled, leniency);
    findings.add("leave_out_ar", () -> LeaveOutArTest.test(model, new double[] {leaveOut}, plan));
    findings.add("leave_out_j", () -> LeaveOutJTest.test(model, plan));
    findings.add("leave_out_t", () -> LeaveOutTTest.test(model, leaveOut, Estimator.LEAVE_OUT));
    findings.add("leave_out", () -> wald(model, Estimator.LEAVE_OUT, leaveOut));
    findings.add("ujive", () -> wald(model, Estimator.UJIVE, others));
    findings.add("2sls", () -> wald(model, Estimator.TSLS, others));
  }

  /** A judge of leniency p has a mean outcome of p + unequal p (p - 1) / 2 beyond the cell's. */
  private double target(double[] instrument, double[] leniency) {
    double curved = 0;
    for (int i = 0; i < leniency.length; i++) {
      curved += instrument[i] * leniency[i] * (leniency[i] - 1) / 2;
    }
    return strength == 0 ? 1 : 1 + unequal * curved / Vectors.dot(instrument, leniency);
  }

  private static TestResult wald(IvModel model, Estimator estimator, double beta0) {
    IvFit fit = IvFit.ofEndogenous(model, estimator, 1);
    double t =
        (fit.coefficients()[0] - beta0) / Math.sqrt(fit.variance(Variance.HETEROGENEOUS).get(0, 0));
    return new TestResult().add("wald_" + estimator, "normal", t, References.twoSidedNormal());
  }

  private IvModel model(Sample sample) {
    Grouping judge = Grouping.of(sample.judge);
    Grouping.Members members = judge.members();
    List<Column> dummies = new ArrayList<>();
    for (int k = 0; k < judge.levels(); k++) {
      int[] rows = Arrays.copyOfRange(members.rows(), members.start()[k], members.start()[k + 1]);
      dummies.add(new Column("judge" + (k + 1), n, rows, Vectors.filled(rows.length, 1)));
    }
    return new IvModel(
        new IvData(
            Column.dense("y", sample.y),
            List.of(Column.dense("x", sample.x)),
            List.of(),
            dummies,
            Vectors.filled(n, 1),
            clusterSize == 1 ? Dependence.none(n) : Clusters.of(sample.batch),
            new Effects(List.of(Grouping.of(sample.cell)), true),
            new int[0]));
  }

  private Sample sample(Noise noise) {
    int[] batch = IntStream.range(0, n).map(i -> i / clusterSize).toArray();
    int batches = batch[n - 1] + 1;
    double[] cellEffects = noise.normals(cells);
    double[] judgeEffects = noise.normals(cells * judges);
    double[] lots = noise.normals(batches);
    double[] resistance = clustered(noise, batch);
    double[] errors = LinearSample.correlated(ENDOGENEITY, resistance, clustered(noise, batch));
    double[] signal = LinearSample.plus(noise.normals(n), 0.5, resistance);
    Sample out =
        new Sample(
            new double[n],
            new double[n],
            new double[n],
            new double[n],
            new int[n],
            new int[n],
            batch);
    for (int i = 0; i < n; i++) {
      int cell = batch[i] % cells;
      out.cell[i] = cell;
      out.judge[i] = cell * judges + Math.min(judges - 1, (int) (judges * uniform(lots[batch[i]])));
      out.leniency[i] =
          0.5
              + CELL_SPREAD * (2 * uniform(cellEffects[cell]) - 1)
              + strength * (2 * uniform(judgeEffects[out.judge[i]]) - 1);
      double v = uniform(resistance[i]);
      out.x[i] = v < out.leniency[i] ? 1 : 0;
      out.y[i] = cellEffects[cell] + out.x[i] * (1 + unequal * (v - 0.5)) + errors[i];
      out.prior[i] = signal[i] > 0 ? 1 : 0;
    }
    return out;
  }

  private double[] clustered(Noise noise, int[] batch) {
    double[] shared = Vectors.select(noise.normals(batch[n - 1] + 1), batch);
    return LinearSample.correlated(Math.sqrt(0.5), shared, noise.normals(n));
  }

  private static double uniform(double normal) {
    return NORMAL.cumulativeProbability(normal);
  }

  private static Column numbered(String name, int[] codes) {
    return Column.dense(name, Arrays.stream(codes).mapToDouble(code -> code + 1).toArray());
  }

  private record Sample(
      double[] y,
      double[] x,
      double[] prior,
      double[] leniency,
      int[] judge,
      int[] cell,
      int[] batch) {}
}
