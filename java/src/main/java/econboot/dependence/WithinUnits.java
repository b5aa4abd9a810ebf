package econboot.dependence;

import econboot.data.Fingerprint;
import econboot.data.Grouping;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Errors that are related over time within each unit of a panel, and not between units: the sum of
 * the units' own Newey-West sums. The rows of one unit and time are a cell, and are summed first.
 * Factor and degrees are those of fixest.
 */
final class WithinUnits implements Dependence {
  private final Lags lags;
  private final Clusters panel;
  private final int[] cellOf;

  /** Each cell's unit in the upper half and its time in the lower, in increasing order. */
  private final long[] cells;

  private final double[] weights;

  /** The periods that have a row. */
  private final int times;

  /** R's {@code hac}. Times count periods from zero, and may have gaps or any order. */
  record Lags(int[] unit, int[] time, LagKernel kernel, double bandwidth) {}

  WithinUnits(Lags lags) {
    this.lags = lags;
    int rows = lags.time.length;
    int longest = Arrays.stream(lags.time).max().orElse(0);
    Heap.require(5.0 * rows + longest, "a panel of " + rows + " rows");
    panel = Clusters.of(lags.unit);
    long[] keys =
        IntStream.range(0, rows)
            .mapToLong(i -> (long) panel.unitOf()[i] << Integer.SIZE | lags.time[i])
            .toArray();
    long[] sorted = Arrays.stream(keys).sorted().toArray();
    cells =
        IntStream.range(0, rows)
            .filter(i -> i == 0 || sorted[i] != sorted[i - 1])
            .mapToLong(i -> sorted[i])
            .toArray();
    cellOf = Arrays.stream(keys).mapToInt(key -> Arrays.binarySearch(cells, key)).toArray();
    times = Grouping.of(lags.time).levels();
    weights = lags.kernel.weights(lags.bandwidth, longest);
  }

  @Override
  public int[] unitOf() {
    return cellOf;
  }

  @Override
  public int units() {
    return cells.length;
  }

  @Override
  public Dependence select(int[] rows) {
    return new WithinUnits(
        new Lags(
            Vectors.select(lags.unit, rows),
            Vectors.select(lags.time, rows),
            lags.kernel,
            lags.bandwidth));
  }

  @Override
  public Matrix variance(Scores scores) {
    double[][] sums = scores.sumsBy(cellOf, cells.length).rows();
    return Dots.between(sums, Vectors.map(sums, this::smooth)).mirrorLower();
  }

  @Override
  public double trace(Instruments instruments, double[] residuals) {
    return Stream.of(instruments.scores(residuals).sumsBy(cellOf, cells.length).rows())
        .mapToDouble(sums -> Vectors.dot(sums, smooth(sums)))
        .sum();
  }

  @Override
  public double[] spread(double[] vector) {
    return Vectors.select(smooth(Vectors.sumsBy(vector, cellOf, cells.length)), cellOf);
  }

  @Override
  public double correction(int regressors) {
    return times / (times - 1.0) * (cellOf.length - 1.0) / (cellOf.length - regressors);
  }

  @Override
  public int degrees(int residualDegrees) {
    return times - 1;
  }

  @Override
  public boolean can(Ability ability) {
    return false;
  }

  /** The panel's units, which are independent. */
  @Override
  public Optional<Dependence> inBlocks() {
    return Optional.of(panel);
  }

  @Override
  public String description() {
    return "errors that are related over time within units (`hac` with `unit`)";
  }

  @Override
  public Map<String, double[]> fingerprint() {
    Map<String, double[]> parts = new LinkedHashMap<>(Map.of("time", Fingerprint.of(lags.time)));
    parts.put("units", Fingerprint.of(panel.unitOf()));
    parts.put("hac", new double[] {lags.bandwidth, lags.kernel.weight(0.25)});
    return parts;
  }

  /** Each cell's weighted sum of its neighbours. Cells of two units are beyond any lag. */
  private double[] smooth(double[] sums) {
    double[] out = sums.clone();
    for (int cell = 0; cell < cells.length; cell++) {
      if (cell % 1024 == 0) {
        Workers.checkpoint();
      }
      for (int before = cell - 1; before >= 0; before--) {
        long lag = cells[cell] - cells[before];
        if (lag >= weights.length) {
          break;
        }
        out[cell] += weights[(int) lag] * sums[before];
        out[before] += weights[(int) lag] * sums[cell];
      }
    }
    return out;
  }
}
