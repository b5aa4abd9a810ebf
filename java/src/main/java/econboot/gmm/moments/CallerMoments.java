package econboot.gmm.moments;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** Moments that R computes. A question is a matrix of thetas, and its answer their values. */
public record CallerMoments(Caller caller, boolean hasGradient, boolean forgiving)
    implements MomentFunction {

  /** Evaluates one of R's functions at each theta, and gives all their columns. */
  @FunctionalInterface
  public interface Caller {
    double[][] ask(String function, double[][] thetas, boolean lenient);
  }

  @Override
  public List<double[][]> at(List<double[]> thetas) {
    return ask("moments", thetas);
  }

  @Override
  public List<double[]> means(List<double[]> thetas) {
    return ask("means", thetas).stream().map(columns -> columns[0]).toList();
  }

  @Override
  public Optional<List<double[][]>> jacobians(List<double[]> thetas) {
    return hasGradient ? Optional.of(ask("gradient", thetas)) : Optional.empty();
  }

  @Override
  public MomentFunction lenient() {
    return new CallerMoments(caller, hasGradient, true);
  }

  private List<double[][]> ask(String function, List<double[]> thetas) {

    double[][] columns;
    // R takes one question at a time.
    synchronized (caller) {
      columns = caller.ask(function, thetas.toArray(double[][]::new), forgiving);
    }
    int width = columns.length / thetas.size();
    return IntStream.range(0, thetas.size())
        .mapToObj(k -> Arrays.copyOfRange(columns, k * width, (k + 1) * width))
        .toList();
  }
}
