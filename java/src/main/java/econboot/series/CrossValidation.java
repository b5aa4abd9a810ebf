package econboot.series;

import econboot.data.Column;
import econboot.linalg.Vectors;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.RankRule;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The choice of a basis's size by leave-one-out cross-validation of the whole regression.
 *
 * @param sizes those that were tried
 * @param errors the weighted mean squared error of each, infinite if it cannot predict some row
 */
record CrossValidation(int[] sizes, double[] errors) {
  private static final int LARGEST_SIZE = 20;
  private static final int MOST_TERMS = 300;

  /** Errors this close, relatively, come from the same span. */
  private static final double TIE = 1e-9;

  /** Tries the smallest size, and each further one that uses up at most half of the rows. */
  static CrossValidation of(SeriesData data, Basis kind) {
    int free = data.rows() - data.absorbed().map(effects -> effects.projection().rank()).orElse(0);
    double mostTerms = Math.min(MOST_TERMS, free / 2.0 - data.linear().size());
    int[] sizes =
        IntStream.rangeClosed(kind.smallestSize(), LARGEST_SIZE)
            .filter(
                size ->
                    size == kind.smallestSize()
                        || kind.terms(data.smooth().size(), size) <= mostTerms)
            .toArray();
    kind.checkSize(data.smooth(), sizes[sizes.length - 1]);
    Iterator<PartialLinear> fits =
        kind == Basis.POLYNOMIAL
            ? risingDegrees(data)
            : Arrays.stream(sizes).mapToObj(size -> new PartialLinear(data, kind, size)).iterator();
    PartialLinear smallest = fits.next();
    double[] leverages = smallest.leverages();
    // A row that has a dummy of its own can be predicted at no size, and so favours none.
    int[] rows =
        IntStream.range(0, data.rows())
            .filter(i -> leverages[i] < PartialLinear.LEVERAGE_ONE)
            .toArray();
    double[] errors = new double[sizes.length];
    for (int k = 0; k < sizes.length; k++) {
      errors[k] = error(k == 0 ? smallest : fits.next(), rows);
    }
    return new CrossValidation(sizes, errors);
  }

  /** Each degree extends the basis before it, so all together cost little more than the last. */
  private static Iterator<PartialLinear> risingDegrees(SeriesData data) {
    double[] scale = data.scale();
    RankRule rule = new RankRule(scale, true);
    Polynomials series = new Polynomials(Basis.values(data.smooth()), scale);
    Projection constant = data.span(Column.numbered("constant", Vectors.filled(scale.length, 1)));
    return Stream.iterate(
            constant,
            basis -> {
              double[][] terms = Vectors.map(series.nextDegree(), t -> Vectors.times(t, scale));
              return JoinedProjection.of(basis, terms, rule);
            })
        .skip(1)
        .map(basis -> new PartialLinear(data, basis, rule))
        .iterator();
  }

  /** The smallest size with the least error. */
  int best() {
    int best = 0;
    for (int k = 1; k < sizes.length; k++) {
      best = errors[k] < (1 - TIE) * errors[best] ? k : best;
    }
    return sizes[best];
  }

  private static double error(PartialLinear fit, int[] rows) {
    double[] leverages = fit.leverages();
    double sum = 0;
    for (int i : rows) {
      double left =
          leverages[i] < PartialLinear.LEVERAGE_ONE
              ? fit.residuals()[i] / (1 - leverages[i])
              : Double.POSITIVE_INFINITY;
      sum += left * left;
    }
    return sum / rows.length;
  }
}
