package econboot.iv.specification;

import econboot.dependence.Dependence;
import econboot.dependence.Scores;
import econboot.iv.fit.FirstStep;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import econboot.resample.Plan;
import econboot.resample.RowBlocks;
import econboot.resample.Runner;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * The block bootstrap of Hansen's J, after Inoue and Shintani (2006). It resamples blocks of the
 * moments, less their mean over all blocks at the estimate, and repeats both steps with the sum of
 * the blocks' outer products as S. The controls are partialled out once, and the first step keeps
 * the sample's weight.
 */
final class HansenBlocks {
  private static final int STRETCH = 64;

  private final RowBlocks blocks;
  private final int size;
  private final int width;

  /**
   * For each block, the recentred moments at the estimate and then each regressor's slopes. A draw
   * reads blocks at random, so each lies in one piece.
   */
  private final double[] sums;

  private HansenBlocks(IvModel model, double[] shift) {
    blocks = new RowBlocks(model.dependence());
    blocks.requireMoreThan(model.excludedRank());
    size = model.excludedRank();
    width = (1 + shift.length) * size;
    Heap.require(
        (2.0 * width + size) * blocks.candidates()
            + (double) Workers.threads() * width * blocks.drawn(),
        "the moments of every block");
    double[][] series = Vectors.map(sums(model, model.residuals(shift)), Vectors::centred);
    for (double[] regressor : model.endogenous()) {
      series = Vectors.concat(series, sums(model, regressor));
    }
    sums = new double[Math.multiplyExact(width, blocks.candidates())];
    for (int block = 0; block < blocks.candidates(); block++) {
      for (int k = 0; k < width; k++) {
        sums[block * width + k] = series[k][block];
      }
    }
  }

  /** The draws, given the two-step coefficients of {@link IvModel#endogenous}. */
  static double[] draws(IvModel model, double[] shift, Plan plan) {
    HansenBlocks bootstrap = new HansenBlocks(model, shift);
    return Runner.run(Bootstrap.of(1, 0, bootstrap::compute), plan)[0];
  }

  private double[][] sums(IvModel model, double[] column) {
    Dependence dependence = model.dependence();
    Scores scores = model.exogenous().excluded().scores(column);
    return Vectors.map(
        scores.sumsBy(dependence.unitOf(), dependence.units()).rows(), blocks::sumsOfUnits);
  }

  private IntFunction<double[]> compute(Batch batch) {
    double[][] taken = new double[width][blocks.drawn()];
    return lane -> new double[] {j(blocks.of(batch.draw(lane)), taken)};
  }

  private double j(int[] drawn, double[][] taken) {
    if (Arrays.stream(drawn).distinct().limit(size).count() < size) {
      return Double.NaN;
    }
    Matrix totals = take(drawn, taken);
    double[] first = FirstStep.TWO_STAGE.shift(totals);
    double[][] scores = Arrays.copyOf(taken, size);
    for (int k = size; k < width; k++) {
      Lanes.addScaled(scores[k % size], -first[k / size - 1], taken[k], drawn.length);
    }
    Matrix variance = new Matrix(size, size);
    Dots.add(variance.rows(), scores, scores, 0, drawn.length, true);
    Cholesky weight = Cholesky.of(variance.mirrorLower());
    if (!weight.isFullRank()) {
      return Double.NaN;
    }
    Matrix white = new Matrix(Vectors.map(totals.rows(), weight::whiten), size);
    double[] left = white.transposeTimes(Moments.contrast(FirstStep.TWO_STAGE.shift(white)));
    return Vectors.dot(left, left);
  }

  /** Copies the drawn blocks, and returns the sum of their moments and of each set of slopes. */
  private Matrix take(int[] drawn, double[][] taken) {
    Matrix totals = new Matrix(width / size, size);
    // The loads of one short pass do not wait for each other, and leave the blocks in the cache.
    for (int from = 0; from < drawn.length; from += STRETCH) {
      int to = Math.min(drawn.length, from + STRETCH);
      for (int k = 0; k < width; k++) {
        totals.row(k / size)[k % size] += gather(taken[k], k, drawn, from, to);
      }
    }
    return totals;
  }

  private double gather(double[] out, int entry, int[] drawn, int from, int to) {
    double total = 0;
    for (int r = from; r < to; r++) {
      double value = sums[drawn[r] * width + entry];
      out[r] = value;
      total += value;
    }
    return total;
  }
}
