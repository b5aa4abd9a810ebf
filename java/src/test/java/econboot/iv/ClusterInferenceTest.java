package econboot.iv;

import static econboot.iv.Expect.close;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.data.Column;
import econboot.dependence.Clusters;
import econboot.inference.Empirical;
import econboot.inference.StepDown;
import econboot.inference.TestResult;
import econboot.iv.clusters.BellMcCaffrey;
import econboot.iv.clusters.ClusterDesign;
import econboot.iv.clusters.LeftOutFits;
import econboot.iv.fit.Estimator;
import econboot.iv.model.Contrasts;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.wildt.FixedRegressorsT;
import econboot.iv.wildt.WildScores;
import econboot.iv.wildt.WildT;
import econboot.iv.wildt.WildWald;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;

/** Linear hypotheses, CV2, CV3 and the step-down test, against whole matrices and refits. */
final class ClusterInferenceTest {
  private static final int CLUSTERS = 9;
  private static final Wild.Law LAW = Wild.Law.WEBB;
  private static final double[] DIFFERENCE = {0, -2, 1};

  private final Sample sample = Sample.random(3).inClusters(CLUSTERS);

  @Test
  void leastSquaresDrawsAreRefitsUnderTheNull() {
    RealMatrix x = sample.regressors();
    RealVector free = x.operate(new ArrayRealVector(new double[] {0, 1, 2}));
    RealVector u =
        Sample.off(Sample.beside(x.getSubMatrix(0, Sample.ROWS - 1, 0, 0), free))
            .operate(sample.y().subtract(sample.x().mapMultiply(0.5)));
    TestResult result = leastSquares(0.5, Sample.PLAN);
    close(ratio(sample, 0.5), result.row("t", "t").value());
    for (int b = 0; b < Sample.PLAN.draws(); b++) {
      close(ratio(sample.with(sample.weighted(u, LAW, b), sample.x()), 0), result.draws("t")[b]);
    }
  }

  @Test
  void itsSetInvertsIt() {
    Plan plan = new Plan(199, 1);
    Expect.inverts(
        Expect.inversion(leastSquares(0, Expect.roomy(plan))), beta0 -> leastSquares(beta0, plan));
  }

  @Test
  void theWaldTestOfOneRestrictionSquaresTheTTest() {
    Hypothesis hypothesis = difference(sample.model(), 0.5);
    double[] ratios =
        new WildT(sample.model(), hypothesis, Estimator.TSLS)
            .test(Empirical.Tails.SYMMETRIC, LAW, Sample.PLAN)
            .draws("t");
    TestResult wald = WildWald.test(sample.model(), hypothesis, WildScores.PLAIN, LAW, Sample.PLAN);
    assertArrayEquals(Vectors.times(ratios, ratios), wald.draws("F"), 1e-9);
  }

  @Test
  void eachLeftOutFitMakesBothStagesAgain() {
    IvModel model = sample.model();
    Contrasts fit = Contrasts.of(model, difference(model, 0), 0);
    List<LeftOutFits.Part> parts =
        new LeftOutFits(ClusterDesign.of(model), fit.residuals(), fit.inBasis()).parts();
    for (int cluster = 0; cluster < CLUSTERS; cluster++) {
      int left = cluster;
      IvModel rest =
          new IvModel(
              model
                  .data()
                  .select(
                      IntStream.range(0, Sample.ROWS).filter(i -> i % CLUSTERS != left).toArray()));
      close(
          Contrasts.of(rest, difference(rest, 0), 0).estimates()[0],
          fit.estimates()[0] + parts.get(cluster).changes()[0]);
    }
    close(3, parts.stream().mapToDouble(LeftOutFits.Part::leverage).sum());
    assertArrayEquals(new int[1], LeftOutFits.needed(parts));
  }

  @Test
  void cv2OfAMeanOverEqualClustersIsTheTTestOfTheirMeans() {
    double[] y = sample.y().toArray();
    double[] ones = Vectors.filled(Sample.ROWS, 1);
    IvModel model =
        new IvModel(
            new IvData(
                Column.dense("y", y),
                List.of(),
                List.of(Column.dense("one", ones)),
                List.of(),
                ones,
                sample.dependence()));
    Contrasts fit = Contrasts.of(model, Hypothesis.of(List.of("one"), 0), 0);
    BellMcCaffrey cv2 = new BellMcCaffrey(ClusterDesign.of(model), fit.residuals(), fit.inBasis());
    double[] means =
        Vectors.centred(
            Vectors.scaled(
                Vectors.sumsBy(y, sample.dependence().unitOf(), CLUSTERS),
                CLUSTERS / (double) Sample.ROWS));
    close(Vectors.dot(means, means) / CLUSTERS / (CLUSTERS - 1), cv2.variance().get(0, 0));
    close(CLUSTERS - 1, cv2.degrees()[0]);
  }

  @Test
  void sharedWeightsFollowTheUnitsPlaces() {
    Plan shared = new Plan(5, 7, 0, Optional.of(new Clusters(new int[] {4, 0, 2}, 6, 0)));
    double[] all =
        Wild.of(LAW, Clusters.of(Vectors.indices(6)), Sample.PLAN).weights(shared.draw(1));
    double[] own =
        Wild.of(LAW, Clusters.of(new int[] {0, 1, 1, 2}), shared).weights(shared.draw(1));
    assertArrayEquals(Vectors.select(all, new int[] {4, 0, 0, 2}), own);
  }

  @Test
  void stepDownComparesEachTestWithThoseBelowIt() {
    double[][] draws = {{0, 2, 0, 0, 0}, {-3, 0, 0, 4, Double.NaN}, {0, 0, 0, 0, 0}};
    double[] adjusted = StepDown.of(new double[] {1, -3, 2}, draws).adjusted();
    assertArrayEquals(new double[] {0.5, 0.5, 0.5}, adjusted);
    assertEquals(0.2, StepDown.of(new double[] {1, -5, 3}, draws).adjusted()[0]);
  }

  private TestResult leastSquares(double beta0, Plan plan) {
    IvData data = sample.model().data();
    IvModel model =
        new IvModel(
            new IvData(
                data.response(),
                List.of(),
                Column.concat(data.controls(), data.endogenous()),
                List.of(),
                data.scale(),
                data.dependence()));
    return FixedRegressorsT.test(
        model, difference(model, beta0), WildScores.PLAIN, Empirical.Tails.SYMMETRIC, LAW, plan);
  }

  private static Hypothesis difference(IvModel model, double beta0) {
    List<String> names =
        Column.names(Column.concat(model.data().controls(), model.data().endogenous()));
    return new Hypothesis(names, new Matrix(new double[][] {DIFFERENCE}, 3), new double[] {beta0});
  }

  private static double ratio(Sample own, double beta0) {
    RealVector row = MatrixUtils.createRealVector(DIFFERENCE);
    double variance =
        Sample.form(row, own.robustVariance(own.regressors()), row)
            * own.dependence().correction(3);
    return (row.dotProduct(own.estimate(own.regressors())) - beta0) / Math.sqrt(variance);
  }
}
