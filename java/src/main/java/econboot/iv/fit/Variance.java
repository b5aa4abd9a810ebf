package econboot.iv.fit;

import econboot.data.Dependence;
import econboot.iv.model.IvModel;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.TallMatrix;
import econboot.run.Refusal;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The variances of {@code iv_fit()}, in the basis of the model's regressors. */
public enum Variance {
  CLASSICAL,
  HC0,
  HC1,
  CLUSTER,
  BEKKER,
  MANY;

  @Override
  public String toString() {
    return this == HC0 || this == HC1 ? name() : name().toLowerCase(Locale.ROOT);
  }

  /** The variances that theory supports for an estimator; the first is its default. */
  private static List<Variance> supported(Estimator estimator) {
    return switch (estimator) {
      case OLS, TSLS, B2SLS, MBTSLS -> List.of(CLASSICAL, HC0, HC1, CLUSTER);
      case LIML, FULLER -> List.of(values());
      case JIVE, UJIVE -> List.of(HC0, HC1, CLASSICAL);
      case HLIM, HFUL -> List.of(MANY);
      case GMM -> List.of(HC0, HC1, CLUSTER);
    };
  }

  /** The variance to use when the user names none. */
  static Variance usual(Estimator estimator, Dependence dependence) {
    return dependence.isIndependent() ? supported(estimator).get(0) : CLUSTER;
  }

  /** The variance that allows the most: clusters if there are any, else many instruments. */
  public static Variance mostRobust(Estimator estimator, Dependence dependence) {
    Variance forRows = supported(estimator).contains(MANY) ? MANY : HC1;
    return dependence.isIndependent() ? forRows : CLUSTER;
  }

  /** Refuses a combination with no theory behind it. */
  void check(Estimator estimator, Dependence dependence) {
    if (!supported(estimator).contains(this)) {
      throw new Refusal(
          "No theory supports `vcov = \"" + this + "\"` for `estimator = \"" + estimator + "\"`.",
          "That estimator takes "
              + supported(estimator).stream()
                  .map(kind -> "\"" + kind + "\"")
                  .collect(Collectors.joining(", "))
              + ".",
          this == CLUSTER
              ? "With clusters, use \"2sls\", \"liml\", \"fuller\" or \"gmm\"."
              : "Change one of the two.");
    }
    if (this == CLUSTER && dependence.isIndependent()) {
      throw new Refusal("`vcov = \"cluster\"` needs clusters.", "Give them as `cluster = ~id`.");
    }
  }

  Matrix of(IvModel model, Estimator estimator, Estimate estimate, double[] residuals) {
    int degrees = model.rows() - model.regressors().rank();
    return switch (this) {
      case CLASSICAL -> unscaled(estimate).scaled(Vectors.dot(residuals, residuals) / degrees);
      case HC0 -> robust(estimate, residuals);
      case HC1 -> robust(estimate, residuals).scaled(model.rows() / (double) degrees);
      case CLUSTER -> clustered(model, estimate, residuals);
      case BEKKER -> new BekkerVariance(model, residuals).normal();
      case MANY ->
          estimator.isJackknife()
              ? jackknifed(model, estimate, residuals)
              : new BekkerVariance(model, residuals).general();
    };
  }

  private static Matrix unscaled(Estimate estimate) {
    return Double.isNaN(estimate.k())
        ? estimate.bread().sandwich(estimate.instruments().get().gram())
        : estimate.bread();
  }

  private static Matrix robust(Estimate estimate, double[] residuals) {
    return estimate.bread().sandwich(estimate.instruments().get().scaled(residuals).gram());
  }

  private static Matrix clustered(IvModel model, Estimate estimate, double[] residuals) {
    Dependence dependence = model.dependence();
    Matrix filling = dependence.variance(estimate.instruments().get().scaled(residuals));
    return estimate
        .bread()
        .sandwich(filling)
        .scaled(dependence.correction(model.regressors().rank()));
  }

  /**
   * Hausman, Newey, Woutersen, Chao and Swanson (2012): with U = X - e e'X / e'e and R = C U, the
   * filling is the sum of e_i^2 R_i R_i' and, over i != j, of P_ij^2 e_i e_j U_i U_j'.
   */
  private static Matrix jackknifed(IvModel model, Estimate estimate, double[] e) {
    Projection instruments = model.instruments();
    double[] leverages = instruments.leverages();
    double[] slopes = Vectors.scaled(model.regressors().coordinates(e), 1 / Vectors.dot(e, e));
    double[] jackknifedResiduals =
        Vectors.minus(instruments.fitted(e), Vectors.times(leverages, e));
    TallMatrix r = Estimate.projectedLess(model, leverages).minusOuter(jackknifedResiduals, slopes);
    TallMatrix eu = TallMatrix.basis(model.regressors()).minusOuter(e, slopes).scaled(e);
    Matrix pairs = eu.pairedBy(instruments.squared()).minus(eu.scaled(leverages).gram());
    return estimate.bread().sandwich(r.scaled(e).gram().plus(pairs));
  }
}
