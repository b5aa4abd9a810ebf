package econboot.data;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.linalg.Matrix;
import econboot.run.Control;
import econboot.run.Workers;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** AbsorptionTest has the values; here they must not depend on how the work is split. */
final class PieceFitsTest {
  private static final int ROWS = 70_000;

  private final Random random = new Random(1);
  private final Effects effects =
      new Effects(IntStream.of(7000, 900, 200, 5).mapToObj(this::factor).toList(), false);
  private final double[] scale = random.doubles(ROWS, 0.5, 2).toArray();
  private final Pieces left = pieces(3, 7);
  private final Pieces right = pieces(2, 5);

  @Test
  void neitherThreadsNorRoundsChangeABit() {
    Matrix expected = products(1, 100, 1e9).orElseThrow();
    for (Optional<Matrix> found : List.of(products(3, 100, 1e9), products(2, 100, 1))) {
      assertArrayEquals(expected.rows(), found.orElseThrow().rows());
    }
  }

  @Test
  void tooFewStepsGiveNothing() {
    assertTrue(products(2, 1, 1e9).isEmpty());
  }

  private Optional<Matrix> products(int threads, int steps, double room) {
    return Workers.under(
        new Control(threads),
        () ->
            PieceFits.products(
                SweptEquations.forIteration(new Sweep(effects, scale)), left, right, steps, room));
  }

  private Grouping factor(int levels) {
    return Grouping.of(random.ints(ROWS, 0, levels).toArray());
  }

  private Pieces pieces(int vectors, int groups) {
    return new Pieces(
        IntStream.range(0, vectors)
            .mapToObj(v -> random.doubles(ROWS).toArray())
            .toArray(double[][]::new),
        factor(groups).levelOf(),
        groups);
  }
}
