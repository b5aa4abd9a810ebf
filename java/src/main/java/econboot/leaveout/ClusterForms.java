package econboot.leaveout;

import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.resample.SignTables;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/**
 * {@link WeightedForms} from one term for each cluster. With c the coordinates of V in the
 * controls' basis Q, the own part (Mw V)'T (Mw V) is V'T V + c'd + d'c, where d = Q'T Q c / 2 - Q'T
 * V. Like c, d is linear in the signs.
 *
 * <p>Clustered leave-out tests gain 4.6 times.
 */
final class ClusterForms implements WeightedForms {
  /** An entry of T costs a pass over the reduced rows about as much as so many terms cost here. */
  private static final int TERMS_PER_ENTRY = 8;

  private final int clusters;
  private final int count;
  private final int controlWidth;
  private final int width;

  /** For each vector the terms of c, of d and of its coordinates in all instruments. */
  private final SignTables linear;

  /** The lower triangle of V'T V, which no sign changes. */
  private final double[] quadratic;

  ClusterForms(OwnBlocks own, BlockDiagonal correction, double[][] vectors) {
    Projection controls = own.controls();
    clusters = correction.blocks();
    count = vectors.length;
    controlWidth = controls.width();
    width = width(own);
    UnaryOperator<double[]> sandwich =
        unit -> controls.coordinates(correction.times(controls.expand(unit)));
    Matrix inner = Matrix.identity(controlWidth);
    Workers.forEach(controlWidth, k -> inner.rows()[k] = sandwich.apply(inner.row(k)));
    List<double[]> terms = new ArrayList<>();
    quadratic = new double[count * (count + 1) / 2];
    for (int a = 0; a < count; a++) {
      double[] image = correction.times(vectors[a]);
      Matrix c = controls.scores(vectors[a]).sumsBy(own.unitOf(), clusters);
      Matrix d =
          inner.times(c).scaled(0.5).minus(controls.scores(image).sumsBy(own.unitOf(), clusters));
      Matrix all = own.instruments().scores(vectors[a]).sumsBy(own.unitOf(), clusters);
      Stream.of(c, d, all).forEach(part -> terms.addAll(Arrays.asList(part.rows())));
      for (int b = 0; b <= a; b++) {
        quadratic[a * (a + 1) / 2 + b] = Vectors.dot(image, vectors[b]);
      }
    }
    linear = new SignTables(terms.toArray(double[][]::new), clusters);
  }

  /** Whether the clusters are large enough beside the columns. */
  static boolean pays(OwnBlocks own, BlockDiagonal correction) {
    return correction.blocks() < own.unitOf().length
        && (long) width(own) * correction.blocks()
            <= (long) TERMS_PER_ENTRY * correction.values().length;
  }

  @Override
  public int[] unitOf() {
    return Vectors.indices(clusters);
  }

  @Override
  public long doublesPerLane() {
    return linear.doublesPerLane();
  }

  @Override
  public IntFunction<Forms> compute(Lanes.Source signs, int lanes) {
    double[][] sums = linear.sums(signs, lanes);
    double[][] ownParts = Lanes.allocate(quadratic.length, lanes);
    double[][][] c = part(sums, 0, controlWidth);
    double[][][] d = part(sums, controlWidth, 2 * controlWidth);
    int at = 0;
    for (int a = 0; a < count; a++) {
      for (int b = 0; b <= a; b++, at++) {
        Arrays.fill(ownParts[at], quadratic[at]);
        Lanes.addDots(ownParts[at], c[a], d[b], lanes);
        Lanes.addDots(ownParts[at], d[a], c[b], lanes);
      }
    }
    LaneGram lesser = LaneGram.of(c, lanes);
    LaneGram greater = LaneGram.of(part(sums, 2 * controlWidth, width), lanes);
    return lane ->
        Forms.of(lesser.lane(lane), greater.lane(lane), LaneGram.unpack(ownParts, count, lane));
  }

  private static int width(OwnBlocks own) {
    return 2 * own.controls().width() + own.instruments().width();
  }

  private double[][][] part(double[][] sums, int from, int to) {
    double[][][] out = new double[count][][];
    Arrays.setAll(out, a -> Arrays.copyOfRange(sums, a * width + from, a * width + to));
    return out;
  }
}
