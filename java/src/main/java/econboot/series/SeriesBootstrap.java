package econboot.series;

import econboot.linalg.Cholesky;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.CrossProducts;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/**
 * The residual bootstrap of Wang (2021). With x* = (x - v) + v* and y* = x* b + g + e*, M removes
 * all but v* and e*, so b* - b is the coefficient of M e* on M v*. A draw yields b* - b and then
 * its t-ratios.
 */
public final class SeriesBootstrap implements Bootstrap {
  private static final int E_ROWS = 0;
  private static final int V_ROWS = 1;

  /** A sum of squares that M shrinks below this share is rounding. */
  private static final double VANISHED = 1e-11;

  private final PartialLinear fit;
  private final Scheme scheme;
  private final double[] errors;
  private final double[][] directions;
  private final int count;

  /** What a draw resamples. */
  public enum Scheme {
    /** e and v independently, both centred and scaled by sqrt(n / (n - k)). */
    RESCALED,
    /** The centred e alone, unscaled: too narrow when k is not small beside n. */
    NAIVE
  }

  SeriesBootstrap(PartialLinear fit, Scheme scheme) {
    this.fit = fit;
    this.scheme = scheme;
    double n = fit.data().rows();
    double factor = scheme == Scheme.RESCALED ? Math.sqrt(n / (n - fit.basis().rank())) : 1;
    UnaryOperator<double[]> rescale = vector -> Vectors.scaled(Vectors.centred(vector), factor);
    errors = rescale.apply(fit.residuals());
    directions =
        scheme == Scheme.RESCALED ? Vectors.map(fit.directions(), rescale) : fit.directions();
    count = directions.length;
  }

  @Override
  public int statistics() {
    return 2 * count;
  }

  @Override
  public long doublesPerDraw() {
    return (count + 1L) * (fit.basis().doublesPerLane() + Lanes.TILE_ROWS + count + 2);
  }

  @Override
  public IntFunction<double[]> compute(Batch batch) {
    Batch.Resampler e = batch.resample(E_ROWS, errors);
    Batch.Resampler v =
        scheme == Scheme.RESCALED ? batch.resample(V_ROWS, directions) : this::fillFixed;
    CrossProducts products = new CrossProducts(List.of(fit.basis()), count + 1, batch.lanes());
    Lanes.sweep(
        errors.length,
        batch.lanes(),
        count + 1,
        (first, tiles) -> {
          v.fill(first, tiles, 0);
          e.fill(first, tiles, count);
          products.add(first, tiles);
        });
    products.finish();
    return lane -> estimate(products.raw(lane), products.projected(0, lane));
  }

  private void fillFixed(int first, double[][][] tiles, int firstTile) {
    for (int c = 0; c < count; c++) {
      double[][] tile = tiles[firstTile + c];
      for (int r = 0; r < tile.length; r++) {
        Arrays.fill(tile[r], directions[c][first + r]);
      }
    }
  }

  /** From the cross-products of [v*, e*], and their part within the basis. */
  private double[] estimate(Matrix raw, Matrix projected) {
    Matrix within = raw.minus(projected);
    double[] floors = new double[count + 1];
    Arrays.setAll(floors, c -> VANISHED * raw.get(c, c));
    Cholesky factor = Cholesky.inPlace(within.block(0, 0, count, count), floors);
    double[] explained = factor.whiten(Arrays.copyOf(within.row(count), count));
    double squares = within.get(count, count) - Vectors.dot(explained, explained);
    double[] out = Vectors.filled(statistics(), Double.NaN);
    if (factor.isFullRank() && squares > floors[count]) {
      Matrix root = fit.toCoefficients().times(factor.whitener().transpose());
      double deviation = Math.sqrt(squares / fit.degreesOfFreedom());
      for (int c = 0; c < count; c++) {
        out[c] = Vectors.dot(root.row(c), explained);
        out[count + c] = out[c] / (deviation * Vectors.norm(root.row(c)));
      }
    }
    return out;
  }
}
