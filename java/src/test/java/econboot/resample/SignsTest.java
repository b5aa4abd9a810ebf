package econboot.resample;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class SignsTest {
  @ParameterizedTest
  @CsvSource({"1, 1", "70, 3", "200, 130", "9000, 65"})
  void lanesHaveTheirDrawsSignsInAnyOrder(int rows, int lanes) {
    Batch batch = new Batch(new Plan(lanes, 5), 0, lanes);
    Wild wild = Wild.signs(rows);
    double[] vector = new Random(rows).doubles(rows).toArray();
    int[] order = IntStream.range(0, rows).map(i -> 37 * (rows - 1 - i) % rows).toArray();
    double[][] scaled = Lanes.allocate(rows, lanes);
    double[][] reordered = Lanes.allocate(rows, lanes);
    wild.times(vector, batch).fill(0, scaled);
    Wild.signsInOrder(order, batch).fill(0, reordered);
    for (int lane = 0; lane < lanes; lane++) {
      double[] signs = wild.weights(batch.draw(lane));
      assertArrayEquals(Vectors.times(vector, signs), Lanes.lane(scaled, lane));
      assertArrayEquals(Vectors.select(signs, order), Lanes.lane(reordered, lane));
    }
  }
}
