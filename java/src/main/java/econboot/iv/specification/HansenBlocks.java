package econboot.iv.specification;

import econboot.data.Dependence;
import econboot.data.Scores;
import econboot.iv.model.IvModel;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Bootstrap;
import econboot.resample.Draw;
import econboot.resample.Plan;
import econboot.resample.RowBlocks;
import econboot.resample.Runner;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;

/**
 * The block bootstrap of Hansen's J, after Inoue and Shintani (2006). It resamples blocks of the
 * moments, less their mean over all blocks at the estimate, and repeats both steps with the sum of
 * the blocks' outer products as S. The controls are partialled out once, and the first step keeps
 * the sample's weight.
 */
final class HansenBlocks {
  private final RowBlocks blocks;

  /** The recentred moments at the estimate, as {@code [instrument][block]}. */
  private final double[][] moments;

  /** Their slopes, as {@code [regressor][instrument][block]}. */
  private final double[][][] slopes;

  private HansenBlocks(IvModel model, double[] shift) {
    blocks = new RowBlocks(model.dependence());
    blocks.requireMoreThan(model.excludedRank());
    Heap.require(
        (shift.length + 2.0) * (1 + Workers.threads()) * model.excludedRank() * blocks.candidates(),
        "the moments of every block");
    double[] residuals = Vectors.minus(model.olsResiduals(), model.endogenous(), shift);
    moments = Vectors.map(sums(model, residuals), Vectors::centred);
    slopes = Arrays.stream(model.endogenous()).map(x -> sums(model, x)).toArray(double[][][]::new);
  }

  /** The draws, given the two-step coefficients of {@link IvModel#endogenous}. */
  static double[] draws(IvModel model, double[] shift, Plan plan) {
    HansenBlocks bootstrap = new HansenBlocks(model, shift);
    return Runner.run(Bootstrap.oneByOne(1, draw -> new double[] {bootstrap.j(draw)}), plan)[0];
  }

  private double[][] sums(IvModel model, double[] column) {
    Dependence dependence = model.dependence();
    Scores scores = model.exogenous().excluded().scores(column);
    return Vectors.map(
        scores.sumsBy(dependence.unitOf(), dependence.units()).rows(), blocks::sumsOfUnits);
  }

  private double j(Draw draw) {
    int[] drawn = blocks.of(draw);
    if (Arrays.stream(drawn).distinct().count() < moments.length) {
      return Double.NaN;
    }
    double[] mean = means(moments, drawn);
    double[][] jacobian = Arrays.stream(slopes).map(x -> means(x, drawn)).toArray(double[][]::new);
    double[] first = new Matrix(jacobian, mean.length).regress(mean);
    double[][] scores = Vectors.map(moments, g -> Vectors.select(g, drawn));
    for (int c = 0; c < first.length; c++) {
      for (int h = 0; h < scores.length; h++) {
        scores[h] = Vectors.plus(scores[h], -first[c], Vectors.select(slopes[c][h], drawn));
      }
    }
    Cholesky weight = Cholesky.of(Dots.between(scores, scores));
    if (!weight.isFullRank()) {
      return Double.NaN;
    }
    double[] white = weight.whiten(mean);
    Matrix whiteSlopes = new Matrix(Vectors.map(jacobian, weight::whiten), white.length);
    double[] left = Vectors.minus(white, whiteSlopes.transposeTimes(whiteSlopes.regress(white)));
    return Math.pow(drawn.length * Vectors.norm(left), 2);
  }

  private static double[] means(double[][] series, int[] drawn) {
    return Arrays.stream(series).mapToDouble(g -> Vectors.mean(Vectors.select(g, drawn))).toArray();
  }
}
