package econboot.projection;

import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;

/** Q' diag(s) Q for a vector s in each lane, as its lower triangle row by row: n K^2 / 2 a lane. */
public final class PairProducts {
  private PairProducts() {}

  /** How many pairs so many columns make. */
  static long count(int columns) {
    return columns * (columns + 1L) / 2;
  }

  /** Starts the sums. */
  public static Lanes.Sum<double[][]> of(double[][] basis, int lanes) {
    double[][] sums = Lanes.allocate(Math.toIntExact(count(basis.length)), lanes);
    double[][] products = new double[sums.length][Lanes.TILE_ROWS];
    double[][] window = new double[basis.length][Lanes.TILE_ROWS];
    Lanes.Addend step =
        (first, tile) -> {
          int at = 0;
          for (int a = 0; a < basis.length; a++) {
            System.arraycopy(basis[a], first, window[a], 0, tile.length);
            for (int b = 0; b <= a; b++) {
              Lanes.multiply(products[at++], window[a], window[b], tile.length);
            }
          }
          Kernel.addProduct(sums, Factor.rows(products, 0), tile, 0, lanes);
        };
    return new Lanes.Sum<>(step, () -> sums);
  }
}
