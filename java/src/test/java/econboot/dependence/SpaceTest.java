package econboot.dependence;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.iv.Expect;
import econboot.linalg.Literal;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projections;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

/** What the suite of {@link Related} leaves out of {@link Conley} and {@link ShiftShare}. */
final class SpaceTest {
  private static final int ROWS = 700;
  private static final int SECTORS = 6;
  private static final int[] CLUSTER = {0, 1, 2, 0, 1, 3};

  private final double[][] noise = Literal.gaussian(4, ROWS, 1);
  private final double[][] values = Literal.gaussian(2, SECTORS, 2);
  private final double[][] basis = Projections.orthonormal(Literal.gaussian(2, ROWS, 3), ROWS);
  private final double[] scale = Arrays.stream(noise[3]).map(Math::exp).toArray();

  @Test
  void noPairIsMissedAtThePolesOrTheDateline() {
    double[] lat = Arrays.stream(noise[0]).map(v -> 90 * Math.tanh(2 * v)).toArray();
    double[] lon = Arrays.stream(noise[1]).map(v -> 180 * Math.tanh(2 * v)).toArray();
    for (String distance : new String[] {"triangular", "spherical"}) {
      for (double cutoff : new double[] {20, 500, 9000, 30_000}) {
        Related related =
            Related.places(Vectors.indices(ROWS), lat, lon, cutoff, "uniform", distance);
        RealMatrix pairs = related.pairs();
        assertArrayEquals(pairs.operate(noise[2]), related.dependence().spread(noise[2]), 1e-9);
        double joined = Arrays.stream(pairs.operate(Vectors.filled(ROWS, 1))).sum() - ROWS;
        assertEquals(
            joined / ROWS / (ROWS - 1), related.dependence().joinedShare().orElseThrow(), 1e-12);
      }
    }
  }

  @Test
  void aSampleOfPlacesDoesNotHideTheOnlyPair() {
    int count = 6000;
    double[] lon = IntStream.range(0, count).mapToDouble(p -> p / 50.0).toArray();
    for (int moved = 1; moved < 5; moved++) {
      double[] own = lon.clone();
      own[moved] = own[moved - 1] + 1e-4;
      int[] place = IntStream.rangeClosed(1, count).toArray();
      Conley conley =
          new Conley(
              new Conley.Places(
                  place,
                  new double[count],
                  own,
                  1,
                  Conley.Kernel.UNIFORM,
                  Conley.Distance.SPHERICAL));
      assertTrue(conley.joinedShare().orElseThrow() > 0);
    }
  }

  @Test
  void sectorsScoreTheirShocksTimesTheResidualsByTheirShares() {
    Dependence dependence = shiftShare(Optional.of(values));
    double[][] scores = new double[4][4];
    double[] exposure = new double[4];
    for (int i = 0; i < ROWS; i++) {
      exposure[CLUSTER[i % SECTORS]] += share(i) * scale[i] * scale[i];
      for (int k = 0; k < 4; k++) {
        scores[k][CLUSTER[i % SECTORS]] +=
            values[k % 2][i % SECTORS] * share(i) * scale[i] * noise[k / 2][i];
      }
    }
    Matrix literal = new Matrix(scores, 4).sandwich(Matrix.identity(4));
    Matrix joint =
        dependence.jointVariance(
            Scores.summed(literal.scaled(0)), basis, new double[][] {noise[0], noise[1]});
    Literal.assertClose(Literal.of(literal), Literal.of(joint), 1e-9);
    Instruments mixed = Instruments.of(Vectors.plus(basis[0], -3, basis[1]));
    double[] own = Vectors.plus(scores[0], -3, scores[1]);
    assertArrayEquals(own, dependence.symmetricScores(mixed, noise[0]).orElseThrow().row(0), 1e-9);
    assertEquals(1, dependence.variance(mixed, noise[0]).get(0, 0) / Vectors.dot(own, own), 1e-12);
    assertEquals(1, dependence.trace(mixed, noise[0]) / Vectors.dot(own, own), 1e-12);
    assertEquals(
        Math.pow(Arrays.stream(exposure).sum(), 2) / Vectors.dot(exposure, exposure),
        effective(dependence.exposures().orElseThrow()),
        1e-12);
  }

  @Test
  void onlyTheInstrumentsHaveShocksAndOnlyGivenOnesHaveSigns() {
    Dependence dependence = shiftShare(Optional.empty());
    Instruments other = Instruments.of(basis[0], Vectors.plus(basis[1], 1e-4, noise[2]));
    Expect.refusal("shift_share", () -> dependence.variance(other, noise[0]));
    Expect.refusal("shift_share", () -> dependence.variance(other.scores(noise[0])));
    assertTrue(dependence.symmetricScores(Instruments.of(basis), noise[0]).isEmpty());
  }

  private static double share(int row) {
    return 1 + row % 5;
  }

  /** Each row has a share in one sector. */
  private Dependence shiftShare(Optional<double[][]> given) {
    ShiftShare.Sectors sectors =
        new ShiftShare.Sectors(
            Vectors.indices(ROWS + 1),
            IntStream.range(0, ROWS).map(i -> i % SECTORS).toArray(),
            IntStream.range(0, ROWS).mapToDouble(SpaceTest::share).toArray(),
            CLUSTER);
    return new ShiftShare(sectors, new ShiftShare.Shocks(basis, values, given), scale);
  }

  private static double effective(double[] weights) {
    return Math.pow(Arrays.stream(weights).sum(), 2) / Vectors.dot(weights, weights);
  }
}
