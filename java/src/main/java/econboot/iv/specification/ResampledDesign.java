package econboot.iv.specification;

import econboot.iv.model.DwhStatistic;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Tallies;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import econboot.resample.Draw;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;

/**
 * The bootstrap of {@link DurbinWuHausman} that resamples the instruments. Z* repeats rows of Z, so
 * its products are those of Z with counts and with sums by row.
 */
final class ResampledDesign implements Bootstrap {
  /** Resampled rows of an orthonormal basis have pivots near one, unless a direction is lost. */
  private static final double LOST = 1e-9;

  /** So many draws share one pass over the basis, which may be too large for any cache. */
  private static final int GROUP = 4;

  private final IvModel model;
  private final double[] u;
  private final double[][] v;
  private final double[][] fits;

  /** Whether the products with the controls are the first of those with all instruments. */
  private final boolean nested;

  /** A draw's V'V, and its products with the original bases at the rows drawn. */
  private record Products(Matrix raw, Matrix withControls, Matrix withInstruments) {}

  ResampledDesign(IvModel model, double[] u, double[][] v, double[][] fits) {
    int rank = model.instruments().rank();
    Heap.require(
        Workers.threads() * (4.0 * rank * rank + (3 + GROUP * (1.0 + v.length)) * model.rows()),
        "resampling " + rank + " instruments");
    this.model = model;
    this.u = u;
    this.v = v;
    this.fits = fits;
    nested = model.instruments().startsWith(model.controls());
  }

  @Override
  public int statistics() {
    return DwhStatistic.values().length;
  }

  @Override
  public long doublesPerDraw() {
    return model.rows() / Double.BYTES
        + (Projection.GRAMS_PER_RANK + 2L * (1 + v.length)) * model.instruments().rank();
  }

  @Override
  public IntFunction<double[]> compute(Batch batch) {
    byte[][] counts = new byte[batch.lanes()][model.rows()];
    List<Products> products = new ArrayList<>();
    Samples samples = new Samples();
    for (int first = 0; first < counts.length; first += GROUP) {
      products.addAll(samples.draw(batch, first, counts));
    }
    IntFunction<Matrix> instruments = model.instruments().grams(new Tallies(counts));
    IntFunction<Matrix> controls = nested ? null : model.controls().grams(new Tallies(counts));
    int width = model.controls().width();
    return lane -> {
      Matrix gram = instruments.apply(lane);
      Products own = products.get(lane);
      return statistics(
          own.raw(),
          coordinates(
              nested ? gram.block(0, 0, width, width) : controls.apply(lane), own.withControls()),
          coordinates(gram, own.withInstruments()));
    };
  }

  private double[] statistics(Matrix raw, Matrix inControls, Matrix inInstruments) {
    if (inInstruments.width() - inControls.width() < v.length) {
      return Vectors.filled(statistics(), Double.NaN);
    }
    Matrix projected = Dots.between(inInstruments.rows(), inInstruments.rows());
    Matrix explained = projected.minus(Dots.between(inControls.rows(), inControls.rows()));
    return DwhStatistic.all(
        new Moments(explained, raw.minus(projected)),
        model.rows(),
        model.rows() - inControls.width());
  }

  /** Each column's coordinates in an orthonormal basis of the resampled rows, at its own rank. */
  private static Matrix coordinates(Matrix gram, Matrix products) {
    Cholesky factor = Cholesky.inPlace(gram, Vectors.filled(gram.width(), LOST));
    return new Matrix(Vectors.map(products.rows(), factor::whiten), factor.rank());
  }

  /** The arrays that the draws of a batch use in turn. Only the sums are of length n. */
  private final class Samples {
    private final int width = 1 + v.length;
    private final int[] zRows = new int[Math.min(model.rows(), Draw.STRETCH)];
    private final int[] rows = new int[zRows.length];
    private final double[][] columns = new double[width][zRows.length];
    private final double[][] sums = new double[GROUP * width][model.rows()];

    /** The products of a group of draws; also fills in their counts. */
    List<Products> draw(Batch batch, int first, byte[][] counts) {
      Matrix[] raw = new Matrix[Math.min(GROUP, counts.length - first)];
      Arrays.setAll(raw, k -> take(batch.draw(first + k), k * width, counts[first + k]));
      Matrix instruments = model.instruments().coordinates(sums);
      Matrix controls = nested ? instruments : model.controls().coordinates(sums);
      List<Products> products = new ArrayList<>();
      for (int k = 0; k < raw.length; k++) {
        products.add(
            new Products(
                raw[k],
                controls.block(k * width, 0, width, model.controls().width()),
                instruments.block(k * width, 0, width, instruments.width())));
      }
      return products;
    }

    /** Writes a draw's sums by row, from {@code sums[at]} on, and returns its V'V. */
    private Matrix take(Draw draw, int at, byte[] counts) {
      Workers.checkpoint();
      Lanes.clear(Arrays.copyOfRange(sums, at, at + width));
      Matrix raw = new Matrix(width, width);
      int n = model.rows();
      for (int first = 0; first < n; first += zRows.length) {
        int count = draw.fillRows(DurbinWuHausman.Z_ROWS, n, first, zRows);
        if (count < zRows.length) {
          Lanes.clear(columns);
        }
        draw.fillRows(DurbinWuHausman.U_ROWS, n, first, rows);
        takeOutcome(columns[0], sums[at], counts, count);
        draw.fillRows(DurbinWuHausman.V_ROWS, n, first, rows);
        for (int c = 0; c < v.length; c++) {
          takeRegressor(columns[1 + c], sums[at + 1 + c], fits[c], v[c], count);
        }
        for (int a = 0; a < width; a++) {
          for (int b = 0; b <= a; b++) {
            raw.row(a)[b] += Vectors.dot(columns[a], columns[b]);
          }
        }
      }
      return raw.mirrorLower();
    }

    private void takeOutcome(double[] column, double[] byRow, byte[] counts, int count) {
      for (int i = 0; i < count; i++) {
        int row = zRows[i];
        double value = u[rows[i]];
        column[i] = value;
        byRow[row] += value;
        counts[row]++;
      }
    }

    private void takeRegressor(
        double[] column, double[] byRow, double[] fit, double[] errors, int count) {
      for (int i = 0; i < count; i++) {
        int row = zRows[i];
        double value = fit[row] + errors[rows[i]];
        column[i] = value;
        byRow[row] += value;
      }
    }
  }
}
