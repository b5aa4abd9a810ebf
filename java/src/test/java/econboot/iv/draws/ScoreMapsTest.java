package econboot.iv.draws;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;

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
import java.util.List;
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
