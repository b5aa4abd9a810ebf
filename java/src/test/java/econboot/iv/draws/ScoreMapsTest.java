package econboot.iv.draws;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.data.Column;
import econboot.data.Effects;
import econboot.data.Grouping;
import econboot.dependence.DependenceCalls;
import econboot.dependence.Instruments;
import econboot.edge.Values;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.linalg.Lanes;
import econboot.linalg.Literal;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every route to the maps, against the variance of whole vectors. */
final class ScoreMapsTest {
  private static final int ROWS = 1500;

  @ParameterizedTest
  @CsvSource({
    // The clusters, those of a second way, the levels of an absorbed effect, and the room.
    "3, 0, 0, 1e7",
    "30, 0, 0, 1e7",
    "30, 0, 60, 1e7",
    "70, 0, 3, 1e7",
    "7, 0, 11, 1e7",
    "7, 0, 11, 0",
    "4, 5, 11, 1e7",
    "4, 5, 11, 0",
    "4, 101, 11, 1e7",
    "4, 101, 11, 0"
  })
  void giveTheVarianceOfTheScores(int first, int second, int levels, double room) {
    IvModel model = model(first, second, levels);
    double[][] left = model.exogenous().excluded().basis();
    NullColumns columns =
        new NullColumns(
            Vectors.prepend(Vectors.scaled(model.olsResiduals(), 1e6), model.firstStageResiduals()),
            model.firstStageFits());
    double[][] weights = Literal.gaussian(first, 1, 2);
    double[] ofRows = Vectors.select(Lanes.lane(weights, 0), model.dependence().unitOf());
    double[] drawn =
        Vectors.plus(
            Vectors.times(ofRows, Vectors.plus(columns.errors()[1], 1e-6, columns.errors()[0])),
            1,
            columns.fixed()[0]);
    Matrix expected =
        model.dependence().variance(Instruments.of(left), model.controls().residuals(drawn));

    double[][] none = Combination.NONE;
    Combination[] each = {
      new Combination(none, new double[][] {{1}, {0}}, none, none),
      new Combination(none, new double[][] {{0}, {1}}, none, none)
    };
    Combination[] right = {new Combination(none, none, none, new double[][] {{1e-6}, {1}})};
    Matrix found =
        ScoreMapper.of(model, left, columns, room)
            .under(weights, 1)
            .ofProducts(each, right)
            .apply(0);
    assertArrayEquals(
        DrawnForms.pack(expected), DrawnForms.pack(found), 1e-10 * Math.abs(expected.trace()));
  }

  @ParameterizedTest
  @CsvSource({"100, 0", "250, 500", "300, 3"})
  void multipliedOutUnderSignsTheyGiveTheSameForOneScore(int clusters, int levels) {
    IvModel model = model(clusters, 0, levels);
    ScoreMaps maps =
        ScoreMapper.of(model, model.exogenous().excluded().basis(), NullColumns.spanning(model));
    int lanes = 3;
    double[][] signs =
        Vectors.map(
            Literal.gaussian(clusters, lanes, 2),
            row -> Arrays.stream(row).map(Math::signum).toArray());
    double[][] none = Combination.NONE;
    Combination[] left = new Combination[2];
    Arrays.setAll(left, p -> new Combination(none, Literal.gaussian(2, lanes, 3 + p), none, none));
    Combination[] right = new Combination[3];
    Arrays.setAll(right, c -> new Combination(none, none, none, Literal.gaussian(4, lanes, 5 + c)));
    IntFunction<Matrix> expected = maps.under(signs, lanes).ofProducts(left, right);
    IntFunction<Matrix> found =
        ExpandedScores.of(maps, 2).orElseThrow().under(signs, lanes).ofProducts(left, right);
    double[] mix = {2, -1, 3};
    double[] score = Vectors.concat(mix, Vectors.scaled(mix, -0.7));
    for (int lane = 0; lane < lanes; lane++) {
      assertEquals(
          1,
          found.apply(lane).quadraticForm(score) / expected.apply(lane).quadraticForm(score),
          1e-11);
    }
  }

  @ParameterizedTest
  @CsvSource({
    "30, 0, 99, true",
    "4, 5, 99, true",
    "4, 101, 999, true",
    "40, 101, 999, false",
    "40, 101, 99999, true"
  })
  void wideFormsOfTwoWaysServeOnlyDrawsThatRepayThem(
      int first, int second, int draws, boolean suits) {
    assertEquals(suits, ScoreMapper.suits(model(first, second, 0), 2, 2, draws));
  }

  private static IvModel model(int first, int second, int levels) {
    double[][] random = Literal.gaussian(5, ROWS, 1);
    Values in = new Values().put("cluster", codes(first));
    if (second > 0) {
      in.put("second_cluster", codes(second));
    }
    return new IvModel(
        new IvData(
            Column.dense("y", random[0]),
            List.of(Column.dense("x", Vectors.plus(random[1], 1, random[3]))),
            Column.numbered("w", random[2]),
            Column.numbered("z", random[3], random[4]),
            Vectors.filled(ROWS, 1),
            DependenceCalls.read(in, ROWS),
            levels == 0 ? Effects.NONE : new Effects(List.of(Grouping.of(codes(levels))), true),
            new int[0]));
  }

  private static int[] codes(int count) {
    return IntStream.range(0, ROWS).map(i -> i % count).toArray();
  }
}
