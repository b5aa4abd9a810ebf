package econboot.gmm.moments;

import econboot.edge.Values;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/** Moments that R computes. A question is a matrix of thetas, and its answer their values. */
public final class CallerMoments implements MomentFunction {
  private final UnaryOperator<Values> caller;
  private final boolean hasGradient;
  private final boolean lenient;

  public CallerMoments(UnaryOperator<Values> caller, boolean hasGradient) {
    this(caller, hasGradient, false);
  }

  private CallerMoments(UnaryOperator<Values> caller, boolean hasGradient, boolean lenient) {
    this.lenient = lenient;
    this.caller = caller;
    this.hasGradient = hasGradient;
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
    Values question = new Values().putColumns(function, thetas.toArray(double[][]::new));
    double[][] columns;
    // R takes one question at a time.
    synchronized (caller) {
      columns = caller.apply(lenient ? question.put("lenient", 1) : question).columns("values");
    }
    int width = columns.length / thetas.size();
    return IntStream.range(0, thetas.size())
        .mapToObj(k -> Arrays.copyOfRange(columns, k * width, (k + 1) * width))
        .toList();
  }
}
