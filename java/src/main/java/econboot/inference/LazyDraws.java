package econboot.inference;

import econboot.linalg.Vectors;
import econboot.run.Workers;
import java.util.function.Function;
import java.util.function.IntToDoubleFunction;

/**
 * Bootstrap draws that are computed when they are asked for. The search for a confidence set can
 * judge most null values from a few of them.
 *
 * @param some gives the draws at some positions, which ascend
 */
public record LazyDraws(int count, Empirical.Tails tails, Function<int[], double[]> some)
    implements Reference {

  private static final int RANGE = 512;

  /** For draws that are computed one by one. */
  public static LazyDraws each(int count, Empirical.Tails tails, IntToDoubleFunction draw) {
    return new LazyDraws(
        count,
        tails,
        positions -> {
          double[] out = new double[positions.length];
          Workers.forEachRange(
              out.length,
              RANGE,
              (from, to) -> {
                for (int k = from; k < to; k++) {
                  out[k] = draw.applyAsDouble(positions[k]);
                }
              });
          return out;
        });
  }

  /** Every draw. */
  public Empirical all() {
    return new Empirical(some.apply(Vectors.indices(count)), tails);
  }

  @Override
  public double pValue(double statistic) {
    return all().pValue(statistic);
  }

  @Override
  public double critical(double alpha) {
    return all().critical(alpha);
  }
}
