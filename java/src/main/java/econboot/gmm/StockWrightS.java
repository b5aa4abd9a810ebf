package econboot.gmm;

import econboot.gmm.moments.Frame;
import econboot.gmm.moments.MomentFunction;
import econboot.gmm.search.Box;
import econboot.inference.Angles;
import econboot.inference.ConfidenceSet;
import econboot.inference.Inversion;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.Verdict;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.DoubleFunction;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;

/**
 * The S of Stock and Wright (2000): T gbar' V^-1 gbar, with the mean and its variance both taken at
 * the null. It is chi-squared with H degrees whatever the Jacobian.
 */
final class StockWrightS {
  private static final int ANGLES = 256;

  /** A second survey is so many times wider, for distant valleys. */
  private static final double WIDE = 32;

  /** So many natural units from the centre, S stands for its limit. */
  private static final double FAR = 1e7;

  private StockWrightS() {}

  /** The test, given the columns of the moments at the null. */
  static TestResult test(double[][] moments, Weighting weighting) {
    GmmSizes.checkWeight(weighting.dependence(), moments.length);
    double[] white = weighting.whitener(moments, "`theta0`").times(Weighting.mean(moments));
    double statistic = moments[0].length * Vectors.dot(white, white);
    return new TestResult().add("S", "chisq", statistic, References.chiSquared(moments.length));
  }

  /** The test of a user's one parameter, searched from its estimate or, failing that, the null. */
  static Inversion inversion(
      MomentFunction function, double[] theta0, Box bounds, Weighting weighting) {
    Optional<UserGmm> fit = estimate(function, theta0, bounds, weighting);
    Frame frame = fit.map(UserGmm::frame).orElseGet(() -> new Frame(function, theta0, bounds));
    // Linear moments need no further question to R, however far out.
    Function<double[], double[][]> moments =
        fit.isPresent() && fit.get().degree() == 1
            ? fit.get().model()::at
            : point -> function.at(List.of(frame.theta(point))).get(0);
    Inversion inUnits =
        inversion(moments, weighting).affine(frame.theta(new double[1])[0], frame.scale(0));
    return new Inversion(
        theta ->
            theta == bounds.clip(0, theta)
                ? inUnits.at().apply(theta)
                : new Verdict(Double.POSITIVE_INFINITY, References.chiSquared(1)),
        alpha -> within(inUnits.set().apply(alpha), bounds));
  }

  /**
   * The test of one parameter whose natural scale is one. Turning points anchor the search, so that
   * narrow pieces and gaps are found: those of S, and those under a fixed weight, whose valleys are
   * wider.
   */
  static Inversion inversion(Function<double[], double[][]> moments, Weighting weighting) {
    DoubleFunction<double[][]> at = u -> moments.apply(new double[] {u});
    Matrix whitener = weighting.whitener(at.apply(0), "the estimate");
    DoubleUnaryOperator updated =
        filledIn(u -> Vectors.norm(weighting.standardisedMean(at.apply(u))));
    DoubleUnaryOperator fixed =
        filledIn(u -> Vectors.norm(whitener.times(Weighting.mean(at.apply(u)))));
    double[] anchors =
        Stream.of(updated, fixed)
            .flatMapToDouble(f -> DoubleStream.concat(turns(f, 1), turns(f, WIDE)))
            .toArray();
    Reference reference = References.chiSquared(whitener.height());
    int rows = weighting.dependence().unitOf().length;
    return Inversion.bySearch(
        u -> new Verdict(rows * Math.pow(updated.applyAsDouble(u), 2), reference), 0, 0.5, anchors);
  }

  /** Where a function is not finite, as after an overflow, the nearest finite value of a survey. */
  private static DoubleUnaryOperator filledIn(DoubleUnaryOperator function) {
    Map<Double, Double> surveyed = new TreeMap<>();
    for (int k = 0; k < ANGLES; k++) {
      double u = atAngle(k * Math.PI / ANGLES, 1);
      surveyed.put(u, function.applyAsDouble(u));
    }
    surveyed.values().removeIf(value -> !Double.isFinite(value));
    return u -> {
      double value = surveyed.containsKey(u) ? surveyed.get(u) : function.applyAsDouble(u);
      return Double.isFinite(value) ? value : nearest(surveyed, u);
    };
  }

  private static DoubleStream turns(DoubleUnaryOperator function, double scale) {
    DoubleUnaryOperator at = angle -> atAngle(angle, scale);
    return Arrays.stream(Angles.turningPoints(at.andThen(function), ANGLES)).map(at);
  }

  /** The two-step fit, if there is one. */
  static Optional<UserGmm> estimate(
      MomentFunction function, double[] theta0, Box bounds, Weighting weighting) {
    try {
      return Optional.of(UserGmm.fit(function, theta0, bounds, weighting));
    } catch (Refusal refusal) {

      // S needs no estimate, and is wanted most where there is none.
      return Optional.empty();
    }
  }

  private static double atAngle(double angle, double scale) {
    return Math.max(-FAR, Math.min(FAR, scale * Math.tan(angle)));
  }

  private static double nearest(Map<Double, Double> surveyed, double u) {
    return surveyed.entrySet().stream()
        .min(Comparator.comparingDouble(entry -> Math.abs(entry.getKey() - u)))
        .orElseThrow()
        .getValue();
  }

  private static ConfidenceSet within(ConfidenceSet set, Box bounds) {
    return new ConfidenceSet(
        set.pieces().stream()
            .map(
                piece ->
                    new ConfidenceSet.Piece(
                        bounds.clip(0, piece.lower()), bounds.clip(0, piece.upper())))
            .filter(piece -> piece.lower() < piece.upper())
            .toList());
  }
}
