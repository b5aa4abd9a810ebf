package econboot.gmm.moments;

import econboot.gmm.search.Box;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.RankRule;
import econboot.run.Heap;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * Axes for parameters that move the moments almost alike, as a year's coefficient and the constant
 * do. Each axis moves one parameter, and undoes as much of its effect as the earlier unbounded ones
 * can. A bounded parameter so moves along its own axis alone, and the bounds stay a box.
 */
public final class Shear {
  /** Axes that each have this share of their effect to themselves are left as they are. */
  private static final double DISTINCT = 0.02;

  private static final double GLANCE = 1e-7;
  private static final double STEP = 1e-5;

  private Shear() {}

  /** The frame with such axes, if it needs them and its parameters are not truly collinear. */
  public static Frame ifNeeded(Frame guessed) {
    int size = guessed.box().size();
    if (size == 1) {
      return guessed;
    }
    Heap.require((size + 8.0) * guessed.rows() * guessed.conditions(), "the derivatives");
    return looksDistinct(guessed)
        ? guessed
        : GaussNewton.in(guessed).flatMap(descent -> sheared(descent.frame())).orElse(guessed);
  }

  /** One value of the moments for each parameter settles the usual case. */
  private static boolean looksDistinct(Frame frame) {
    double[][] effects = new double[frame.box().size()][];
    double[] origin = MomentChecks.stacked(frame, frame.atCentre());
    frame
        .lenient()
        .forEach(
            List.of(Matrix.identity(effects.length).scaled(GLANCE).rows()),
            (columns, j) ->
                effects[j] = Vectors.minus(MomentChecks.stacked(frame, columns), origin));
    Matrix gram = Dots.between(effects, effects);
    return Cholesky.inPlace(gram, Vectors.scaled(gram.diagonal(), DISTINCT * DISTINCT))
        .isFullRank();
  }

  private static Optional<Frame> sheared(Frame frame) {
    Box box = frame.box();
    int size = box.size();
    IntPredicate isFree =
        j -> Double.isInfinite(box.lower()[j]) && Double.isInfinite(box.upper()[j]);
    int[] order =
        IntStream.concat(
                IntStream.range(0, size).filter(isFree),
                IntStream.range(0, size).filter(isFree.negate()))
            .toArray();
    double[][] effects =
        Arrays.stream(order)
            .mapToObj(j -> MomentChecks.difference(frame, new double[size], j, STEP))
            .toArray(double[][]::new);
    double[][] axes = Matrix.identity(size).rows();
    double least = 1;
    for (int k = 0; k < size; k++) {
      double whole = Vectors.norm(effects[k]);
      for (int t = 0; t < k && isFree.test(order[t]); t++) {
        double share = Vectors.dot(effects[t], effects[k]) / Vectors.dot(effects[t], effects[t]);
        effects[k] = Vectors.plus(effects[k], -share, effects[t]);
        axes[order[k]] = Vectors.plus(axes[order[k]], -share, axes[order[t]]);
      }
      double left = Vectors.norm(effects[k]) / whole;
      least = Math.min(least, left);
      effects[k] = Vectors.scaled(effects[k], 1 / left);
      axes[order[k]] = Vectors.scaled(axes[order[k]], 1 / left);
    }
    return least > RankRule.TOLERANCE && least < DISTINCT
        ? Optional.of(frame.along(axes))
        : Optional.empty();
  }
}
