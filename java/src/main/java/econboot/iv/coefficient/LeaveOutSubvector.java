package econboot.iv.coefficient;

import econboot.inference.Angles;
import econboot.inference.Inversion;
import econboot.inference.Prepared;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.Verdict;
import econboot.iv.fit.Estimator;
import econboot.iv.fit.LeaveOutMoment;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Restriction;
import econboot.iv.model.RobustMoments;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projections;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.function.DoubleFunction;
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

  /** So many natural units away, S stands for its limit; further out, rounding would swamp it. */
  private static final double FAR = 1e5;

  private static final int MOST_STEPS = 200;
  private static final double SETTLED = 1e-10;
  private static final double NOISE = 1e-24;

  private final ScoreBlocks blocks;
  private final Restriction restriction;
  private final double[][] free;

  private LeaveOutSubvector(Curve curve) {
    blocks = new ScoreBlocks(curve.sums, curve.variance, curve.unit);
    restriction = Restriction.of(curve.gradient, curve.ols);
    free = restriction.freeColumns();
  }

  /** Tests one restriction, in a model without rows of leverage one. */
  public static TestResult test(IvModel model, Hypothesis hypothesis) {
    LeaveOutMoment moment = LeaveOutMoment.of(model, Estimator.LEAVE_OUT);
    IvChecks.moreClustersThan(
        model, model.endogenousCount(), "endogenous regressors", "The leave-out t-test");
    ScoreBlocks blocks = ScoreBlocks.of(model, moment);
    Restriction restriction = Restriction.of(model, hypothesis);
    double estimate = restriction.valueAt(moment.slope().solve(moment.offset()));
    double scale = blocks.unit() * Vectors.norm(restriction.gradient()) / Math.sqrt(model.rows());
    Curve curve =
        new Curve(
            blocks.sums(),
            blocks.variance(),
            blocks.unit(),
            restriction.gradient(),
            restriction.ols(),
            estimate,
            scale);
    TestResult result =
        new TestResult()
            .add("S", "chisq", new LeaveOutSubvector(curve).least(hypothesis.value()), LAW)
            .preparedAs(new Sums(curve));
    return Double.isFinite(estimate) ? result.withEstimate(estimate) : result;
  }

  /**
   * The {@link ScoreBlocks} and the {@link Restriction}; then where a search starts, and its step.
   */
  public record Curve(
      Matrix sums,
      Matrix variance,
      double unit,
      double[] gradient,
      double ols,
      double estimate,
      double scale) {}

  /** The test at every null value. */
  public record Sums(Curve curve) implements Prepared {
    @Override
    public Inversion under(String reference) {
      LeaveOutSubvector test = new LeaveOutSubvector(curve);
      double natural = curve.unit * Vectors.norm(curve.gradient);
      DoubleUnaryOperator value = angle -> curve.ols + natural * StrictMath.tan(angle);
      DoubleFunction<Verdict> at =
          beta0 -> {
            double least = test.least(beta0);
            return new Verdict(Double.isFinite(least) ? least : Double.NaN, LAW);
          };
      double centre = Double.isFinite(curve.estimate) ? curve.estimate : curve.ols;
      return new Inversion(
          at,
          alpha -> {
            double[] turns =
                Arrays.stream(Angles.turningPoints(value.andThen(test::least), 2 * ANGLES))
                    .map(value)
                    .toArray();
            return Inversion.bySearch(at, centre, 2 * curve.scale, turns).set().apply(alpha);
          });
    }
  }

  /**
   * Each step searches a whole great circle. With one other regressor the first is the only one.
   */
  private double least(double beta0) {
    Workers.checkpoint();
    double[] shift = restriction.at(beta0);
    double nearer = Math.min(1, FAR * blocks.unit() / Vectors.norm(shift));
    double[][] span = Vectors.prepend(blocks.direction(Vectors.scaled(shift, nearer)), free);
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
