package econboot.iv.fit;

import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.Locale;

/** The estimators of {@code iv_fit()}, each by its name in R. */
public enum Estimator {
  OLS,
  TSLS,
  B2SLS,
  MBTSLS,
  LIML,
  FULLER,
  JIVE,
  UJIVE,
  HLIM,
  HFUL,
  GMM,
  LEAVE_OUT,
  IJIVE,
  KCLASS,
  CUE,
  /** The {@link FirstStep} alone, for a dynamic panel that was fitted so. */
  ONESTEP;

  @Override
  public String toString() {
    return this == TSLS ? "2sls" : name().toLowerCase(Locale.ROOT);
  }

  /** Whether it leaves each row out of its own fit, and so cannot use rows of leverage one. */
  public boolean isJackknife() {
    return this == JIVE
        || this == UJIVE
        || this == HLIM
        || this == HFUL
        || this == LEAVE_OUT
        || this == IJIVE;
  }

  /**
   * k - 1 of a k-class estimator; Fuller's is LIML's before his correction. B2SLS subtracts l / m
   * of the total products and MBTSLS has k = m / (n - K): the same estimator.
   */
  public double excess(IvModel model, Moments moments) {
    return switch (this) {
      case OLS -> -1;
      case TSLS -> 0;
      case B2SLS, MBTSLS -> model.excludedRank() / (double) model.residualDegrees();
      case LIML, FULLER -> moments.limlExcess();
      default ->
          throw new Refusal("`estimator` must be of the k-class here.", "It is \"" + this + "\".");
    };
  }

  /** The k-class estimate from moments of this model or of one of its draws. */
  public double[] shift(IvModel model, Moments moments) {
    return moments.kClass(excess(model, moments));
  }

  /** The model's own k-class estimate, refused if it does not exist. */
  public double[] shift(IvModel model) {
    if (this == LIML) {
      IvChecks.relevant(model);
    }
    Moments moments = model.moments();
    double excess = excess(model, moments);
    requireSolvable(
        Moments.regressorBlock(moments.kClassProducts(excess)).inverse(), Math.abs(excess));
    return moments.kClass(excess);
  }

  /** Refuses it, given the inverse of its equations and the size of what cancels there. */
  void requireSolvable(Matrix inverse, double size) {
    if (!Arrays.stream(inverse.rows())
        .allMatch(row -> Vectors.norm(row) * size < 1 / IvChecks.CANCELLED)) {
      throw new Refusal(
          "The estimator \"" + this + "\" does not exist for these data.",
          "Its equations are singular: the instruments say nothing about the coefficients.",
          "Try another estimator, or other instruments.");
    }
  }
}
