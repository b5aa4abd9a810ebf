package econboot.iv.coefficient;

import econboot.inference.Angles;
import econboot.inference.ConfidenceSet;
import econboot.inference.Inversion;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.TestResult.Kind;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.LeaveOutMoment;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Restriction;
import econboot.iv.model.RobustMoments;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projections;
import econboot.edge.Values;
import econboot.run.Workers;
import java.util.function.DoubleUnaryOperator;

/**
 * The {@link LeaveOutT} of one coefficient among several. There is a moment for each endogenous
 * regressor; S is their squared length in the inverse of their variance, and the test takes its
 * least value over the other coefficients. With one regressor S would be t squared.
 *
 * <p>u is a direction in the columns of {@link ScoreBlocks}, so infinite coefficients are no edge.
 */
public final class LeaveOutSubvector {
  private static final Reference LAW = References.chiSquared(1);
  private static final int ANGLES = 24;
  private static final int GRID_POINTS = 64;
  private static final int MOST_STEPS = 200;
  private static final double SETTLED = 1e-10;
  private static final double NOISE = 1e-24;

  private final ScoreBlocks blocks;
  private final Restriction restriction;
  private final double[][] free;
  private final double estimate;
  private final double scale;

  private LeaveOutSubvector(
      ScoreBlocks blocks, Restriction restriction, double estimate, double scale) {
    this.blocks = blocks;
    this.restriction = restriction;
    this.estimate = estimate;
    this.scale = scale;
    free = Vectors.map(restriction.free(), shift -> Vectors.concat(new double[1], shift));
  }

  /** For the endogenous regressor at this position, in a model without rows of leverage one. */
  public static LeaveOutSubvector of(IvModel model, int position) {
    LeaveOutMoment moment = LeaveOutMoment.of(model, Estimator.LEAVE_OUT);
    IvChecks.moreClustersThan(
        model, model.endogenousCount(), "endogenous regressors", "The leave-out t-test");
    ScoreBlocks blocks = ScoreBlocks.of(model, moment);
    Restriction restriction = Restriction.of(model, position);
    return new LeaveOutSubvector(
        blocks,
        restriction,
        model.coefficients(moment.slope().solve(moment.offset()))[position],
        blocks.unit() * Vectors.norm(restriction.gradient()) / Math.sqrt(model.rows()));
  }

  /** From the detail "curve" of its result. */
  public static LeaveOutSubvector read(Values curve) {
    double[] gradient = curve.numbers("gradient");
    double[][] variance = curve.columns("variance");
    return new LeaveOutSubvector(
        new ScoreBlocks(
            new Matrix(curve.columns("sums"), gradient.length),
            new Matrix(variance, variance.length),
            curve.number("unit")),
        Restriction.of(gradient, curve.number("ols")),
        curve.number("estimate"),
        curve.number("scale"));
  }

  /** Tests that its coefficient is beta0. */
  public TestResult test(double beta0) {
    TestResult result = new TestResult().add("S", "chisq", least(beta0), LAW);
    if (Double.isFinite(estimate)) {
      result.details().put("estimate", estimate);
    }
    result
        .details()
        .group("curve")
        .putColumns("sums", blocks.sums().rows())
        .putColumns("variance", blocks.variance().rows())
        .put("unit", blocks.unit())
        .put("gradient", restriction.gradient())
        .put("ols", restriction.ols())
        .put("estimate", estimate)
        .put("scale", scale);
    return result.invertedBy(Kind.ASYMPTOTIC, this::inversion);
  }

  /** The test at every null value. */
  public Inversion inversion() {
    DoubleUnaryOperator pValue =
        beta0 -> {
          double value = least(beta0);
          return Double.isFinite(value) ? LAW.pValue(value) : 1;
        };
    double centre = Double.isFinite(estimate) ? estimate : restriction.ols();
    return new Inversion(
        pValue, alpha -> ConfidenceSet.search(GRID_POINTS, pValue, alpha, centre, 2 * scale));
  }

  /**
   * Each step searches a whole great circle. With one other regressor the first is the only one.
   */
  private double least(double beta0) {
    Workers.checkpoint();
    double[][] span = Vectors.prepend(blocks.direction(restriction.at(beta0)), free);
    Point best = new Point(span[0], Double.POSITIVE_INFINITY);
    for (double[] other : free) {
      best = onCircle(best, other);
    }
    for (int step = 0; free.length > 1 && step < MOST_STEPS; step++) {
      Point next = onCircle(best, gaussNewton(best.direction, span));
      if (!(next.value < best.value * (1 - SETTLED))) {
        break;
      }
      best = next;
    }
    return best.value;
  }

  /** The lowest of a point and the circle through it and an orthogonal direction. */
  private Point onCircle(Point from, double[] towards) {
    double[] first = blocks.sums().transposeTimes(from.direction);
    double[] second = blocks.sums().transposeTimes(towards);
    Matrix own = blocks.covariance(from.direction, from.direction);
    Matrix other = blocks.covariance(towards, towards);
    Matrix cross = blocks.covariance(from.direction, towards);
    Matrix both = cross.plus(cross.transpose());
    DoubleUnaryOperator statistic =
        angle -> {
          double cos = StrictMath.cos(angle);
          double sin = StrictMath.sin(angle);
          Matrix variance = own.scaled(cos * cos).plus(cos * sin, both).plus(sin * sin, other);
          return RobustMoments.factorise(variance, NOISE).inverseForm(mix(first, second, angle));
        };
    Point best = from;
    for (double angle : Vectors.concat(new double[1], Angles.minima(statistic, ANGLES))) {
      double value = statistic.applyAsDouble(angle);
      if (value < best.value) {
        best = new Point(mix(from.direction, towards, angle), value);
      }
    }
    return best;
  }

  /** Where S falls within a span, by the regression of the moments on their purged slopes. */
  private double[] gaussNewton(double[] direction, double[][] span) {
    Matrix all = new Matrix(span, direction.length);
    double[][] others =
        Vectors.map(
            Projections.complement(new double[][] {all.times(direction)}, span.length),
            all::transposeTimes);
    double[] step =
        new Matrix(others, direction.length)
            .transposeTimes(new RobustParts(blocks, direction, others).step());
    return Vectors.scaled(step, 1 / Vectors.norm(step));
  }

  private static double[] mix(double[] first, double[] second, double angle) {
    return Vectors.plus(
        Vectors.scaled(first, StrictMath.cos(angle)), StrictMath.sin(angle), second);
  }

  private record Point(double[] direction, double value) {}
}
