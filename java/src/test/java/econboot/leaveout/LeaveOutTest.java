package econboot.leaveout;

import static org.apache.commons.math3.linear.MatrixUtils.createRealIdentityMatrix;
import static org.apache.commons.math3.linear.MatrixUtils.createRealMatrix;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.data.Column;
import econboot.data.Effects;
import econboot.data.Grouping;
import econboot.dependence.Clusters;
import econboot.linalg.Lanes;
import econboot.linalg.Literal;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Absorption;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.run.Refusal;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.ValueSource;

/** The leave-out matrices against their definitions, as n by n matrices. */
@ParameterizedClass
@ValueSource(
    strings = {"rows", "nested", "crossed", "few large", "few controls", "few controls, large"})
final class LeaveOutTest {
  private static final int ROWS = 72;
  private static final double TOLERANCE = 1e-8;

  private final int[] unitOf;
  private final Projection controls;
  private final Projection instruments;
  private final LeaveOut leaveOut;
  private final RealMatrix mw;
  private final RealMatrix m;
  private final double[] vector;

  LeaveOutTest(String clusters) {
    Random random = new Random(1);
    unitOf =
        IntStream.range(0, ROWS)
            .map(
                i ->
                    switch (clusters) {
                      case "rows" -> i;
                      case "nested" -> i / 6;
                      case "crossed" -> i % 17;
                      case "few controls" -> i % 13;
                      case "few controls, large" -> i % 9;
                      default -> i / 24;
                    })
            .toArray();
    double[] scale = random.doubles(ROWS, 0.5, 2).toArray();
    Effects effects =
        new Effects(
            List.of(
                Grouping.of(
                    IntStream.range(0, ROWS).map(i -> i < 6 ? i / 2 : 3 + i / 6).toArray())),
            true);
    RankRule rule = new RankRule(scale, true);
    if (clusters.startsWith("few controls")) {
      // Waves give every cluster about the same share of the controls.
      List<Column> columns =
          Column.numbered(
              "w",
              Vectors.filled(ROWS, 1),
              IntStream.range(0, ROWS).mapToDouble(i -> Math.sin(i / 5.0)).toArray());
      double[] mild = random.doubles(ROWS, 0.9, 1.1).toArray();
      int count = clusters.endsWith("large") ? 2 : 4;
      controls = Projections.of(columns, mild);
      instruments =
          Projections.of(
              Column.concat(columns, Column.numbered("z", Literal.gaussian(count, ROWS, 3))), mild);
    } else {
      controls =
          JoinedProjection.of(
              new Absorption(effects, scale).projection(), Literal.gaussian(2, ROWS, 2), rule);
      instruments = JoinedProjection.of(controls, Literal.gaussian(4, ROWS, 3), rule);
    }
    OwnBlocks own = OwnBlocks.ofClusters(controls, instruments, Clusters.of(unitOf));
    assertEquals(
        clusters.startsWith("few controls"),
        FewControls.of(own.controls(), own.ofControls()).isPresent());
    leaveOut = LeaveOut.of(controls, instruments, Clusters.of(unitOf));
    mw = matrix(controls::residuals);
    m = matrix(instruments::residuals);
    vector = controls.residuals(random.doubles(ROWS).toArray());
  }

  @Test
  void theMatrixIsSymmetricAndHasNoOwnBlocks() {
    RealMatrix a = matrix(v -> leaveOut.times(controls.residuals(v)));
    assertEquals(0, blocks(a).getFrobeniusNorm(), TOLERANCE);
    assertEquals(0, a.subtract(a.transpose()).getFrobeniusNorm(), TOLERANCE);
    // H - A = Mw T Mw is orthogonal to A, which makes A the nearest such matrix to H.
    assertEquals(0, mw.subtract(m).subtract(a).multiply(a).getTrace(), TOLERANCE);
    assertTrue(a.getFrobeniusNorm() > 1);
  }

