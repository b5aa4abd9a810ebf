package econboot.linalg;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class GramSchmidtTest {
  /** A level makes the columns ill-conditioned. */
  @ParameterizedTest
  @CsvSource({"200, 25, 0", "6000, 53, 1", "6000, 53, 1e4"})
  void manyColumnsGiveAnOrthonormalBasisThatRebuildsThem(int rows, int count, double level) {
    Random random = new Random(count);
    double[][] columns = new double[count][];
    Arrays.setAll(
        columns, c -> random.doubles(rows, level - 1, level + 1).map(u -> u * (c + 1)).toArray());
    GramSchmidt steps = new GramSchmidt(Vectors.map(columns, double[]::clone), new double[count]);
    double[][] basis = steps.basis();
    assertEquals(count, basis.length);
    Matrix products = Dots.between(basis, basis);
    for (int c = 0; c < count; c++) {
      assertArrayEquals(Matrix.identity(count).row(c), products.row(c), 1e-12);
      double[] left = Vectors.minus(columns[c], basis, steps.factor().coordinates(c));
      assertEquals(0, Vectors.norm(left) / Vectors.norm(columns[c]), 1e-13);
    }
  }
}
