package econboot.iv.wildt;

import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The first stage of some columns V in every lane, from one pass over their rows. */
final class LaneFits {
  private final int lanes;
  private final LaneGram lesser;
  private final LaneGram greater;
  private final List<Lanes.Addend> lessControls = new ArrayList<>();
  private final List<Lanes.Addend> fits = new ArrayList<>();

  /** The source writes the columns into its first {@code size} tiles. */
  LaneFits(Projection controls, Projection instruments, Lanes.Visitor source, int size, int lanes) {
    this.lanes = lanes;
    List<Lanes.Sum<double[][]>> sums = new ArrayList<>();
    for (int k = 0; k < 2 * size; k++) {
      sums.add((k < size ? controls : instruments).coordinateSum(lanes));
    }
    Lanes.sweep(
        controls.rows(),
        lanes,
        size,
        (first, tiles) -> {
          source.visit(first, tiles);
          for (int k = 0; k < 2 * size; k++) {
            sums.get(k).add(first, tiles[k % size]);
          }
        });
    double[][][] coordinates = sums.stream().map(Lanes.Sum::finish).toArray(double[][][]::new);
    lesser = LaneGram.of(Arrays.copyOf(coordinates, size), lanes);
    greater = LaneGram.of(Arrays.copyOfRange(coordinates, size, 2 * size), lanes);
    for (int c = 0; c < size; c++) {
      double[][] negated = Vectors.map(coordinates[c], row -> Vectors.scaled(row, -1));
      lessControls.add(controls.expansion(negated, lanes));
      fits.add(c == 0 ? (first, tile) -> {} : instruments.expansion(coordinates[size + c], lanes));
    }
  }

  /** V'H V, where H projects on what the controls leave of the instruments. */
  Matrix explained(int lane) {
    return greater.lane(lane).minus(lesser.lane(lane));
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
