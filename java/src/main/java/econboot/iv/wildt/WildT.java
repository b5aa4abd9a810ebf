package econboot.iv.wildt;

import econboot.data.Column;
import econboot.inference.ConfidenceSet;
import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.TestResult.Kind;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.WildColumns;
import econboot.iv.fit.Estimator;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.iv.model.Restriction;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.resample.Plan;
import econboot.resample.Wild;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;

/**
 * The wild restricted efficient bootstrap of the t-ratio of any one coefficient, by 2SLS, LIML or
 * Fuller. The other coefficients are estimated under the null by the same estimator, which gives u.
 * Each endogenous regressor is regressed on the instruments and u, as in {@link RestrictedModel}.
 */
public final class WildT {
  /** Each value of a search runs the whole bootstrap, so its grid is coarse. */
  private static final int GRID_POINTS = 32;

  private final IvModel model;
  private final Estimator estimator;
  private final Optional<Restriction> restriction;

  /** For a control's coefficient, the d with d'(y - E b) that coefficient; otherwise zero. */
  private final double[] dual;

  /** The basis of the endogenous regressors, with their part along d put back. */
  private final double[][] regressors;

  private final double ols;
  private final double estimate;
  private final double error;

  /** For the regressor of this name. */
  public WildT(IvModel model, String name, Estimator estimator) {
    IvChecks.endogenous(model);
    IvChecks.relevant(model);
    estimator.shift(model);
    this.model = model;
    this.estimator = estimator;
    int position = Column.names(model.data().endogenous()).indexOf(name);
    restriction = position < 0 ? Optional.empty() : Optional.of(Restriction.of(model, position));
    dual = position < 0 ? dual(model, name) : new double[model.rows()];
    double[][] whole = Projections.scaled(model.data().endogenous(), model.data().scale());
    double[] shared = model.shiftMap().transposeTimes(new Matrix(whole, model.rows()).times(dual));
    regressors = new double[shared.length][];
    Arrays.setAll(regressors, c -> withDual(model.endogenous()[c], shared[c]));
    double[] outcome =
        Vectors.minus(model.response(), whole, model.coefficients(new double[shared.length]));
    ols = restriction.map(Restriction::ols).orElseGet(() -> Vectors.dot(dual, outcome));
    double[] found =
        ratio(new NullColumns(Vectors.prepend(model.olsResiduals(), regressors), new double[0][]))
            .observed();
    estimate = ols + found[0];
    error = WildTwoStageT.checkedError(model, found[1], unit());
  }

  /** Tests that its coefficient is beta0. */
  public TestResult test(double beta0, Empirical.Tails tails, Wild.Law law, Plan plan) {
    double value = (estimate - beta0) / error;
    TestResult result = new TestResult().add("t", "normal", value, References.twoSidedNormal());
    result.details().put("estimate", estimate).put("standard_error", error);
    return result
        .addBootstrap("t", value, new Empirical(draws(beta0, law, plan), tails))
        .invertedBy(Kind.ASYMPTOTIC, () -> WildTwoStageT.wald(estimate, error));
  }

  /** The bootstrap test at every null value. */
  public Inversion inversion(Empirical.Tails tails, Wild.Law law, Plan plan) {
    DoubleUnaryOperator pValue =
        beta0 -> new Empirical(draws(beta0, law, plan), tails).pValue((estimate - beta0) / error);
    return new Inversion(
        pValue, alpha -> ConfidenceSet.search(GRID_POINTS, pValue, alpha, estimate, error));
  }

  /** The change in the coefficient that moves u by a length of one. */
  private double unit() {
    return Vectors.norm(restriction.map(Restriction::gradient).orElse(dual));
  }

  /**
   * The outcome is u* plus the regressors' part under the null. Alone, u* would be all but
   * collinear with them at a distant null value, where LIML would then fail.
   */
  private double[] draws(double beta0, Wild.Law law, Plan plan) {
    double[] atOls = withDual(model.olsResiduals(), ols - beta0);
    double[] shift =
        restriction.isPresent() ? endogenousShift(restriction.get(), beta0) : controlShift(atOls);
    double[] u = Vectors.minus(atOls, regressors, shift);
    double[] left = model.instruments().residuals(u);
    double[] explained = Vectors.minus(u, left);
    double[][] errors = new double[regressors.length][];
    double[][] fitted = new double[regressors.length][];
    for (int c = 0; c < errors.length; c++) {
      double[] residuals = model.firstStageResiduals()[c];
      errors[c] =
          Vectors.plus(
              residuals, Vectors.dot(residuals, left) / Vectors.dot(left, left), explained);
      fitted[c] = Vectors.minus(regressors[c], errors[c]);
    }
    double[] outcome = Vectors.minus(u, errors, Vectors.scaled(shift, -1));
    double centre = beta0 - ols;
    double[] fixed = withDual(new Matrix(fitted, u.length).transposeTimes(shift), centre);
    double[][] found =
        ratio(new NullColumns(Vectors.prepend(outcome, errors), Vectors.prepend(fixed, fitted)))
            .draws(law, plan);
    return IntStream.range(0, found[0].length)
        .mapToDouble(b -> (found[0][b] - centre) / found[1][b])
        .toArray();
  }

  private double[] endogenousShift(Restriction own, double beta0) {
    if (own.free().length == 0) {
      return own.at(beta0);
    }
    Moments moments = own.moments(model.moments(), beta0);
    return Vectors.minus(
        own.at(beta0), own.free(), Vectors.scaled(moments.kClass(excess(moments)), -1));
  }

  /** The tested control leaves the controls, and stays an instrument. */
  private double[] controlShift(double[] outcome) {
    double[][] columns = Vectors.prepend(outcome, regressors);
    Matrix along =
        Matrix.columnOf(Vectors.scaled(new Matrix(columns, model.rows()).times(dual), 1 / unit()));
    Moments moments =
        new Moments(
            model.moments().explained().plus(along.times(along.transpose())),
            model.moments().residual());
    return moments.kClass(excess(moments));
  }

  /** A vector plus what makes its product with d this much larger. */
  private double[] withDual(double[] vector, double product) {
    return restriction.isPresent()
        ? vector
        : Vectors.plus(vector, product / Vectors.dot(dual, dual), dual);
  }

  private double excess(Moments moments) {
    return estimator.excess(model, moments)
        - (estimator == Estimator.FULLER ? 1.0 / model.residualDegrees() : 0);
  }

  private KClassRatio ratio(NullColumns columns) {
    double[] gradient =
        restriction.map(Restriction::gradient).orElse(new double[regressors.length]);
    WildColumns prepared = WildColumns.of(model, columns);
    return new KClassRatio(model, prepared, this::excess, gradient, prepared.inControls(dual));
  }

  private static double[] dual(IvModel model, String name) {
    int position = Column.names(model.data().controls()).indexOf(name);
    Projection controls = model.exogenous().reported();
    if (position < 0 || !controls.kept()[position]) {
      throw new Refusal(
          "`parm` must name a regressor that has a coefficient of its own.",
          "`" + name + "` is a fixed effect, or is collinear with other regressors.");
    }
    return controls.expand(controls.coefficientMap().row(position));
  }
}
