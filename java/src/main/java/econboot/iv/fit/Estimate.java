package econboot.iv.fit;

import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.TallMatrix;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * A solution of Xhat'(y - X d) = 0, in the basis of the model's regressors.
 *
 * @param correction d less the OLS estimate
 * @param instruments makes Xhat
 * @param bread the inverse of Xhat'X
 * @param k the k of a k-class estimator, and otherwise NaN
 */
record Estimate(double[] correction, Supplier<TallMatrix> instruments, Matrix bread, double k) {
  /** Fits a model; {@code fuller} is the constant of Fuller's estimator. */
  static Estimate of(IvModel model, Estimator estimator, double fuller) {
    if (model.endogenousCount() == 0) {
      return kClass(model, -1);
    }
    if (estimator != Estimator.OLS) {
      IvChecks.relevant(model);
    }
    Estimate estimate =
        switch (estimator) {
          case JIVE -> jive(model);
          case UJIVE -> ujive(model);
          case HLIM, HFUL -> hful(model, estimator == Estimator.HFUL);
          case GMM -> gmm(model);
          default -> {
            double less = estimator == Estimator.FULLER ? fuller / model.residualDegrees() : 0;
            yield kClass(model, estimator.excess(model, model.moments()) - less);
          }
        };
    estimator.requireSolvable(estimate.bread, estimate.cancelling(estimator));
    return estimate;
  }

  /** The size of what is subtracted in Xhat'X. GMM subtracts nothing, and has other units. */
  private double cancelling(Estimator estimator) {
    if (Double.isNaN(k)) {
      return estimator.isJackknife() ? 1 : 0;
    }
    return Math.abs(k - 1);
  }

  /** y - X d. */
  double[] residuals(IvModel model) {
    return Vectors.minus(model.olsResiduals(), model.regressors().expand(correction));
  }

  /** Xhat = X - k M X. */
  private static Estimate kClass(IvModel model, double excess) {
    double[][] fitted = new double[model.endogenousCount()][];
    Arrays.setAll(
        fitted,
        c -> Vectors.plus(model.endogenous()[c], -1 - excess, model.firstStageResiduals()[c]));
    Matrix products = model.moments().kClassProducts(excess);
    return withControls(
        model,
        fitted,
        Moments.regressorBlock(products),
        Moments.outcomeColumn(products),
        1 + excess);
  }

  /** Xhat is the leave-one-out fit (P X - h X) / (1 - h) = X - M X / (1 - h). */
  private static Estimate jive(IvModel model) {
    double[] inflation =
        Arrays.stream(model.instruments().leverages()).map(h -> 1 / (1 - h)).toArray();
    double[][] fitted = new double[model.endogenousCount()][];
    for (int c = 0; c < fitted.length; c++) {
      double[] leftOut = Vectors.times(inflation, model.firstStageResiduals()[c]);
      fitted[c] = model.controls().residuals(Vectors.minus(model.endogenous()[c], leftOut));
    }
    return withControls(
        model,
        fitted,
        Dots.between(fitted, model.endogenous()),
        new Matrix(fitted, model.rows()).times(model.olsResiduals()),
        Double.NaN);
  }

  /**
   * Xhat = (P - Pw) E - (h - hw) M E / (1 - h). It meets y and E as they are: partialling the
   * controls out once more would bring each row's own term back.
   */
  private static Estimate ujive(IvModel model) {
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
        model,
        fitted,
        Dots.between(fitted, whole).times(model.shiftMap()),
        new Matrix(fitted, model.rows()).times(outcome),
        Double.NaN);
  }

  /** The controls instrument themselves, and {@code slope shift = offset} gives the rest. */
  private static Estimate withControls(
      IvModel model, double[][] fitted, Matrix slope, double[] offset, double k) {
    int controls = model.controls().rank();
    Matrix bread = Matrix.identity(model.regressors().rank());
    Matrix inverse = slope.inverse();
    bread.setBlock(controls, controls, inverse);
    double[] correction = Vectors.concat(new double[controls], inverse.times(offset));
    return new Estimate(correction, () -> TallMatrix.basis(model.controls(), fitted), bread, k);
  }

  /** Xhat = (C - a) X. */
  private static Estimate hful(IvModel model, boolean fuller) {
    Hful hful = new Hful(model, fuller);
    Hful.Fit fit = hful.fit();
    double[] diagonal = Arrays.stream(hful.leverages()).map(h -> h + fit.alpha()).toArray();
    return new Estimate(
        hful.rotation().transposeTimes(fit.coefficients()),
        () -> projectedLess(model, diagonal),
        hful.bread(fit.alpha()),
        Double.NaN);
  }

  /** (P - diag(diagonal)) X. */
  static TallMatrix projectedLess(IvModel model, double[] diagonal) {
    return TallMatrix.basis(model.controls(), model.firstStageFits())
        .minus(TallMatrix.basis(model.regressors()).scaled(diagonal));
  }

  private static Estimate gmm(IvModel model) {
    EfficientGmm gmm = new EfficientGmm(model);
    TallMatrix instruments = TallMatrix.of(model.instruments(), gmm.instrumentCoordinates());
    return new Estimate(
        Vectors.minus(gmm.coordinates(), model.regressors().coordinates(model.response())),
        () -> instruments,
        instruments.transposeTimes(TallMatrix.basis(model.regressors())).inverse(),
        Double.NaN);
  }
}
