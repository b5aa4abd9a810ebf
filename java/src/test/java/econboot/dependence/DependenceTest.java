package econboot.dependence;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.iv.Expect;
import econboot.linalg.Lanes;
import econboot.linalg.Literal;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.TallMatrix;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;

/** Every kind of dependence against its literal n by n weights. */
final class DependenceTest {
  /** Enough for several tiles, and for the spectral kernel's Fourier transform. */
  private static final int ROWS = 300;

  private final double[][] rows = Literal.gaussian(ROWS, 3, 1);
  private final RealMatrix literal = MatrixUtils.createRealMatrix(rows);

  @Test
  void variancesTracesAndSpreadsAreLiteral() {
    for (Related related : Related.all(ROWS)) {
      Dependence dependence = related.dependence();
      RealMatrix expected = related.sum(literal, literal);
      Literal.assertClose(expected, Literal.of(dependence.variance(scores(rows))), 1e-9);
      assertEquals(
          expected.getTrace(), dependence.trace(none -> scores(rows), new double[0]), 1e-9);
      double[] column = literal.getColumn(0);
      assertArrayEquals(related.pairs().operate(column), dependence.spread(column), 1e-10);
    }
  }

  @Test
  void eachLaneHasItsOwnVariance() {
    for (Related related : Related.all(ROWS)) {
      LaneVariance lanes = new LaneVariance(related.dependence(), 3, 2);
      Lanes.sweep(
          ROWS,
          2,
          3,
          (first, tiles) -> {
            for (int k = 0; k < 3; k++) {
              for (int r = 0; r < tiles[k].length; r++) {
                tiles[k][r][0] = rows[first + r][k];
                tiles[k][r][1] = 2 * rows[first + r][k];
              }
            }
            lanes.add(first, tiles);
          });
      RealMatrix expected = related.sum(literal, literal).scalarMultiply(4);
      Literal.assertClose(expected, Literal.of(lanes.finish().apply(1)), 1e-9);
    }
  }

  @Test
  void someRowsKeepTheirWeights() {
    int[] kept = IntStream.range(0, ROWS).filter(i -> i % 5 != 1).toArray();
    RealMatrix part = literal.getSubMatrix(kept, Vectors.indices(3));
    for (Related related : Related.all(ROWS)) {
      Related fewer =
          new Related(related.dependence().select(kept), related.pairs().getSubMatrix(kept, kept));
      Matrix found = fewer.dependence().variance(scores(part.getData()));
      Literal.assertClose(fewer.sum(part, part), Literal.of(found), 1e-9);
    }
  }

  @Test
  void twoWaysFlipTheFewerClustersAndRefuseAnIndefiniteSum() {
    Clusters fewer = Clusters.of(new int[] {1, 1, 1, 2, 2, 2});
    Dependence both = TwoWayClusters.of(Clusters.of(new int[] {1, 2, 3, 1, 2, 3}), fewer);
    assertArrayEquals(fewer.unitOf(), both.unitOf());
    assertEquals(2.0 * 5 / 4, both.correction(2));
    Matrix negative = both.variance(scores(new double[][] {{1}, {-1}, {0}, {-1}, {1}, {0}}));
    assertEquals(-4, negative.get(0, 0));
    Expect.refusal("indefinite", () -> both.requireSemidefinite(negative));
  }

  @Test
  void theSpectralKernelIsSmoothWhereItsSeriesEnds() {
    double edge = 0.01 * 5 / (6 * Math.PI);
    assertEquals(LagKernel.QS.weight(edge - 1e-12), LagKernel.QS.weight(edge + 1e-12), 1e-10);
  }

  private static Scores scores(double[][] values) {
    int width = values[0].length;
    return new TallMatrix(
        values.length,
        width,
        (first, tile) -> {
          for (int r = 0; r < tile.length; r++) {
            System.arraycopy(values[first + r], 0, tile[r], 0, width);
          }
        });
  }
}
