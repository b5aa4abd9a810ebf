package econboot.iv.coefficient;

import econboot.data.Dependence;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.WildStatistics;
import econboot.iv.model.EqualRows;
import econboot.iv.model.IvModel;
import econboot.iv.model.ScoreRows;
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
    ScoreRows rows, NullColumns columns, int count, BiFunction<Matrix, Matrix, double[]> statistics)
    implements WildStatistics {
  /** For columns on the model's own rows. */
  static TwoStageScores of(
      IvModel model,
      NullColumns columns,
      int count,
      BiFunction<Matrix, Matrix, double[]> statistics) {
    ScoreRows rows = model.exogenous().scoreRows();
    NullColumns reduced =
        new NullColumns(
            Vectors.map(columns.errors(), rows.reduce()),
            Vectors.map(columns.fixed(), rows.reduce()));
    return new TwoStageScores(rows, reduced, count, statistics);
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
    return scores.draws(law, scores.rows.dependence(), plan);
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
    long projections = rows.instruments().doublesPerLane() + rows.controls().doublesPerLane();
    return 2L * columns.count() * (projections + Lanes.TILE_ROWS)
        + rows.dependence().doublesPerLane(scoreCount(columns.count()));
  }

  @Override
  public IntFunction<double[]> compute(Lanes.Source weights, int lanes) {
    int size = columns.count();
    Lanes.Visitor source = columns.weighted(weights, lanes);
    LaneFits fits = new LaneFits(rows.controls(), rows.instruments(), source, size, lanes);
    Dependence.LaneVariance products = rows.dependence().inLanes(scoreCount(size), lanes);
    Lanes.sweep(
        rows.controls().rows(),
        lanes,
        2 * size + scoreCount(size),
        (first, tiles) -> {
          source.visit(first, tiles);
          fits.split(first, tiles);
          double[][][] scores = Arrays.copyOfRange(tiles, 2 * size, tiles.length);
          for (int k = 0; k < scores.length; k++) {
            for (int r = 0; r < scores[k].length; r++) {
              Lanes.multiply(
                  scores[k][r], tiles[size + 1 + k / size][r], tiles[k % size][r], lanes);
            }
          }
          products.add(first, scores);
        });
    IntFunction<Matrix> variances = products.finish();
    return lane -> statistics.apply(fits.explained(lane), variances.apply(lane));
  }
}
