package econboot.iv.draws;

import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import java.util.function.Function;

/**
 * Columns that a bootstrap rebuilds: each is its errors, resampled, plus a part that stays fixed.
 *
 * @param fixed the fixed parts of the last columns
 */
public record NullColumns(double[][] errors, double[][] fixed) {
  /** How many columns {@link #spanning} has. */
  public static final int SPAN = 4;

  /**
   * Columns that span the draws of a {@link RestrictedModel} at every null value, so that one
   * bootstrap serves a whole confidence set. Write Y for the OLS residuals and the one regressor,
   * and a star for resampling: the columns are Y* and P Y - (P Y)*. With d from {@link
   * ReducedForm#purged}, u* has the coefficients (1, -shift, 0, 0) and x* has (0, 1, d).
   */
  public static NullColumns spanning(IvModel model) {
    return spanning(model, Vectors.prepend(model.olsResiduals(), model.endogenous()));
  }

  /** The same for any Y. */
  public static NullColumns spanning(IvModel model, double[][] columns) {
    double[][] fitted = Vectors.mapInParallel(columns, model.instruments()::fitted);
    return new NullColumns(
        Vectors.concat(columns, Vectors.map(fitted, column -> Vectors.scaled(column, -1))), fitted);
  }

  public int count() {
    return errors.length;
  }

  /** The bootstrap that takes the same rows of all the errors, centred. */
  public Bootstrap byRows(IvModel model, int statistics, Function<Moments, double[]> statistic) {
    double[][] centred = Vectors.map(errors, Vectors::centred);
    return new MomentBootstrap(
        model,
        count(),
        batch -> {
          Batch.Resampler rows = batch.resample(0, centred);
          return (first, tiles) -> {
            rows.fill(first, tiles, 0);
            addFixed(first, tiles);
          };
        },
        statistics,
        statistic);
  }

  /** Writes the columns into the first tiles, with the errors times each lane's weights. */
  public Lanes.Visitor weighted(Lanes.Source weights, int lanes) {
    return (first, tiles) -> {
      double[][] last = tiles[count() - 1];
      weights.fill(first, last);
      for (int c = 0; c < count(); c++) {
        Lanes.scaleRows(tiles[c], errors[c], first, last, lanes);
      }
      addFixed(first, tiles);
    };
  }

  private void addFixed(int first, double[][][] tiles) {
    MomentBootstrap.addFixed(fixed, first, tiles, count() - fixed.length);
  }
}
