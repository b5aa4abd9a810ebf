package econboot.gmm;

import econboot.gmm.moments.Frame;
import econboot.gmm.moments.GaussNewton;
import econboot.gmm.moments.MomentChecks;
import econboot.gmm.moments.MomentModel;
import econboot.gmm.moments.SmoothMoments;
import econboot.gmm.search.Box;
import econboot.gmm.search.Minimum;
import econboot.inference.References;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A fit by descent from the start alone, at a tenth of the cost of the global search. It stands
 * only if nothing hints at a lower minimum: J does not reject, the Jacobian is sound, and the
 * moments do not come back towards zero farther out. A lower one would then be a second value of
 * the parameters that fits the data, in a model that is not identified.
 */
final class NearbyFit {
  private static final double LEVEL = 0.05;
  private static final int MAX_FRAMES = 3;

  /** The rays run from so many standard errors to where the global search has its last probes. */
  private static final double NEAREST = 6;

  private static final double FARTHEST = 8;
  private static final double STRIDE = 3;

  private NearbyFit() {}

  /** The fit from a frame's centre, if it stands. A range between two bounds is always searched. */
  static Optional<GmmFit> of(Frame start, Weighting weighting, GmmEstimator estimator) {
    Box box = start.box();
    if (IntStream.range(0, box.size())
        .anyMatch(j -> Double.isFinite(box.lower()[j]) && Double.isFinite(box.upper()[j]))) {
      return Optional.empty();
    }
    try {
      return firstStep(start, weighting)
          .flatMap(descent -> secondStep(descent, weighting))
          .flatMap(user -> checked(user, estimator));
    } catch (Refusal refusal) {
      // The fault may be this minimum's alone; if not, the global search meets it again.
      return Optional.empty();
    }
  }

  /** The descent whose centre is the first estimate. */
  private static Optional<GaussNewton> firstStep(Frame start, Weighting weighting) {
    Optional<GaussNewton> found = GaussNewton.in(start);
    for (int frames = 0; frames <= MAX_FRAMES && found.isPresent(); frames++) {
      GaussNewton descent = found.get();
      Matrix whitener = weighting.firstWhitener(new SmoothMoments(descent.frame(), List.of()));
      if (descent.restsAtCentre(whitener)) {
        return found;
      }
      found =
          descent
              .minimise(whitener)
              .map(end -> descent.frame().movedTo(end.point()))
              .flatMap(GaussNewton::in);
    }
    return Optional.empty();
  }

  private static Optional<UserGmm> secondStep(GaussNewton descent, Weighting weighting) {
    Frame frame = descent.frame();
    MomentModel model = new SmoothMoments(frame, List.of());
    double[] centre = new double[frame.box().size()];
    double[] first = weighting.firstWhitener(model).times(Weighting.mean(model.at(centre)));
    int degrees = model.conditions() - centre.length;
    double highest = degrees == 0 ? 1e-8 : References.chiSquared(degrees).critical(LEVEL);
    return descent
        .minimise(weighting.whitener(model.at(centre), "the first estimate"))
        .filter(second -> model.rows() * second.value() <= highest)
        .map(second -> new TwoStep(new Minimum(centre, Vectors.dot(first, first)), second))
        .map(steps -> new UserGmm(frame, model, weighting, steps));
  }

  private static Optional<GmmFit> checked(UserGmm user, GmmEstimator estimator) {
    MomentChecks.checkGradient(user.frame());
    return Optional.of(GmmFit.of(user, estimator))
        .filter(fit -> fit.identification().isSound() && !comesBack(user, fit));
  }

  /** Looks along both directions of each principal axis, at the first weight and at equal sizes. */
  private static boolean comesBack(UserGmm user, GmmFit fit) {
    MomentModel model = user.model();
    double[] point = user.frame().point(fit.estimate());
    Eigen axes = Eigen.of(user.frame().varianceOfPoint(fit.variance()));
    Matrix standardised = Matrix.identity(model.conditions());
    double[] sizes = model.sizes();
    for (int h = 0; h < sizes.length; h++) {
      standardised.set(h, h, 1 / sizes[h]);
    }
    List<double[]> points = new ArrayList<>();
    List<Integer> followers = new ArrayList<>();
    for (int k = 0; k < point.length; k++) {
      double nearest = NEAREST * Math.sqrt(Math.max(axes.values()[k], 1e-12));
      for (int sign = -1; sign <= 1; sign += 2) {
        for (double length = Math.max(FARTHEST, STRIDE * nearest);
            length >= nearest;
            length /= STRIDE) {
          points.add(model.box().clip(Vectors.plus(point, sign * length, axes.vectors().row(k))));
          if (length / STRIDE >= nearest) {
            followers.add(points.size());
          }
        }
      }
    }
    List<double[]> means = model.means(points);
    for (Matrix whitener : List.of(user.weighting().firstWhitener(model), standardised)) {
      for (int inner : followers) {
        if (dips(whitener.times(means.get(inner)), whitener.times(means.get(inner - 1)))) {
          return true;
        }
      }
    }
    return false;
  }

  /** Whether the line from one vector to another halves the length on its way. */
  private static boolean dips(double[] from, double[] to) {
    double[] way = Vectors.minus(to, from);
    double share = Math.max(0, Math.min(1, -Vectors.dot(from, way) / Vectors.dot(way, way)));
    return Vectors.norm(Vectors.plus(from, share, way)) < Vectors.norm(from) / 2;
  }
}
