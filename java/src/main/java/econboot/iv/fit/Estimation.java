package econboot.iv.fit;

import econboot.iv.model.InstrumentSplit;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.leaveout.LeaveOut;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.TallMatrix;
import java.util.Arrays;
import java.util.function.BiFunction;
import java.util.function.Supplier;

/** Finds each estimator's {@link Estimate} of the reported coefficients of a model. */
record Estimation(IvModel model, Reported reported, Estimator estimator) {
  /** {@code constant} is that of Fuller's estimator, or a chosen k. */
  Estimate run(double constant) {
    if (model.endogenousCount() == 0) {
      return kClass(-1);
    }
    if (estimator != Estimator.TSLS) {
      model.dependence().requireAnyInstruments("`estimator = \"" + estimator + "\"`");
    }
    if (estimator != Estimator.OLS) {
      IvChecks.relevant(model);
    }
    return switch (estimator) {
      case JIVE -> jive();
      case UJIVE, LEAVE_OUT -> leaveOut();
      case IJIVE -> ijive();
      case HLIM, HFUL -> hful();
      case GMM -> gmm();
      case ONESTEP -> oneStep();
      case CUE -> continuouslyUpdated();
      case KCLASS -> kClass(constant - 1);
      default -> {
        double less = estimator == Estimator.FULLER ? constant / model.residualDegrees() : 0;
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
        fitted,
        Moments.regressorBlock(products),
        Moments.outcomeColumn(products),
        1 + excess,
        () -> LeaveOutMoment.of(model, Estimator.TSLS));
  }

  /** Xhat is the leave-one-out fit (P X - h X) / (1 - h) = X - M X / (1 - h). */
  private Estimate jive() {
    double[] inflation =
        Arrays.stream(model.instruments().leverages()).map(h -> 1 / (1 - h)).toArray();
    double[][] fitted = new double[model.endogenousCount()][];
    for (int c = 0; c < fitted.length; c++) {
      double[] leftOut = Vectors.times(inflation, model.firstStageResiduals()[c]);
      fitted[c] = Vectors.minus(model.endogenous()[c], leftOut);
    }
    return partialled(fitted);
  }

  private Estimate leaveOut() {
    LeaveOutMoment moment = LeaveOutMoment.of(model, estimator);
    return withControls(
        moment.instruments(), moment.slope(), moment.offset(), Double.NaN, () -> moment);
  }

  /** The leave-out fit of the first stage once the controls are partialled out of it. */
  private Estimate ijive() {
    LeaveOut blocks = model.exogenous().leaveOut();
    return partialled(Vectors.map(model.endogenous(), blocks::ijive));
  }

  private Estimate partialled(double[][] instruments) {
    double[][] fitted = Vectors.map(instruments, model.controls()::residuals);
    return withControls(
        fitted,
        Dots.between(fitted, model.endogenous()),
        new Matrix(fitted, model.rows()).times(model.olsResiduals()),
        Double.NaN,
        () -> {
          throw unsupported();
        });
  }

  /** With the controls' usual scores beside the moment's. It takes no small-sample factor. */
  private Matrix heterogeneous(
      LeaveOutMoment moment, Matrix bread, double[] shift, double[] residuals) {
    TallMatrix scores =
        TallMatrix.basis(reported.controls()).scaled(residuals).beside(moment.scores(shift));
    return bread.sandwich(model.dependence().variance(scores));
  }

  private IllegalStateException unsupported() {
    return new IllegalStateException("Variance.check() refuses this variance for " + estimator);
  }

  /** The controls instrument themselves, and {@code slope shift = offset} gives the rest. */
  private Estimate withControls(
      double[][] fitted, Matrix slope, double[] offset, double k, Supplier<LeaveOutMoment> moment) {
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
        Double.NaN,
        kind ->
            kind == Variance.MANY
                ? new BekkerVariance(model, reported, residuals).general()
                : heterogeneous(moment.get(), bread, shift, residuals));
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
        Double.NaN,
        kind -> variance.of(residuals));
  }

  private Estimate gmm() {
    EfficientGmm gmm = new EfficientGmm(model);
    return weighted(
        gmm.instruments(),
        gmm.correction(),
        model.data().firstWeight().isPresent() ? gmm.j() : Double.NaN,
        (kind, bread) -> gmm.variance(bread, reported.regressors(), kind == Variance.WINDMEIJER));
  }

  private Estimate oneStep() {
    OneStepGmm gmm = OneStepGmm.of(model, InstrumentSplit.withoutEffects(model));
    return weighted(
        gmm.instruments(),
        gmm.correction(),
        Double.NaN,
        (kind, bread) -> gmm.variance(gmm.influence()));
  }

  private Estimate continuouslyUpdated() {
    ContinuousUpdating.Fit fit = new ContinuousUpdating(model, reported).search(gmm().correction());
    return weighted(
        fit.instruments(),
        fit.correction(),
        fit.j(),
        (kind, bread) -> {
          throw unsupported();
        });
  }

  /** GMM subtracts nothing in Xhat'X, so only a singular matrix is refused. */
  private Estimate weighted(
      TallMatrix instruments,
      double[] correction,
      double j,
      BiFunction<Variance, Matrix, Matrix> own) {
    Matrix bread = instruments.transposeTimes(TallMatrix.basis(reported.regressors())).inverse();
    estimator.requireSolvable(bread, 0);
    double[] residuals =
        Vectors.minus(model.olsResiduals(), reported.regressors().expand(correction));
    return new Estimate(
        correction,
        residuals,
        () -> instruments,
        bread,
        Double.NaN,
        j,
        kind -> own.apply(kind, bread));
  }
}
