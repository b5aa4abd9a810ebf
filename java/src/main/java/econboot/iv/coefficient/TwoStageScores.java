package econboot.iv.coefficient;

import econboot.data.Dependence;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.WildStatistics;
import econboot.iv.model.IvModel;
import econboot.iv.model.ScoreRows;
import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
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

  /** One array of draws for each statistic. */
  double[][] draws(Wild.Law law, Plan plan) {
    return draws(law, rows.dependence(), plan);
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
    List<Lanes.Sum<double[][]>> sums = new ArrayList<>();
    for (int k = 0; k < 2 * size; k++) {
      sums.add((k < size ? rows.controls() : rows.instruments()).coordinateSum(lanes));
    }
    Lanes.sweep(
        rows.controls().rows(),
        lanes,
        size,
        (first, tiles) -> {
          source.visit(first, tiles);
          for (int k = 0; k < 2 * size; k++) {
            sums.get(k).add(first, tiles[k % size]);
          }
        });
    double[][][] coordinates = sums.stream().map(Lanes.Sum::finish).toArray(double[][][]::new);
    double[][][] inControls = Arrays.copyOf(coordinates, size);
    double[][][] inAll = Arrays.copyOfRange(coordinates, size, 2 * size);
    LaneGram lesser = LaneGram.of(inControls, lanes);
    LaneGram greater = LaneGram.of(inAll, lanes);
    IntFunction<Matrix> scores = scores(source, inControls, inAll, lanes);
    return lane ->
        statistics.apply(greater.lane(lane).minus(lesser.lane(lane)), scores.apply(lane));
  }

  /** The second pass over the rows, which now knows each column's fits. */
  private IntFunction<Matrix> scores(
      Lanes.Visitor source, double[][][] inControls, double[][][] inAll, int lanes) {
    int size = columns.count();
    List<Lanes.Addend> lessControls = new ArrayList<>();
    List<Lanes.Addend> fits = new ArrayList<>();
    for (int c = 0; c < size; c++) {
      double[][] negated = Vectors.map(inControls[c], row -> Vectors.scaled(row, -1));
      lessControls.add(rows.controls().expansion(negated, lanes));
      fits.add(c == 0 ? (first, tile) -> {} : rows.instruments().expansion(inAll[c], lanes));
    }
    Dependence.LaneVariance products = rows.dependence().inLanes(scoreCount(size), lanes);
    Lanes.sweep(
        rows.controls().rows(),
        lanes,
        2 * size + scoreCount(size),
        (first, tiles) -> {
          source.visit(first, tiles);
          for (int c = 0; c < size; c++) {
            double[][] fitted = tiles[size + c];
            Lanes.clear(fitted);
            lessControls.get(c).addTo(first, fitted);
            for (int r = 0; r < fitted.length; r++) {
              Lanes.addScaled(tiles[c][r], 1, fitted[r], lanes);
            }
            fits.get(c).addTo(first, fitted);
          }
          double[][][] scores = Arrays.copyOfRange(tiles, 2 * size, tiles.length);
          for (int k = 0; k < scores.length; k++) {
            for (int r = 0; r < scores[k].length; r++) {
              Lanes.multiply(
                  scores[k][r], tiles[size + 1 + k / size][r], tiles[k % size][r], lanes);
            }
          }
          products.add(first, scores);
        });
    return products.finish();
  }
}
