package econboot.gmm;

import econboot.gmm.moments.MomentModel;
import econboot.gmm.moments.Samples;
import econboot.gmm.search.Minimum;
import econboot.linalg.Cholesky;
import econboot.linalg.Matrix;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Two-step GMM: the identity weight, then the inverse of the uncentred mean outer product of the
 * moments at the first estimate.
 */
record TwoStep(Minimum first, Minimum second) {
  /** Its square is the relative change in the first estimate that a wider gap could make. */
  private static final double WIDEST_GAP = 1e5;

  /**
   * The identity, for moments of these sizes. Where one exceeds the next by so much that rounding
   * would hide the smaller, the gap is narrowed; the larger moment keeps its precedence.
   */
  static Matrix firstWhitener(double[] sizes) {
    double[] sorted = sizes.clone();
    Arrays.sort(sorted);
    Matrix whitener = Matrix.identity(sizes.length);
    for (int k = 1; k < sorted.length; k++) {
      double factor = WIDEST_GAP * sorted[k - 1] / sorted[k];
      for (int h = 0; h < sizes.length && factor > 0 && factor < 1; h++) {
        whitener.row(h)[h] *= sizes[h] < sorted[k] ? 1 : factor;
      }
    }
    return whitener;
  }

  /** Fits each of the samples. */
  static List<TwoStep> fit(Samples samples, Matrix firstWhitener) {
    List<Minimum> first =
        samples.minimise(Collections.nCopies(samples.count(), Optional.of(firstWhitener)));
    List<Optional<Matrix>> whiteners =
        samples.outerProducts(first).stream()
            .map(outer -> outer.map(Cholesky::of).filter(Cholesky::isFullRank))
            .map(factor -> factor.map(Cholesky::whitener))
            .toList();
    List<Minimum> second = samples.minimise(whiteners);
    return IntStream.range(0, samples.count())
        .mapToObj(s -> new TwoStep(first.get(s), second.get(s)))
        .toList();
  }

  /** Fits the original sample, or says why that is impossible. */
  static TwoStep fit(MomentModel model) {
    Samples sample = model.sample();
    TwoStep fit = fit(sample, firstWhitener(model.sizes())).get(0);
    if (fit.second.found()) {
      return fit;
    }
    Optional<Matrix> outer = sample.outerProducts(List.of(fit.first)).get(0);
    int rank = outer.map(matrix -> Cholesky.of(matrix).rank()).orElse(model.conditions());
    if (rank < model.conditions()) {
      throw new Refusal(
          "The weight matrix is singular.",
          "At the first estimate the " + model.conditions() + " moments have rank " + rank + ".",
          "Remove moments or instruments that are zero or are combinations of the others.");
    }
    throw new Refusal(
        "The GMM criterion has no minimum that the search could find.",
        "It overflows, or keeps falling as the parameters grow.",
        "Rescale the data, or bound the parameters.");
  }
}