  @Test
  void residualsAreRescaledByTheirBlocks() {
    assertArrayEquals(
        power(blocks(mw), -0.5).operate(vector), leaveOut.rescaled(vector), TOLERANCE);
    double[] left = m.operate(vector);
    assertArrayEquals(
        power(blocks(m), -0.5).operate(left), leaveOut.rescaledFirstStage(left), TOLERANCE);
  }

  @Test
  void jackknifeInstruments() {
    RealMatrix h = mw.subtract(m);
    RealMatrix g = h.subtract(blocks(h).multiply(power(blocks(m), -1)).multiply(m));
    assertArrayEquals(g.operate(vector), leaveOut.ujive(vector), TOLERANCE);
    double[] any = new Random(4).doubles(ROWS).toArray();
    assertArrayEquals(g.preMultiply(any), leaveOut.ujiveTransposed(any), TOLERANCE);
    RealMatrix inverse = power(createRealIdentityMatrix(ROWS).subtract(blocks(h)), -1);
    assertArrayEquals(
        inverse.multiply(h.subtract(blocks(h))).operate(vector), leaveOut.ijive(vector), TOLERANCE);
  }

  @Test
  void formsOfWeightedVectorsOnTheReducedRows() {
    double[] weights = new Random(5).doubles(ROWS, -1, 1).map(Math::signum).toArray();
    double[] other = new Random(6).doubles(ROWS).toArray();
    WeightedForms forms = leaveOut.forms(vector, other);
    WeightedForms.Forms found =
        forms.compute(Lanes.single(Vectors.select(weights, forms.unitOf())), 1).apply(0);
    double[] a = Vectors.times(vector, Vectors.select(weights, unitOf));
    double[] b = Vectors.times(other, Vectors.select(weights, unitOf));
    assertEquals(
        Vectors.dot(a, leaveOut.times(mw.operate(b))), found.leaveOut().get(0, 1), TOLERANCE);
    assertEquals(
        Vectors.dot(b, leaveOut.times(mw.operate(b))), found.leaveOut().get(1, 1), TOLERANCE);
    assertEquals(Vectors.dot(a, controls.fitted(b)), found.inControls().get(0, 1), TOLERANCE);
  }

  @Test
  void instrumentsThatMarkTheClustersAreRefused() {
    int[] groups = IntStream.range(0, ROWS).map(i -> i % 4).toArray();
    double[] ones = Vectors.filled(ROWS, 1);
    LeaveOut byJudge =
        LeaveOut.of(
            Projections.of(Column.numbered("constant", ones), ones),
            new Absorption(new Effects(List.of(Grouping.of(groups)), true), ones).projection(),
            Clusters.of(groups));
    double[] centred = Vectors.centred(vector);
    assertThrows(Refusal.class, () -> byJudge.times(centred));
    assertThrows(Refusal.class, () -> byJudge.ujive(centred));
    assertThrows(Refusal.class, () -> byJudge.ijive(centred));
  }

  private static RealMatrix matrix(UnaryOperator<double[]> operator) {
    return createRealMatrix(Vectors.map(Matrix.identity(ROWS).rows(), operator)).transpose();
  }

  private RealMatrix blocks(RealMatrix whole) {
    RealMatrix out = createRealMatrix(ROWS, ROWS);
    for (int i = 0; i < ROWS; i++) {
      for (int j = 0; j < ROWS; j++) {
        out.setEntry(i, j, unitOf[i] == unitOf[j] ? whole.getEntry(i, j) : 0);
      }
    }
    return out;
  }

  private static RealMatrix power(RealMatrix symmetric, double exponent) {
    EigenDecomposition eigen =
        new EigenDecomposition(symmetric.add(symmetric.transpose()).scalarMultiply(0.5));
    RealMatrix diagonal = createRealMatrix(ROWS, ROWS);
    for (int k = 0; k < ROWS; k++) {
      double value = eigen.getRealEigenvalue(k);
      diagonal.setEntry(k, k, value > 1e-8 ? Math.pow(value, exponent) : 0);
    }
    return eigen.getV().multiply(diagonal).multiply(eigen.getVT());
  }
}
