package econboot.dependence;

import java.util.stream.IntStream;

/** The weight of a lag in a HAC variance, by the lag's ratio to the bandwidth (Andrews 1991). */
public enum LagKernel {
  BARTLETT,
  PARZEN,
  /** The quadratic spectral kernel, which gives every lag some weight. */
  QS;

  /** The weight at a ratio of zero or more. */
  double weight(double ratio) {
    return switch (this) {
      case BARTLETT -> Math.max(0, 1 - ratio);
      case PARZEN ->
          ratio <= 0.5
              ? 1 - 6 * ratio * ratio * (1 - ratio)
              : 2 * Math.pow(Math.max(0, 1 - ratio), 3);
      case QS -> {
        double z = 6 * Math.PI * ratio / 5;
        // The closed form cancels near zero.
        yield z < 0.01
            ? 1 - z * z / 10 + Math.pow(z, 4) / 280
            : 3 * (StrictMath.sin(z) / z - StrictMath.cos(z)) / (z * z);
      }
    };
  }

  /** The weights of the lags from zero to the last that has any, or to the longest. */
  double[] weights(double bandwidth, int longest) {
    double reach = this == QS ? longest : Math.min(longest, Math.ceil(bandwidth) - 1);
    return IntStream.rangeClosed(0, (int) reach).mapToDouble(j -> weight(j / bandwidth)).toArray();
  }
}
