package econboot.leaveout;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.data.Column;
import econboot.data.Effects;
import econboot.data.SparseRows;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class ProjectionBlocksTest {
  private static final int ROWS = 60;

  /** The last column repeats the first. */
  @ParameterizedTest
  @CsvSource({"1, 4", "1, 12", "3, 7", "20, 7"})
  void theDenseAndTheSparseFormAgree(int blockSize, int width) {
    Random random = new Random(blockSize);
    double[][] columns = new double[width][];
    Arrays.setAll(columns, c -> random.doubles(ROWS).map(u -> u < 0.5 ? 0 : u).toArray());
    columns[width - 1] = columns[0];
    SparseRows source =
        SparseRows.of(Effects.NONE, Column.numbered("z", columns), Vectors.filled(ROWS, 1));
    BlockDiagonal shape =
        BlockDiagonal.zeros(
            IntStream.rangeClosed(0, ROWS / blockSize).map(c -> c * blockSize).toArray());
    BlockDiagonal filling =
        shape.with(random.doubles(shape.values().length).toArray()).mirrorLower();
    ProjectionBlocks dense = new DenseBlocks(source, shape);
    ProjectionBlocks sparse = new SparseBlocks(source, shape);
    assertEquals(width - 1, dense.projection().rank());
    assertEquals(width - 1, sparse.projection().rank());
    assertArrayEquals(sparse.own().values(), dense.own().values(), 1e-11);
    assertArrayEquals(sparse.sandwich(filling).values(), dense.sandwich(filling).values(), 1e-11);
  }
}
