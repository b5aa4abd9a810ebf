package econboot.iv.wildt;

import econboot.iv.draws.Combination;
import econboot.iv.draws.DrawnColumns;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.WildColumns;
import econboot.iv.draws.WildStatistics;
import econboot.iv.model.EqualRows;
import econboot.iv.model.IvModel;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.IntFunction;

/**
 * What a robust 2SLS t-ratio needs of some columns V, when the outcome is any combination of them
 * and the regressor is a combination of all but the first. With the controls partialled out, these
 * are V'P V and the variance of (P V_a) V_b for every a from 1 and b from 0.
 *
 * @param count how many statistics {@code statistics} makes of those two matrices
 */
record TwoStageScores(
    WildColumns columns, int count, BiFunction<Matrix, Matrix, double[]> statistics)
    implements WildStatistics {
  /** For columns on the model's own rows. */
  static TwoStageScores of(
      IvModel model,
      NullColumns columns,
      int count,
      BiFunction<Matrix, Matrix, double[]> statistics) {
    return new TwoStageScores(WildColumns.forScores(model, columns), count, statistics);
  }

  /** One array of draws for each statistic, by the quickest way for the model's rows. */
  static double[][] draws(
      IvModel model,
      NullColumns columns,
      int count,
      BiFunction<Matrix, Matrix, double[]> statistics,
      Wild.Law law,
      Plan plan) {
    Optional<EqualRows> cells =
        law == Wild.Law.RADEMACHER && plan.draws() > 0 ? EqualRows.of(model) : Optional.empty();
    if (cells.isPresent()) {
      return new CellScores(cells.get(), columns, count, statistics)
          .draws(law, model.dependence(), plan);
    }
    TwoStageScores scores = of(model, columns, count, statistics);
    return scores.draws(law, scores.columns.units(), plan);
  }

  /** The coefficients of the scores that make up (P regressor) times another combination. */
  static double[] score(double[] regressor, double[] other) {
    return Arrays.stream(regressor)
        .skip(1)
        .flatMap(weight -> Arrays.stream(Vectors.scaled(other, weight)))
        .toArray();
  }

  /** How many scores so many columns have. */
  static int scoreCount(int columns) {
    return columns * (columns - 1);
  }

  @Override
  public long doublesPerLane() {
    return columns.doublesPerLane(scoreCount(columns.count()));
  }

  @Override
  public IntFunction<double[]> compute(Lanes.Source weights, int lanes) {
    DrawnColumns drawn = columns.draw(weights, lanes);
    Combination[] fits = new Combination[columns.count() - 1];
    Combination[] partialled = new Combination[columns.count()];
    for (int c = 0; c < partialled.length; c++) {
      double[][] alone = drawn.newMix();
      Arrays.fill(alone[c], 1);
      partialled[c] = drawn.partialled(alone);
      if (c > 0) {
        fits[c - 1] = drawn.explained(alone);
      }
    }
    IntFunction<Matrix> variances = drawn.variance(fits, partialled);
    return lane -> statistics.apply(drawn.explained(lane), variances.apply(lane));
  }
}
