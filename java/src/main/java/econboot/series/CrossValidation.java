package econboot.series;

import econboot.data.Column;
import econboot.linalg.Vectors;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import java.util.Arrays;
import java.util.Iterator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The choice of a basis's size by leave-one-out cross-validation. It is the largest of several:
 * that for the whole regression; the same without scoring the extreme rows, one of which can supply
 * all the error of a skewed variable; and that for each regressor on the basis, since a part of the
 * curve that is faint in y still confounds the estimate if it is strong in x.
 *
 * @param sizes those that were tried
 * @param errors for each of those choices, the weighted mean squared error of each size; infinite
 *     if it cannot predict some row
 */
record CrossValidation(int[] sizes, double[][] errors) {
  /** The share of the rows at either end of each smooth variable that is not scored. */
  private static final double TRIMMED = 0.025;

  /** A mean squared error below this share of a regressor's mean square is rounding. */
  private static final double ROUNDING = 1e-22;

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
    int[] inner = inner(data, rows);
    double[][] regressors = Projections.scaled(data.linear(), data.scale());
    double[][] errors = new double[2 + regressors.length][sizes.length];
    for (int k = 0; k < sizes.length; k++) {
      PartialLinear fit = k == 0 ? smallest : fits.next();
      double[] whole = fit.leverages();
      errors[0][k] = error(fit.residuals(), whole, rows);
      errors[1][k] = error(fit.residuals(), whole, inner);
      double[] inBasis = fit.basis().leverages();
      for (int c = 0; c < regressors.length; c++) {
        double floor = ROUNDING * Vectors.dot(regressors[c], regressors[c]) / data.rows();
        errors[2 + c][k] =
            Math.max(floor, error(fit.basis().residuals(regressors[c]), inBasis, inner));
      }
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

  /** The size. */
  int best() {
    return best(errors[decisive()]);
  }

  /**
   * The first choice that asks for that size: 0 and 1 are the response's, and the regressors'
   * follow.
   */
  int decisive() {
    int decisive = 0;
    for (int c = 1; c < errors.length; c++) {
      decisive = best(errors[c]) > best(errors[decisive]) ? c : decisive;
    }
    return decisive;
  }

  /** The smallest size with the least error. */
  private int best(double[] own) {
    int best = 0;
    for (int k = 1; k < sizes.length; k++) {
      best = own[k] < (1 - TIE) * own[best] ? k : best;
    }
    return sizes[best];
  }

  /** Rows that tie with the last one kept stay too, so that their order plays no part. */
  private static int[] inner(SeriesData data, int[] rows) {
    int ends = Math.min((int) Math.ceil(TRIMMED * data.rows()), (data.rows() - 1) / 2);
    int[] kept = rows;
    for (double[] values : Basis.values(data.smooth())) {
      double[] sorted = values.clone();
      Arrays.sort(sorted);
      kept =
          Arrays.stream(kept)
              .filter(
                  i -> values[i] >= sorted[ends] && values[i] <= sorted[sorted.length - 1 - ends])
              .toArray();
    }
    return kept.length == 0 ? rows : kept;
  }

  private static double error(double[] residuals, double[] leverages, int[] rows) {
    double sum = 0;
    for (int i : rows) {
      double left =
          leverages[i] < PartialLinear.LEVERAGE_ONE
              ? residuals[i] / (1 - leverages[i])
              : Double.POSITIVE_INFINITY;
      sum += left * left;
    }
    return sum / rows.length;
  }
}
