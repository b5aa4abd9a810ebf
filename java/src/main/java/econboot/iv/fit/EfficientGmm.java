package econboot.iv.fit;

import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.iv.model.InstrumentSplit;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.iv.model.RobustMoments;
import econboot.linalg.Cholesky;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.TallMatrix;
import econboot.run.Refusal;

/**
 * Two-step GMM. The weight is the inverse of the uncentred variance of the moments at the residuals
 * of the {@link FirstStep}, under the model's dependence. The controls are partialled out, which
 * changes no estimate but keeps a control that marks one row from making the weight singular.
 */
public final class EfficientGmm {
  private final IvModel model;
  private final InstrumentSplit split;
  private final Steps steps;
  private final Fit fit;

  /** Estimates the model, and refuses one whose weight does not exist. */
  public EfficientGmm(IvModel model) {
    this.model = model;
    split = InstrumentSplit.withoutEffects(model);
    steps = new Steps(model, RobustMoments.of(model, split));
    fit = steps.observed();
  }

  /** The estimate less that of OLS, in the basis of the reported regressors. */
  double[] correction() {
    double[] controls = Vectors.scaled(controlCovariance().times(weightedMoments()), -1);
    return Vectors.concat(controls, fit.shift());
  }

  /** Hansen's J. */
  double j() {
    return fit.j();
  }

  /** Windmeijer's variance, or else the usual one that it corrects, given the estimate's bread. */
  Matrix variance(Matrix bread, Projection regressors, boolean corrected) {
    OneStepGmm first = OneStepGmm.of(model, split);
    Matrix influence = bread.times(instrumentCoordinates());
    if (!corrected) {
      return first.variance(influence);
    }
    // The controls' weighted moments are zero, by the first-order conditions.
    double[] weighted = split.basis().expand(split.excluded().transposeTimes(weightedMoments()));
    return Windmeijer.variance(first, influence, regressors, weighted);
  }

  private double[] weightedMoments() {
    return fit.weight().whitener().transposeTimes(fit.whiteMoments());
  }

  /** Effective instruments, one for each reported regressor: they are orthogonal to y - X d. */
  TallMatrix instruments() {
    return TallMatrix.of(split.basis(), instrumentCoordinates().transpose());
  }

  private Matrix instrumentCoordinates() {
    Matrix whitener = fit.weight().whitener();
    Matrix weighted = whitener.transposeTimes(whitener.times(split.excluded()));
    Matrix forControls = split.controls().minus(controlCovariance().times(weighted));
    // The weight has the inverse square of y's units, which the controls' rows lack.
    double errorVariance = Vectors.dot(model.olsResiduals(), model.olsResiduals()) / model.rows();
    Matrix forEndogenous = FirstStep.slopes(steps.sums()).times(weighted).scaled(errorVariance);
    return new Matrix(Vectors.concat(forControls.rows(), forEndogenous.rows()), weighted.width());
  }

  /** The covariance of the controls' moments with those of the excluded instruments. */
  private Matrix controlCovariance() {
    Matrix all = model.dependence().variance(split.basis(), model.residuals(fit.firstShift()));
    return split.controls().times(all).times(split.excluded().transpose());
  }

  /**
   * Both steps for one outcome.
   *
   * @param firstShift the coefficients of {@link IvModel#endogenous} in the first step
   * @param weight the factor of the moments' variance
   * @param shift those in the second step
   * @param whiteMoments the moments there, whitened
   */
  public record Fit(double[] firstShift, Cholesky weight, double[] shift, double[] whiteMoments) {
    /** Hansen's J; NaN if the weight does not exist. */
    public double j() {
      return weight.isFullRank() ? Vectors.dot(whiteMoments, whiteMoments) : Double.NaN;
    }
  }

  /** The estimator for any outcome and endogenous regressors, with the instruments fixed. */
  public static final class Steps {
    private final IvModel model;
    private final RobustMoments moments;
    private final FirstStep firstStep;
    private final double noise;

    public Steps(IvModel model, RobustMoments moments) {
      IvChecks.relevant(model);
      Dependence dependence = model.dependence();
      int count = model.instruments().rank() - model.exogenous().absorbedRank();
      if (dependence.can(Ability.LEAVE_OUT_UNITS) && dependence.units() < count) {
        throw new Refusal(
            "The efficient GMM weight needs at least as many clusters as moments.",
            "There are "
                + dependence.units()
                + " clusters and "
                + count
                + " moments, one for each instrument and control.",
            "Use fewer instruments or controls, `absorb` fixed effects, or use 2SLS.");
      }
      this.model = model;
      this.moments = moments;
      firstStep = FirstStep.of(model, moments);
      noise = RobustMoments.noise(model);
    }

    /** The fit of the model's own outcome. */
    public Fit observed() {
      Matrix sums = sums();
      double[] residuals = model.residuals(first(sums));
      Fit fit = second(sums, moments.variance(residuals));
      if (!fit.weight().isFullRank()) {
        model.dependence().requireSemidefinite(moments.variance(residuals));
        throw new Refusal(
            "The efficient GMM weight needs moments with a variance of full rank.",
            "That of the "
                + model.excludedRank()
                + " excluded instruments has rank "
                + fit.weight().rank()
                + ".",
            firstStep.weight().isEmpty()
                ? "Remove instruments that vary in only a few rows or clusters, or use 2SLS."
                : "Some periods have too few units: use `collapse = TRUE` in `pgmm()`, or fewer lags.");
      }
      return fit;
    }

    /** The first step, from the moments of an outcome and regressors, one to a row. */
    public double[] first(Matrix sums) {
      return firstStep.shift(sums);
    }

    /** The second step, given the variance of the moments at the first, which it overwrites. */
    public Fit second(Matrix sums, Matrix variance) {
      Cholesky weight = RobustMoments.factorise(variance, noise);
      Matrix white = new Matrix(Vectors.map(sums.rows(), weight::whiten), weight.rank());
      double[] shift = FirstStep.TWO_STAGE.shift(white);
      return new Fit(first(sums), weight, shift, white.transposeTimes(Moments.contrast(shift)));
    }

    private Matrix sums() {
      return FirstStep.sums(model, moments);
    }
  }
}
