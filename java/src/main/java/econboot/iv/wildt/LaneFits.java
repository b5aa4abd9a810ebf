package econboot.iv.wildt;

import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.CrossProducts;
import econboot.projection.Projection;
import java.util.ArrayList;
import java.util.List;

/** The first stage of some columns V in every lane, from one pass over their rows. */
final class LaneFits {
  private final int lanes;
  private final CrossProducts products;
  private final List<Lanes.Addend> lessControls = new ArrayList<>();
  private final List<Lanes.Addend> fits = new ArrayList<>();

  /** The source writes the columns into its first {@code size} tiles. */
  LaneFits(Projection controls, Projection instruments, Lanes.Visitor source, int size, int lanes) {
    this.lanes = lanes;
    products = CrossProducts.of(controls, instruments, source, size, lanes);
    for (int c = 0; c < size; c++) {
      double[][] negated = Vectors.map(products.coordinates(0, c), row -> Vectors.scaled(row, -1));
      lessControls.add(controls.expansion(negated, lanes));
      fits.add(
          c == 0 ? (first, tile) -> {} : instruments.expansion(products.coordinates(1, c), lanes));
    }
  }

  /** V'H V, where H projects on what the controls leave of the instruments. */
  Matrix explained(int lane) {
    return products.projected(1, lane).minus(products.projected(0, lane));
  }

  /**
   * Takes the controls out of the columns in the first tiles. As many further tiles get H V, but
   * for the first column, which is no regressor.
   */
  void split(int first, double[][][] tiles) {
    int size = fits.size();
    for (int c = 0; c < size; c++) {
      double[][] fitted = tiles[size + c];
      Lanes.clear(fitted);
      lessControls.get(c).addTo(first, fitted);
      for (int r = 0; r < fitted.length; r++) {
        Lanes.addScaled(tiles[c][r], 1, fitted[r], lanes);
      }
      fits.get(c).addTo(first, fitted);
    }
  }
}
