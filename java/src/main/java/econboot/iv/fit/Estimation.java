package econboot.iv.fit;

import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.TallMatrix;
import java.util.Arrays;

/** Finds each estimator's {@link Estimate} of the reported coefficients of a model. */
record Estimation(IvModel model, Reported reported, Estimator estimator) {
  /** {@code fuller} is the constant of Fuller's estimator. */
  Estimate run(double fuller) {
    if (model.endogenousCount() == 0) {
      return kClass(-1);
    }
    if (estimator != Estimator.OLS) {
      IvChecks.relevant(model);
    }
    return switch (estimator) {
      case JIVE -> jive();
      case UJIVE -> ujive();
      case HLIM, HFUL -> hful();
      case GMM -> gmm();
      default -> {
        double less = estimator == Estimator.FULLER ? fuller / model.residualDegrees() : 0;
        yield kClass(estimator.excess(model, model.moments()) - less);
      }
    };
  }

  /** Xhat = X - k M X. */
  private Estimate kClass(double excess) {
    double[][] fitted = new double[model.endogenousCount()][];
    Arrays.setAll(
        fitted,
        c -> Vectors.plus(model.endogenous()[c], -1 - excess, model.firstStageResiduals()[c]));
    Matrix products = model.moments().kClassProducts(excess);
    return withControls(
        fitted, Moments.regressorBlock(products), Moments.outcomeColumn(products), 1 + excess);
  }

  /** Xhat is the leave-one-out fit (P X - h X) / (1 - h) = X - M X / (1 - h). */
  private Estimate jive() {
    double[] inflation =
        Arrays.stream(model.instruments().leverages()).map(h -> 1 / (1 - h)).toArray();
    double[][] fitted = new double[model.endogenousCount()][];
    for (int c = 0; c < fitted.length; c++) {
      double[] leftOut = Vectors.times(inflation, model.firstStageResiduals()[c]);
      fitted[c] = model.controls().residuals(Vectors.minus(model.endogenous()[c], leftOut));
    }
    return withControls(
        fitted,
        Dots.between(fitted, model.endogenous()),
        new Matrix(fitted, model.rows()).times(model.olsResiduals()),
        Double.NaN);
  }

  /**
   * Xhat = (P - Pw) E - (h - hw) M E / (1 - h). It meets y and E as they are: partialling the
   * controls out once more would bring each row's own term back.
   */
  private Estimate ujive() {
    double[] leverages = model.instruments().leverages();
    double[] ownShare = Vectors.minus(leverages, model.controls().leverages());
    Arrays.setAll(ownShare, i -> ownShare[i] / (1 - leverages[i]));
    double[][] fitted = model.firstStageFits();
    Arrays.setAll(
        fitted,
        c -> Vectors.minus(fitted[c], Vectors.times(ownShare, model.firstStageResiduals()[c])));
    double[][] whole = new double[fitted.length][];
    Arrays.setAll(whole, c -> model.data().endogenous().get(c).scaled(model.data().scale()));
    double[] outcome =
        Vectors.minus(model.response(), whole, model.coefficients(new double[whole.length]));
    return withControls(
        fitted,
        Dots.between(fitted, whole).times(model.shiftMap()),
        new Matrix(fitted, model.rows()).times(outcome),
        Double.NaN);
  }

  /** The controls instrument themselves, and {@code slope shift = offset} gives the rest. */
  private Estimate withControls(double[][] fitted, Matrix slope, double[] offset, double k) {
    int controls = reported.controls().rank();
    Matrix inverse = slope.inverse();
    Matrix bread = Matrix.identity(reported.size());
    bread.setBlock(controls, controls, inverse);
    estimator.requireSolvable(bread, Double.isNaN(k) ? 1 : Math.abs(k - 1));
    double[] shift = inverse.times(offset);
    double[] residuals = model.residuals(shift);
    return new Estimate(
        Vectors.concat(new double[controls], shift),
        residuals,
        () -> TallMatrix.basis(reported.controls(), fitted),
        bread,
        k,
        () -> new BekkerVariance(model, reported, residuals).general());
  }

  /** Xhat = (C - a) X times the reported columns of the inverse, so that the bread is in it. */
  private Estimate hful() {
    Hful hful = new Hful(model, estimator == Estimator.HFUL);
    Hful.Fit fit = hful.fit();
    double[] correction = hful.coefficients(fit).column(0);
    Matrix basis = reported.within(model);
    Matrix directions = hful.solve(fit.alpha(), basis);
    estimator.requireSolvable(directions, 1);
    double[] residuals = Vectors.minus(model.olsResiduals(), model.regressors().expand(correction));
    HfulVariance variance = new HfulVariance(model, directions.transpose(), hful.leverages());
    return new Estimate(
        basis.times(correction),
        residuals,
        () -> variance.instruments(fit.alpha()),
        Matrix.identity(reported.size()),
        Double.NaN,
        () -> variance.of(residuals));
  }

  /** GMM subtracts nothing in Xhat'X, so only a singular matrix is refused. */
  private Estimate gmm() {
    EfficientGmm gmm = new EfficientGmm(model);
    TallMatrix instruments = gmm.instruments();
    Matrix bread = instruments.transposeTimes(TallMatrix.basis(reported.regressors())).inverse();
    estimator.requireSolvable(bread, 0);
    double[] correction = gmm.correction();
    double[] residuals =
        Vectors.minus(model.olsResiduals(), reported.regressors().expand(correction));
    return new Estimate(
        correction,
        residuals,
        () -> instruments,
        bread,
        Double.NaN,
        () -> {
          throw new IllegalStateException("Variance.check() refuses this.");
        });
  }
}
