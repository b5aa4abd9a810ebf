package econboot.iv.strength;

import econboot.inference.Angles;
import econboot.inference.References;
import econboot.iv.model.IvModel;
import econboot.iv.model.RobustMoments;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;

/**
 * The 5% critical values of the effective F (Montiel Olea and Pflueger 2013). Above one, the bias
 * of the estimator is below a share tau of a worst case. B is the largest such share for a unit of
 * weakness, over every coefficient; the simplified values take it to be one.
 */
final class EffectiveCritical {

  /** Stata writes 1 / 0.3 as 3.33, and its published tables follow. */
  private static final double[] INVERSE_TAUS = {20, 10, 5, 3.33};

  /** Each of some hundred values of a search for B takes an eigendecomposition. */
  private static final int MOST_SEARCHED = 50;

  /** How many {@link #values} there are. */
  static final int COUNT = 12;

  private static final int ANGLES = 64;

  private final Matrix xx;
  private final Matrix yy;

  /** The symmetric part of the covariance, which is all that the bias depends on. */
  private final Matrix xy;

  private final double[] shares;

  /** y is taken orthogonal to the first-stage residuals and as long, which changes no maximum. */
  EffectiveCritical(IvModel model, RobustMoments moments) {
    double[] x = model.firstStageResiduals()[0];
    double[] y = model.unexplained(model.olsResiduals());
    double[] rest = Vectors.plus(y, -Vectors.dot(x, y) / Vectors.dot(x, x), x);
    double[] outcome = Vectors.scaled(rest, Vectors.norm(x) / Vectors.norm(rest));
    xx = model.dependence().requireSemidefinite(moments.variance(x));
    yy = moments.variance(outcome);
    xy = moments.variance(Vectors.plus(x, 1, outcome)).minus(xx).minus(yy).scaled(0.5);
    shares = Vectors.scaled(Eigen.of(xx).values(), 1 / xx.trace());
  }

  /** The simplified values, then those of 2SLS and LIML, each for tau = 5, 10, 20 and 30%. */
  double[] values() {
    boolean searched = shares.length <= MOST_SEARCHED && yy.isFinite();
    double[] bounds = {
      1, searched ? largest(false) : Double.NaN, searched ? largest(true) : Double.NaN
    };
    return Arrays.stream(bounds)
        .flatMap(bound -> Arrays.stream(INVERSE_TAUS).map(inverse -> critical(bound * inverse)))
        .toArray();
  }

  private double largest(boolean liml) {
    DoubleUnaryOperator bias = angle -> bias(StrictMath.cos(angle), StrictMath.sin(angle), liml);
    double[] turns = Angles.minima(angle -> -bias.applyAsDouble(angle), ANGLES);
    return Arrays.stream(Vectors.concat(turns, new double[] {Math.PI / 2}))
        .map(bias)
        .max()
        .orElseThrow();
  }

  /** For u = cosine y - sine x, whose slope on the first-stage residuals is -sine. */
  private double bias(double cosine, double sine, boolean liml) {
    Matrix own = yy.scaled(cosine * cosine).plus(-2 * cosine * sine, xy).plus(sine * sine, xx);
    Matrix cross = xy.scaled(cosine).plus(-sine, xx);
    double slope = liml ? -sine : 0;
    double[] values = Eigen.of(cross.scaled(2).plus(-slope, own)).values();
    double centre = cross.trace() - slope * own.trace();
    double most =
        Math.max(Math.abs(centre - values[0]), Math.abs(centre - values[values.length - 1]));
    return most / Math.sqrt(own.trace() * xx.trace());
  }

  /** Patnaik's approximation: a noncentral chi-squared with the same two moments. */
  private double critical(double threshold) {
    if (!Double.isFinite(threshold)) {
      return Double.NaN;
    }
    double degrees =
        (1 + 2 * threshold)
            / (Vectors.dot(shares, shares) + 2 * threshold * shares[shares.length - 1]);
    return References.noncentralChiSquared(degrees, threshold * degrees).critical(0.05) / degrees;
  }
}
