package econboot.gmm;

import econboot.gmm.moments.MomentModel;
import econboot.gmm.moments.Samples;
import econboot.gmm.search.Minimum;
import econboot.linalg.Cholesky;
import econboot.linalg.Matrix;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Two-step GMM: the first weight of a {@link Weighting}, then the inverse of the uncentred variance
 * of the moments at the first estimate.
 */
record TwoStep(Minimum first, Minimum second) {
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
  static TwoStep fit(MomentModel model, Weighting weighting) {
    return fit(model, model.sample(), weighting);
  }

  /** The same with a given search of the original sample. */
  static TwoStep fit(MomentModel model, Samples sample, Weighting weighting) {
    Minimum first = minimise(sample, weighting.firstWhitener(model));
    Matrix whitener = weighting.whitener(model.at(first.point()), "the first estimate");
    return new TwoStep(first, minimise(sample, whitener));
  }

  private static Minimum minimise(Samples sample, Matrix whitener) {
    return Weighting.found(sample.minimise(List.of(Optional.of(whitener))).get(0));
  }
}
