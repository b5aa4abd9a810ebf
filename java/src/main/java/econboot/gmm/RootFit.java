package econboot.gmm;

import econboot.gmm.moments.Frame;
import econboot.gmm.moments.GaussNewton;
import econboot.gmm.moments.MomentChecks;
import econboot.gmm.moments.MomentModel;
import econboot.gmm.moments.SmoothMoments;
import econboot.gmm.search.Minimum;
import econboot.gmm.search.Tangent;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The fit of as many moments as parameters whose variance is singular at their root, as with a
 * dummy for one row or cluster. Such a fit needs no weight. It keeps the scales of the start, since
 * at the root a moment may have no size.
 */
final class RootFit {
  /** A moment that falls below this share of its size at the start has vanished. */
  private static final double VANISHED = 1e-10;

  private RootFit() {}

  /** The fit, if the moments are of that kind and some of them do not vanish. */
  static Optional<GmmFit> of(Frame start, Weighting weighting) {
    if (start.atCentre().length != start.box().size()) {
      return Optional.empty();
    }
    return GaussNewton.in(start).flatMap(descent -> from(descent, weighting));
  }

  private static Optional<GmmFit> from(GaussNewton descent, Weighting weighting) {
    MomentModel model = new SmoothMoments(descent.frame(), List.of());
    Matrix whitener = Matrix.identity(model.conditions());
    double[] sizes = model.sizes();
    for (int h = 0; h < sizes.length; h++) {
      whitener.set(h, h, 1 / sizes[h]);
    }
    return descent
        .minimise(whitener)
        .map(root -> new Minimum(polished(model, root.point(), whitener), 0))
        .filter(root -> isSingular(model.at(root.point()), sizes, weighting))
        .map(
            root -> {
              MomentChecks.checkGradient(descent.frame());
              return GmmFit.at(
                  new UserGmm(descent.frame(), model, weighting, new TwoStep(root, root)),
                  new GmmEstimator.LastStep(root, whitener));
            })
        .filter(fit -> fit.variance().isFinite());
  }

  /** A last step of Newton's leaves rounding alone. */
  private static double[] polished(MomentModel model, double[] point, Matrix whitener) {
    Tangent tangent = model.tangent(point);
    double[] step = tangent.solver(whitener, 0).times(tangent.value());
    return Double.isFinite(Vectors.norm(step)) ? Vectors.minus(tangent.point(), step) : point;
  }

  private static boolean isSingular(double[][] moments, double[] sizes, Weighting weighting) {
    double[][] left =
        IntStream.range(0, sizes.length)
            .filter(
                h -> Vectors.norm(moments[h]) > VANISHED * sizes[h] * Math.sqrt(moments[h].length))
            .mapToObj(h -> moments[h])
            .toArray(double[][]::new);
    return left.length > 0 && weighting.rank(left) < moments.length;
  }
}
