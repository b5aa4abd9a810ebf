package econboot.resample;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import econboot.dependence.Clusters;
import econboot.dependence.Dependence;
import econboot.linalg.Lanes;
import econboot.linalg.Literal;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** The random numbers of a draw. Published results depend on the pinned ones: never update them. */
final class StreamsTest {
  private static final Plan PLAN = new Plan(999, 42);

  @Test
  void rowsArePinned() {
    assertArrayEquals(new int[] {7, 4, 2, 7, 4, 3, 5, 4, 0, 4}, PLAN.draw(0).rows(0, 10));
    assertArrayEquals(new int[] {8, 3, 0, 5, 8, 5, 5, 0, 8, 8}, PLAN.draw(998).rows(2, 10));
    assertArrayEquals(
        new int[] {6, 3, 2, 7, 5, 0, 4, 8, 4, 6}, new Plan(1, -7).draw(0).rows(1, 10));
  }

  @Test
  void weightsArePinned() {
    assertEquals(
        "1111000000010000001101111100000010110010101101001000010110000010011100",
        ranks(Wild.Law.RADEMACHER, 70));
    assertEquals("1110000000010000011001010010010111000100", ranks(Wild.Law.MAMMEN, 40));
    assertEquals("4551222222352120144234141250452555100513", ranks(Wild.Law.WEBB, 40));
  }

  @ParameterizedTest
  @EnumSource(Wild.Law.class)
  void weightsHaveTheirMoments(Wild.Law law) {
    double[] w = Wild.of(law, Dependence.none(400_000), PLAN).weights(PLAN.draw(0));
    double[] squares = Vectors.times(w, w);
    // Four standard errors of Mammen's weights, the most variable.
    assertEquals(0, Vectors.mean(w), 0.0064);
    assertEquals(1, Vectors.mean(squares), 0.0064);
    assertEquals(law == Wild.Law.MAMMEN ? 1 : 0, Vectors.mean(Vectors.times(squares, w)), 0.013);
  }

  @Test
  void fewClustersUseEverySignPatternOnce() {
    Wild wild = Wild.of(Wild.Law.RADEMACHER, Clusters.of(new int[] {7, 3, 7, 9, 5}), PLAN);
    assertEquals(16, wild.limit(PLAN).draws());
    assertEquals(
        16,
        IntStream.range(0, 16)
            .mapToObj(b -> Arrays.toString(wild.weights(PLAN.draw(b))))
            .distinct()
            .count());
    assertFalse(Wild.of(Wild.Law.RADEMACHER, wild.dependence(), new Plan(15, 42)).exhaustive());
  }

  @Property(seed = "1")
  void resampledLanesAreTheirDraws(
      @ForAll @IntRange(min = 1, max = 150) int n, @ForAll @IntRange(max = 2) int stream) {
    double[][] columns = Literal.gaussian(2, n, 1);
    Batch batch = new Batch(PLAN, 11, 9);
    double[][][] tiles = new double[3][n][batch.lanes()];
    Batch.Resampler resampler = batch.resample(stream, columns);
    Lanes.sweep(
        n,
        batch.lanes(),
        1,
        (first, scratch) ->
            resampler.fill(
                first,
                Stream.of(tiles)
                    .map(t -> Arrays.copyOfRange(t, first, first + scratch[0].length))
                    .toArray(double[][][]::new),
                1));
    for (int lane = 0; lane < batch.lanes(); lane++) {
      Draw draw = PLAN.draw(11 + lane);
      int[] rows = draw.rows(stream, n);
      assertArrayEquals(Vectors.select(columns[0], rows), Lanes.lane(tiles[1], lane));
      assertArrayEquals(Vectors.select(columns[1], rows), Lanes.lane(tiles[2], lane));
      byte[] counts = draw.counts(stream, n);
      assertArrayEquals(
          Vectors.sumsBy(Vectors.filled(n, 1), rows, n),
          IntStream.range(0, n).mapToDouble(row -> counts[row]).toArray());
    }
  }

  @Property(seed = "2", tries = 100)
  void wildLanesAreTheirDraws(
      @ForAll Wild.Law law,
      @ForAll @IntRange(min = 1, max = 200) int labels,
      @ForAll boolean clustered) {
    int n = 200;
    double[] vector = Literal.gaussian(1, n, 1)[0];
    Wild wild =
        Wild.of(
            law,
            clustered
                ? Clusters.of(new Random(3).ints(n, 0, labels).toArray())
                : Dependence.none(n),
            PLAN);
    Batch batch = new Batch(PLAN, 3, 9);
    Lanes.Source source = wild.times(vector, batch);
    double[][] rows = new double[n][batch.lanes()];
    Lanes.sweep(
        n,
        batch.lanes(),
        1,
        (first, scratch) ->
            source.fill(first, Arrays.copyOfRange(rows, first, first + scratch[0].length)));
    for (int lane = 0; lane < batch.lanes(); lane++) {
      assertArrayEquals(
          Vectors.times(vector, wild.weights(PLAN.draw(3 + lane))), Lanes.lane(rows, lane));
    }
  }

  /** Each weight as its rank among the law's points. */
  private static String ranks(Wild.Law law, int units) {
    double[] weights = Wild.of(law, Dependence.none(units), PLAN).weights(PLAN.draw(4));
    double[] points = Arrays.stream(weights).distinct().sorted().toArray();
    return Arrays.stream(weights)
        .mapToObj(w -> String.valueOf(Arrays.binarySearch(points, w)))
        .collect(Collectors.joining());
  }
}
