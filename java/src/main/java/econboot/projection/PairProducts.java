package econboot.projection;

import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;

/** Q' diag(s) Q for a vector s in each lane, as its lower triangle row by row: n K^2 / 2 a lane. */
public final class PairProducts implements Lanes.Sum<double[][]> {
  private final double[][] basis;
  private final int lanes;
  private final double[][] sums;
  private final double[][] products;
  private final double[][] window;

  /** Starts the sums. */
  public PairProducts(double[][] basis, int lanes) {
    this.basis = basis;
    this.lanes = lanes;
    sums = Lanes.allocate(Math.toIntExact(count(basis.length)), lanes);
    products = new double[sums.length][Lanes.TILE_ROWS];
    window = new double[basis.length][Lanes.TILE_ROWS];
  }

  /** How many pairs so many columns make. */
  static long count(int columns) {
    return columns * (columns + 1L) / 2;
  }

  @Override
  public void add(int first, double[][] tile) {
    int at = 0;
    for (int a = 0; a < basis.length; a++) {
      System.arraycopy(basis[a], first, window[a], 0, tile.length);
      for (int b = 0; b <= a; b++) {
        Lanes.multiply(products[at++], window[a], window[b], tile.length);
      }
    }
    Kernel.addProduct(sums, Factor.rows(products, 0), tile, 0, lanes);
  }

  @Override
  public double[][] finish() {
    return sums;
  }
}
