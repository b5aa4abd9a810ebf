package econboot.resample;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

final class SignTablesTest {
  private static final int LANES = 40;

  @ParameterizedTest
  @CsvSource({"0, 5", "1, 1", "3, 28", "17, 29", "241, 100", "700, 57"})
  void giveEachLaneItsOwnSignedSums(int count, int units) {
    Random random = new Random(count);
    double[][] terms = new double[count][];
    Arrays.setAll(terms, t -> random.doubles(units, -1, 1).toArray());
    double[][] signs = new double[units][];
    Arrays.setAll(signs, unit -> random.doubles(LANES, -1, 1).map(Math::signum).toArray());
    SignTables tables = new SignTables(terms, units);
    double[][] sums = tables.sums(signs, LANES);
    for (int lane = 0; lane < LANES; lane++) {
      double[] own = Lanes.lane(signs, lane);
      assertArrayEquals(new Matrix(terms, units).times(own), Lanes.lane(sums, lane), 1e-12);
      assertArrayEquals(Lanes.lane(sums, lane), Lanes.lane(tables.sums(Lanes.single(own), 1), 0));
    }
  }
}
