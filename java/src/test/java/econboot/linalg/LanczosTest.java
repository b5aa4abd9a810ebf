package econboot.linalg;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Shifted solves against those of a diagonal matrix. */
final class LanczosTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 3, 500})
  void solvesWhateverTheNumberOfEigenvalues(int distinct) {
    Random random = new Random(distinct);
    double[] values =
        Vectors.select(
            random.doubles(distinct, 0.02, 1).toArray(), random.ints(500, 0, distinct).toArray());
    for (double[] right : List.of(random.doubles(500).toArray(), new double[500])) {
      Lanczos steps = new Lanczos(vector -> Vectors.times(vector, values), right);
      Optional<double[]> found = Optional.empty();
      while (found.isEmpty()) {
        found = steps.accept(divided(steps.start(), steps.values()));
      }
      assertArrayEquals(divided(right, values), found.get(), 1e-10);
    }
  }

  private static double[] divided(double[] right, double[] values) {
    return IntStream.range(0, right.length)
        .mapToDouble(k -> right[k] / (values[k] + 0.01))
        .toArray();
  }
}
