package econboot.simulate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.data.Column;
import econboot.dependence.Clusters;
import econboot.dependence.Dependence;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.strength.Strength;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class LookalikeTest {
  private static final int ROWS = 300;
  private static final int INSTRUMENTS = 100;
  private static final int DRAWS = 300;

  /** Simulating from the fitted first stage would add one; the mean's own error is about 0.02. */
  @Test
  void theFirstStageIsAsStrongAsTheRealOne() {
    for (int clusterSize : new int[] {1, 3}) {
      IvModel model = model(1, 0.1, clusterSize);
      Lookalike lookalike = new Lookalike(model, new double[1]);
      assertArrayEquals(Strength.partialF(model), lookalike.firstStageF(), 1e-9);
      assertEquals(Strength.partialF(model)[0], meanF(lookalike, 0), 0.08);
    }
  }

  @Test
  void eachOfTwoRegressorsKeepsItsStrength() {
    IvModel model = model(2, 0.1, 1);
    Lookalike lookalike = new Lookalike(model, new double[2]);
    assertArrayEquals(Strength.partialF(model), lookalike.firstStageF(), 0.08);
    assertEquals(Strength.partialF(model)[0], meanF(lookalike, 0), 0.08);
  }

  @Test
  void instrumentsThatExplainLessThanNoiseBecomeIrrelevant() {
    IvData data = model(1, 0, 1).data();
    IvModel real = new IvModel(data);
    double[] x = Vectors.plus(real.firstStageResiduals()[0], 0.1, real.firstStageFits()[0]);
    Lookalike lookalike =
        new Lookalike(real.with(data.response().values(), new double[][] {x}), new double[1]);
    assertEquals(1, meanF(lookalike, 0), 0.08);
  }

  /** Residuals taken as they are would correlate by 0.8 sqrt(2 / 3) = 0.65. */
  @Test
  void manyInstrumentsDoNotWeakenTheEndogeneity() {
    assertEquals(0.8, new Lookalike(model(1, 0.1, 1), new double[1]).endogeneity()[0], 0.06);
  }

  @Test
  void onlyTheEndogenousDataBiasOls() {
    Lookalike lookalike = new Lookalike(model(1, 0.1, 1), new double[1]);
    Noise noise = new Noise(2);
    double endogenous = 0;
    double exogenous = 0;
    for (int draw = 0; draw < DRAWS; draw++) {
      endogenous += correlation(lookalike.endogenous(noise)) / DRAWS;
      exogenous += correlation(lookalike.exogenous(noise)) / DRAWS;
    }
    assertTrue(endogenous > 0.4);
    assertEquals(0, exogenous, 4 / Math.sqrt(ROWS * DRAWS));
  }

  private static double correlation(IvModel model) {
    return Vectors.dot(model.response(), model.endogenous()[0]) / Vectors.norm(model.response());
  }

  private static double meanF(Lookalike lookalike, int regressor) {
    Noise noise = new Noise(3);
    return IntStream.range(0, DRAWS)
        .mapToDouble(draw -> Strength.partialF(lookalike.endogenous(noise))[regressor])
        .average()
        .orElseThrow();
  }

  /** Coefficients of zero, an intercept and errors of correlation 0.8. */
  private static IvModel model(int regressors, double pi, int clusterSize) {
    Noise noise = new Noise(1);
    double[][] z = noise.normals(ROWS, INSTRUMENTS);
    double[] u = noise.normals(ROWS);
    double[][] x = new double[regressors][];
    for (int c = 0; c < regressors; c++) {
      double[] v = LinearSample.correlated(0.8, u, noise.normals(ROWS));
      x[c] = LinearSample.of(0, pi, Arrays.copyOfRange(z, 50 * c, 50 * c + 50), u, v).x();
    }
    int[] labels = IntStream.range(0, ROWS).map(i -> i / clusterSize).toArray();
    return new IvModel(
        new IvData(
            Column.dense("y", u),
            Column.numbered("x", x),
            Column.numbered("one", Vectors.filled(ROWS, 1)),
            Column.numbered("z", z),
            Vectors.filled(ROWS, 1),
            clusterSize == 1 ? Dependence.none(ROWS) : Clusters.of(labels)));
  }
}
