package econboot.linalg;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.data.Column;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.QRDecomposition;
import org.apache.commons.math3.linear.RealMatrix;

/** Slow, plain linear algebra from another library, against which the engine's is checked. */
public final class Literal {
  private Literal() {}

  /** Independent standard normal entries. */
  public static double[][] gaussian(int height, int width, long seed) {
    Random random = new Random(seed);
    double[][] out = new double[height][width];
    for (double[] row : out) {
      Arrays.setAll(row, c -> random.nextGaussian());
    }
    return out;
  }

  /** The matrix without the padding of its rows. */
  public static RealMatrix of(Matrix matrix) {
    return MatrixUtils.createRealMatrix(matrix.block(0, 0, matrix.height(), matrix.width()).rows());
  }

  /** The columns side by side, each row times its scale. */
  public static RealMatrix of(List<Column> columns, double[] scale) {
    double[][] scaled =
        columns.stream().map(column -> column.scaled(scale)).toArray(double[][]::new);
    return MatrixUtils.createRealMatrix(scaled).transpose();
  }

  /** The n by n projection on independent columns. */
  public static RealMatrix projection(RealMatrix columns) {
    RealMatrix basis =
        new QRDecomposition(columns)
            .getQ()
            .getSubMatrix(0, columns.getRowDimension() - 1, 0, columns.getColumnDimension() - 1);
    return basis.multiply(basis.transpose());
  }

  /** Fails unless every entry is within the tolerance. */
  public static void assertClose(RealMatrix expected, RealMatrix actual, double tolerance) {
    assertEquals(expected.getRowDimension(), actual.getRowDimension());
    for (int r = 0; r < expected.getRowDimension(); r++) {
      assertArrayEquals(expected.getRow(r), actual.getRow(r), tolerance);
    }
  }

  /** Passes vectors, one to a lane, through a sum tile by tile. */
  public static <T> T summed(Lanes.Sum<T> sum, double[][] rows) {
    int lanes = rows[0].length;
    Lanes.sweep(
        rows.length,
        lanes,
        1,
        (first, tiles) -> {
          for (int r = 0; r < tiles[0].length; r++) {
            System.arraycopy(rows[first + r], 0, tiles[0][r], 0, lanes);
          }
          sum.add(first, tiles[0]);
        });
    return sum.finish();
  }
}
