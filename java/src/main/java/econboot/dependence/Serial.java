package econboot.dependence;

import econboot.data.Fingerprint;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.math3.transform.DftNormalization;
import org.apache.commons.math3.transform.FastFourierTransformer;
import org.apache.commons.math3.transform.TransformType;

/**
 * Errors that are related over time (Newey and West 1987). Rows of one time are summed first
 * (Driscoll and Kraay 1998). Times count periods from zero, and may have gaps or any order.
 */
final class Serial implements Dependence {
  /**
   * Beyond so many lags a Fourier transform is the faster way. With four, a fit gains 1.6 times.
   */
  private static final int FEW_LAGS = 256;

  private final int[] timeOf;
  private final LagKernel kernel;
  private final double bandwidth;
  private final int periods;
  private final double[] weights;
  private final boolean adjusted;

  /** The periods that have a row; counted only if adjusted. */
  private final int times;

  /** R's {@code hac}. */
  record Lags(int[] time, LagKernel kernel, double bandwidth) {}

  /** With {@code adjusted}, the variance has the small-sample factor of fixest. */
  Serial(Lags lags, boolean adjusted) {
    this.adjusted = adjusted;
    timeOf = lags.time;
    kernel = lags.kernel;
    bandwidth = lags.bandwidth;
    periods = Arrays.stream(timeOf).max().orElse(0) + 1;
    times = adjusted ? (int) Arrays.stream(timeOf).distinct().count() : 0;
    Heap.require(12.0 * periods, "a series of " + periods + " periods");
    weights = kernel.weights(bandwidth, periods - 1);
  }

  @Override
  public int[] unitOf() {
    return timeOf;
  }

  @Override
  public int units() {
    return periods;
  }

  @Override
  public Dependence select(int[] rows) {
    return new Serial(new Lags(Vectors.select(timeOf, rows), kernel, bandwidth), adjusted);
  }

  @Override
  public Matrix variance(Scores scores) {
    double[][] series = scores.sumsBy(timeOf, periods).rows();
    return Dots.between(series, Vectors.map(series, this::smooth)).mirrorLower();
  }

  @Override
  public double trace(Instruments instruments, double[] residuals) {
    return Stream.of(instruments.scores(residuals).sumsBy(timeOf, periods).rows())
        .mapToDouble(series -> Vectors.dot(series, smooth(series)))
        .sum();
  }

  @Override
  public double[] spread(double[] vector) {
    return Vectors.select(smooth(Vectors.sumsBy(vector, timeOf, periods)), timeOf);
  }

  /** If adjusted, that of clusters by time. */
  @Override
  public double correction(int regressors) {
    return adjusted
        ? times / (times - 1.0) * (timeOf.length - 1.0) / (timeOf.length - regressors)
        : 1;
  }

  @Override
  public int degrees(int residualDegrees) {
    return adjusted ? times - 1 : residualDegrees;
  }

  @Override
  public double firstStageFactor(int instruments) {
    return (timeOf.length - instruments) / (double) timeOf.length;
  }

  @Override
  public boolean can(Ability ability) {
    return ability == Ability.RESAMPLE_BLOCKS;
  }

  @Override
  public int blockLength() {
    return (int) Math.min(periods, Math.ceil(bandwidth));
  }

  /**
   * Blocks of 1.3 root T periods, whatever the bandwidth (Lazarus, Lewis, Stock and Watson 2018).
   */
  @Override
  public Optional<Dependence> inBlocks() {
    int length = (int) Math.ceil(1.3 * Math.sqrt(periods));
    return Optional.of(Clusters.of(Arrays.stream(timeOf).map(time -> time / length).toArray()));
  }

  /** In a panel the sums by period count only as far as they add to the columns' own squares. */
  @Override
  public double persistence(Instruments columns) {
    double[][] sums =
        columns.scores(Vectors.filled(timeOf.length, 1)).sumsBy(timeOf, periods).rows();
    double products = 0;
    double squares = 0;
    for (double[] series : sums) {
      squares += Vectors.dot(series, series);
      for (int t = blockLength(); t < periods; t++) {
        products += series[t] * series[t - blockLength()];
      }
    }
    return products / Math.max(sums.length, squares);
  }

  @Override
  public String description() {
    return "errors that are related over time (`hac`)";
  }

  @Override
  public Map<String, double[]> fingerprint() {
    Map<String, double[]> parts = new LinkedHashMap<>(Map.of("time", Fingerprint.of(timeOf)));
    parts.put("hac", new double[] {bandwidth, kernel.weight(0.25)});
    return parts;
  }

  /** Each period's weighted sum of its neighbours. */
  private double[] smooth(double[] series) {
    Workers.checkpoint();
    if (weights.length > FEW_LAGS) {
      return smoothByFourier(series);
    }
    double[] out = series.clone();
    for (int lag = 1; lag < weights.length; lag++) {
      for (int t = lag; t < periods; t++) {
        out[t] += weights[lag] * series[t - lag];
      }
      for (int t = lag; t < periods; t++) {
        out[t - lag] += weights[lag] * series[t];
      }
    }
    return out;
  }

  private double[] smoothByFourier(double[] series) {
    int length = 2 * Integer.highestOneBit(periods + weights.length);
    double[][] filter = new double[2][length];
    for (int lag = 0; lag < weights.length; lag++) {
      filter[0][lag] = weights[lag];
      filter[0][(length - lag) % length] = weights[lag];
    }
    double[][] parts = {Arrays.copyOf(series, length), new double[length]};
    FastFourierTransformer.transformInPlace(
        filter, DftNormalization.STANDARD, TransformType.FORWARD);
    FastFourierTransformer.transformInPlace(
        parts, DftNormalization.STANDARD, TransformType.FORWARD);
    // A symmetric filter has a real transform.
    Arrays.setAll(parts, k -> Vectors.times(parts[k], filter[0]));
    FastFourierTransformer.transformInPlace(
        parts, DftNormalization.STANDARD, TransformType.INVERSE);
    return Arrays.copyOf(parts[0], periods);
  }
}
