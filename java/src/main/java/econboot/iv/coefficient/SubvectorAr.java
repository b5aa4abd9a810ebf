package econboot.iv.coefficient;

import econboot.dependence.Ability;
import econboot.inference.ConfidenceSet;
import econboot.inference.Inversion;
import econboot.inference.Prepared;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.Verdict;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.iv.model.ReducedForm;
import econboot.iv.model.Restriction;
import econboot.linalg.Cholesky;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;

/**
 * The Anderson-Rubin test of one coefficient among several, under homoskedasticity: the least AR
 * over the other coefficients (Guggenberger, Kleibergen, Mavroeidis and Chen 2012). The reference
 * "conditional" is that of Guggenberger, Kleibergen and Mavroeidis (2019), given the largest root.
 */
public record SubvectorAr(
    Moments moments, Restriction restriction, int degrees, int freedom, int rows)
    implements Prepared {
  /** The quadrature leaves out a chi-squared tail of exp(-40). */
  private static final double LOG_TAIL = 40;

  /** Tests one restriction on the endogenous regressors' coefficients, or several by name. */
  public static TestResult test(IvModel model, Hypothesis hypothesis) {
    model
        .dependence()
        .require(
            Ability.EXCHANGE_ROWS,
            "The subvector Anderson-Rubin test",
            "Use `bootstrap = \"wild\"`, which gives the robust statistic.");
    if (hypothesis.values().length > 1) {
      return LeastAr.homoskedastic(model, hypothesis);
    }
    int degrees = model.excludedRank() - model.endogenousCount() + 1;
    SubvectorAr test =
        new SubvectorAr(
            model.moments(),
            Restriction.of(model, hypothesis),
            degrees,
            model.residualDegrees(),
            model.rows());
    Verdict verdict = test.conditionalAt(hypothesis.value());
    return new TestResult()
        .add("AR", "conditional", verdict.statistic(), verdict.reference())
        .addChiSquared("AR", verdict.statistic(), degrees)
        .preparedAs(test);
  }

  @Override
  public Inversion under(String reference) {
    if (reference.equals("chisq")) {
      return Inversion.of(beta0 -> roots(beta0)[0], References.chiSquared(degrees), this::below);
    }
    double liml = restriction.valueAt(moments.kClass(moments.limlExcess()));
    return Inversion.bySearch(
        this::conditionalAt,
        Double.isFinite(liml) ? liml : restriction.ols(),
        unit() / Math.sqrt(rows),
        below(References.chiSquared(degrees).critical(0.05)).ends());
  }

  private Verdict conditionalAt(double beta0) {
    double[] roots = roots(beta0);
    return new Verdict(roots[0], conditional(roots[roots.length - 1]));
  }

  /** The change in the coefficient that moves u by the length of the OLS residuals. */
  private double unit() {
    return Math.sqrt(moments.total().get(0, 0)) * Vectors.norm(restriction.gradient());
  }

  /** n - K times the roots of Y'H Y against Y'M Y, in ascending order. That may be singular. */
  private double[] roots(double beta0) {
    Moments own = restriction.moments(moments, beta0);
    double[] shares =
        Eigen.of(Cholesky.of(own.total()).whitener().sandwich(own.explained())).values();
    return Arrays.stream(shares)
        .map(
            share ->
                1 - share < IvChecks.CANCELLED
                    ? Double.POSITIVE_INFINITY
                    : freedom * Math.max(0, share) / (1 - share))
        .toArray();
  }

  /** The least root is below a bound unless Y'(H - bound M) Y is positive definite. */
  private ConfidenceSet below(double bound) {

    Matrix form = moments.kClassProducts(bound / freedom);
    Matrix free = new Matrix(restriction.freeColumns(), form.width());
    Cholesky others = Cholesky.of(free.sandwich(form));
    if (!others.isFullRank()) {
      return ConfidenceSet.wholeLine();
    }
    double[] step =
        Vectors.scaled(
            restriction.gradient(),
            unit() / Vectors.dot(restriction.gradient(), restriction.gradient()));
    Matrix ends =
        new Matrix(
            new double[][] {
              Moments.contrast(new double[step.length]), Vectors.concat(new double[1], step)
            },
            form.width());
    Matrix cross = others.whitener().times(free.times(form).times(ends.transpose()));
    Matrix least = ends.sandwich(form).minus(cross.transposeTimes(cross));
    return ConfidenceSet.wherePolynomialIsNegative(ReducedForm.polynomial(least))
        .affine(restriction.ols(), unit());
  }

  /** The density is that of chi-squared times sqrt(largest - t), for t = largest sin^2(angle). */
  private Reference conditional(double largest) {
    if (Double.isInfinite(largest)) {
      return References.chiSquared(degrees);
    }
    double whole = mass(0, largest);
    return References.fromTail(at -> at >= largest ? 0 : Math.min(1, mass(at, largest) / whole));
  }

  private double mass(double from, double largest) {
    double reach = Math.max(from, degrees) + 2 * Math.sqrt(LOG_TAIL * degrees) + 2 * LOG_TAIL;
    double low = Math.asin(Math.sqrt(from / largest));
    double high = Math.asin(Math.sqrt(Math.min(1, reach / largest)));
    // Relative to the height near the mode, so that nothing overflows.
    double mode = Math.min(largest, degrees);
    return (high - low)
        * ConditionalLikelihoodRatio.RULE.integrate(
            share -> {
              double sine = Math.sin(low + (high - low) * share);
              double t = largest * sine * sine;
              return (1 - sine * sine)
                  * Math.exp((mode - t) / 2 + (degrees - 1) * Math.log(t / mode) / 2);
            });
  }
}
