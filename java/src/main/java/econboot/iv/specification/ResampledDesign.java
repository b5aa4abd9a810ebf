package econboot.iv.specification;

import econboot.data.Effects;
import econboot.data.Grouping;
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
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import econboot.resample.Draw;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The bootstrap of {@link DurbinWuHausman} that resamples the instruments. Z* repeats rows of Z, so
 * its products are those of Z with counts and with sums by row. The levels of one absorbed factor
 * are then taken out of those products.
 */
final class ResampledDesign implements Bootstrap {
  /** Resampled rows of an orthonormal basis have pivots near one, unless a direction is lost. */
  private static final double LOST = 1e-9;

  /** So many draws share one pass over the basis, which may be too large for any cache. */
  private static final int GROUP = 4;

  /** Beyond so many columns beside a factor, refactorising its sparse form is the faster way. */
  private static final int FEW_COLUMNS = 60;

  private final IvModel model;
  private final Projection controls;
  private final Projection instruments;
  private final Optional<Grouping> factor;
  private final double[] u;
  private final double[][] v;
  private final double[][] fits;

  /** Whether the products with the controls are the first of those with all instruments. */
  private final boolean nested;

  /** A draw's V'V, and its products with the original bases at the rows drawn. */
  private record Products(
      Matrix raw, Matrix withControls, Matrix withInstruments, Optional<Levels> levels) {}

  /** What the levels that are present explain of the products of the basis and then V. */
  private record Levels(Matrix explained, int present) {}

  ResampledDesign(IvModel model, double[] u, double[][] v, double[][] fits) {
    factor = model.data().absorbed().factors().stream().findFirst();
    controls = factor.isEmpty() ? model.controls() : model.exogenous().reported();
    instruments = factor.isEmpty() ? model.instruments() : withoutEffects(model);
    int rank = instruments.rank();
    Heap.require(
        Workers.threads() * (4.0 * rank * rank + (3 + GROUP * (1.0 + v.length)) * model.rows()),
        "resampling " + rank + " instruments");
    this.model = model;
    this.u = u;
    this.v = v;
    this.fits = fits;
    nested = factor.isPresent() || instruments.startsWith(controls);
  }

  /**
   * Whether the model's absorbed effects, if any, can be handled here. With one absorbed factor it
   * gains 5 times over a factorisation in each draw.
   */
  static boolean suits(IvModel model) {
    Effects effects = model.data().absorbed();
    int columns = model.instruments().rank() - model.exogenous().absorbedRank();
    return effects.isEmpty() || (effects.isOneFactor() && columns <= FEW_COLUMNS);
  }

  /** What the effects leave of the controls, followed by the excluded instruments. */
  private static Projection withoutEffects(IvModel model) {
    Projection reported = model.exogenous().reported();
    double[][] first = Vectors.map(Matrix.identity(reported.width()).rows(), reported::expand);
    double[][] excluded = Vectors.map(model.exogenous().excluded().basis(), double[]::clone);
    return Projections.dense(Vectors.concat(first, excluded), RankRule.TOLERANCE);
  }

  @Override
  public int statistics() {
    return DwhStatistic.values().length;
  }

  @Override
  public long doublesPerDraw() {
    return model.rows() / Double.BYTES
        + (Projection.GRAMS_PER_RANK + 2L * (1 + v.length)) * instruments.rank()
        + (factor.isPresent() ? (long) Math.pow(instruments.rank() + 1.0 + v.length, 2) : 0);
  }

  @Override
  public IntFunction<double[]> compute(Batch batch) {
    byte[][] counts = new byte[batch.lanes()][model.rows()];
    List<Products> products = new ArrayList<>();
    Samples samples = new Samples();
    for (int first = 0; first < counts.length; first += GROUP) {
      products.addAll(samples.draw(batch, first, counts));
    }
    IntFunction<Matrix> grams = instruments.grams(new Tallies(counts));
    IntFunction<Matrix> ofControls = nested ? null : controls.grams(new Tallies(counts));
    int width = controls.width();
    return lane -> {
      Matrix gram = grams.apply(lane);
      Products own = products.get(lane);
      if (own.levels().isPresent()) {
        return withinLevels(gram, own, own.levels().get());
      }
      Matrix lesser = nested ? gram.block(0, 0, width, width) : ofControls.apply(lane);
      return statistics(
          own.raw(),
          coordinates(lesser, own.withControls()),
          coordinates(gram, own.withInstruments()),
          0);
    };
  }

  private double[] withinLevels(Matrix gram, Products own, Levels levels) {
    int rank = gram.width();
    int count = own.raw().width();
    int width = controls.width();
    Matrix within = gram.minus(levels.explained());
    Matrix products = own.withInstruments().minus(levels.explained().block(rank, 0, count, rank));
    return statistics(
        own.raw().minus(levels.explained().block(rank, rank, count, count)),
        coordinates(within.block(0, 0, width, width), products.block(0, 0, count, width)),
        coordinates(within, products),
        levels.present());
  }

  private double[] statistics(Matrix raw, Matrix inControls, Matrix inInstruments, int levels) {
    if (inInstruments.width() - inControls.width() < v.length) {
      return Vectors.filled(statistics(), Double.NaN);
    }
    Matrix projected = Dots.between(inInstruments.rows(), inInstruments.rows());
    Matrix explained = projected.minus(Dots.between(inControls.rows(), inControls.rows()));
    return DwhStatistic.all(
        new Moments(explained, raw.minus(projected)),
        model.rows(),
        model.rows() - inControls.width() - levels);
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
      Matrix inAll = instruments.coordinates(sums);
      Matrix inControls = nested ? inAll : controls.coordinates(sums);
      List<Products> products = new ArrayList<>();
      for (int k = 0; k < raw.length; k++) {
        byte[] own = counts[first + k];
        int at = k * width;
        products.add(
            new Products(
                raw[k],
                inControls.block(k * width, 0, width, controls.width()),
                inAll.block(k * width, 0, width, inAll.width()),
                factor.map(levels -> inLevels(levels, own, at))));
      }
      return products;
    }

    /** For the draw whose sums start at {@code sums[at]}. */
    private Levels inLevels(Grouping levels, byte[] counts, int at) {
      double[] scale = model.data().scale();
      int[] levelOf = levels.levelOf();
      int[] taken = IntStream.range(0, counts.length).filter(i -> counts[i] != 0).toArray();
      double[] weights = Arrays.stream(taken).mapToDouble(i -> counts[i] * scale[i]).toArray();
      int[] groups = Vectors.select(levelOf, taken);
      double[] sizes =
          Vectors.sumsBy(
              Vectors.times(weights, Vectors.select(scale, taken)), groups, levels.levels());
      double[] inverseRoots =
          Arrays.stream(sizes).map(size -> size > 0 ? 1 / Math.sqrt(size) : 0).toArray();
      double[][] byLevel =
          Vectors.concat(
              instruments.groupCoordinates(taken, groups, weights, sizes.length).rows(),
              Vectors.map(
                  Arrays.copyOfRange(sums, at, at + width),
                  byRow -> Vectors.sumsBy(Vectors.times(byRow, scale), levelOf, sizes.length)));
      double[][] coordinates = Vectors.map(byLevel, totals -> Vectors.times(totals, inverseRoots));
      Matrix explained = new Matrix(coordinates.length, coordinates.length);
      Dots.add(explained.rows(), coordinates, coordinates, 0, sizes.length, true);
      return new Levels(
          explained.mirrorLower(), (int) Arrays.stream(sizes).filter(size -> size > 0).count());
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
