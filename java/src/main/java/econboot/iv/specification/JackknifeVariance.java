package econboot.iv.specification;

import econboot.iv.model.IvModel;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.SquaredProjection;
import econboot.singleprecision.NearSquares;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * K V of {@link JackknifeJ}: the sum over i != j of e_i^2 P_ij^2 e_j^2, for the residuals e of an
 * outcome in each lane. A draw's squares are near the data's unless its estimate is far off, and
 * then take the quicker way of {@link NearSquares}. Each lane's own draw decides its way.
 */
final class JackknifeVariance {
  /** The variance is a difference of sums; below this share of them it is rounding. */
  private static final double NO_VARIANCE = 1e-12;

  private final IvModel model;
  private final double[] leverages;
  private final double[] squares;
  private final SquaredProjection exact;
  private final Optional<NearSquares> near;

  /** For the data's residuals. */
  JackknifeVariance(
      IvModel model, SquaredProjection exact, double[] leverages, double[] residuals) {
    this.model = model;
    this.leverages = leverages;
    squares = Vectors.times(residuals, residuals);
    this.exact = exact;
    near = NearSquares.of(model.instruments(), squares);
  }

  long doublesPerLane() {
    return exact.doublesPerLane() + near.map(NearSquares::doublesPerLane).orElse(0L);
  }

  /** That of the data. */
  double observed() {
    if (near.isEmpty()) {
      return exactly(Lanes.single(squares), new int[1], 1)[0];
    }
    double[] own = Vectors.times(leverages, squares);
    return difference(near.get().atCentre(), Vectors.dot(own, own));
  }

  /**
   * That of each outcome less X d, with each lane's d in a column. Only outcomes that are the
   * data's residuals times {@code signs} can be near.
   */
  double[] of(Lanes.Source outcomes, Matrix coefficients, boolean signs) {
    int lanes = coefficients.width();
    Lanes.Addend lessFitted = model.regressors().expansion(coefficients.scaled(-1).rows(), lanes);
    Lanes.Source drawn =
        (first, tile) -> {
          outcomes.fill(first, tile);
          lessFitted.addTo(first, tile);
          for (double[] row : tile) {
            Lanes.multiply(row, row, row, lanes);
          }
        };
    double[] out = Vectors.filled(lanes, Double.NaN);
    if (signs && near.isPresent()) {
      roughly(drawn, likelyNear(coefficients), out);
    }
    int[] rest = IntStream.range(0, lanes).filter(lane -> Double.isNaN(out[lane])).toArray();
    double[] found = exactly(drawn, rest, lanes);
    for (int k = 0; k < rest.length; k++) {
      out[rest[k]] = found[k];
    }
    return out;
  }

  /** If X d has a share r of the squares, about r (4 K / n + r) of the sum is rough. */
  private int[] likelyNear(Matrix coefficients) {
    double[] moved = Lanes.dots(coefficients.rows(), coefficients.rows(), coefficients.width());
    double total = Vectors.mean(squares) * squares.length;
    double load = 4.0 * model.instruments().rank() / model.rows();
    double most = 0.6 * near.orElseThrow().mostRough();
    return IntStream.range(0, moved.length)
        .filter(lane -> moved[lane] / total * (load + moved[lane] / total) < most)
        .toArray();
  }

  /** Fills in those of the chosen lanes whose rough part turns out small enough. */
  private void roughly(Lanes.Source drawn, int[] chosen, double[] out) {
    if (chosen.length == 0) {
      return;
    }
    Lanes.Sum<NearSquares.Forms> pairs = near.orElseThrow().open(chosen, out.length);
    double[] own = sweep(drawn, out.length, pairs::add);
    NearSquares.Forms forms = pairs.finish();
    for (int k = 0; k < chosen.length; k++) {
      double sum = forms.whole()[k] - own[chosen[k]];
      if (forms.rough()[k] < near.orElseThrow().mostRough() * sum) {
        out[chosen[k]] = difference(forms.whole()[k], own[chosen[k]]);
      }
    }
  }

  private double[] exactly(Lanes.Source drawn, int[] chosen, int lanes) {
    if (chosen.length == 0) {
      return new double[0];
    }
    Lanes.Sum<SquaredProjection.Terms> pairs = exact.open(chosen.length);
    double[][] packed = Lanes.allocate(chosen.length < lanes ? Lanes.TILE_ROWS : 0, chosen.length);
    double[] own =
        sweep(
            drawn,
            lanes,
            (first, tile) ->
                pairs.add(first, packed.length == 0 ? tile : pack(packed, tile, chosen)));
    double[] all = pairs.finish().diagonal(chosen.length);
    Arrays.setAll(all, k -> difference(all[k], own[chosen[k]]));
    return all;
  }

  private static double[][] pack(double[][] out, double[][] tile, int[] chosen) {
    for (int r = 0; r < tile.length; r++) {
      for (int k = 0; k < chosen.length; k++) {
        out[r][k] = tile[r][chosen[k]];
      }
    }
    return Arrays.copyOf(out, tile.length);
  }

  /** Hands over each tile of squares, and returns the terms with i = j. */
  private double[] sweep(Lanes.Source drawn, int lanes, Lanes.Addend pairs) {
    double[] own = Lanes.allocate(1, lanes)[0];
    Lanes.sweep(
        model.rows(),
        lanes,
        1,
        (first, tiles) -> {
          drawn.fill(first, tiles[0]);
          pairs.addTo(first, tiles[0]);
          Lanes.scaleRows(tiles[0], leverages, first, tiles[0], lanes);
          Lanes.addDots(own, tiles[0], tiles[0], lanes);
        });
    return own;
  }

  static double difference(double all, double own) {
    return all - own > NO_VARIANCE * all ? all - own : Double.NaN;
  }
}
