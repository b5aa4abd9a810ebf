package econboot.singleprecision;

import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.SquaredProjection;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class NearSquaresTest {
  /** By moments, by pairs, and with more lanes than the kernel takes at once. */
  @ParameterizedTest
  @CsvSource({"1001, 13, 3", "1001, 34, 3", "1010, 40, 700"})
  void theFormIsTheExactOneToTenDigits(int rows, int columns, int lanes) {
    Random random = new Random(columns);
    double[][] z = new double[columns][];
    Arrays.setAll(z, c -> random.doubles(rows, -1, 1).toArray());
    Projection projection = Projections.dense(z, 1e-7);
    double[] centre = random.doubles(rows, 1e50, 3e50).toArray();
    double[][] vectors = new double[rows][];
    Arrays.setAll(
        vectors, i -> Vectors.scaled(random.doubles(lanes, 0.95, 1.05).toArray(), centre[i]));
    int[] chosen = IntStream.range(1, lanes).toArray();
    Lanes.Sum<NearSquares.Forms> near =
        NearSquares.of(projection, centre).orElseThrow().open(chosen, lanes);
    Lanes.Sum<SquaredProjection.Terms> exact = projection.squared().open(lanes);
    for (int first = 0; first < rows; first += Lanes.TILE_ROWS) {
      double[][] tile = Arrays.copyOfRange(vectors, first, Math.min(rows, first + Lanes.TILE_ROWS));
      near.add(first, tile);
      exact.add(first, tile);
    }
    double[] expected = exact.finish().diagonal(lanes);
    double[] found = near.finish().whole();
    for (int k = 0; k < chosen.length; k++) {
      assertEquals(1, found[k] / expected[chosen[k]], 1e-10);
    }
  }
}
