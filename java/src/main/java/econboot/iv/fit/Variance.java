package econboot.iv.fit;

import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** The variances of {@code iv_fit()}, in the basis of the reported regressors. */
public enum Variance {
  CLASSICAL,
  HC0,
  HC1,
  CLUSTER,
  BEKKER,
  MANY,
  HETEROGENEOUS,
  HAC,
  CV2,
  CV3,
  WINDMEIJER;

  @Override
  public String toString() {
    return List.of(HC0, HC1, HAC, CV2, CV3).contains(this)
        ? name()
        : name().toLowerCase(Locale.ROOT);
  }

  /** The variances that theory supports for an estimator; the first is its default. */
  private static List<Variance> supported(Estimator estimator) {
    return switch (estimator) {
      case OLS -> List.of(CLASSICAL, HC0, HC1, CLUSTER, HAC, CV2, CV3);
      case B2SLS, MBTSLS, KCLASS -> List.of(CLASSICAL, HC0, HC1, CLUSTER, HAC);
      case TSLS -> List.of(CLASSICAL, HC0, HC1, CLUSTER, HAC, HETEROGENEOUS, CV2, CV3);
      case LIML, FULLER -> List.of(CLASSICAL, HC0, HC1, CLUSTER, HAC, BEKKER, MANY);
      case JIVE -> List.of(HC0, HC1, CLASSICAL);
      case UJIVE -> List.of(HC0, HC1, CLASSICAL, CLUSTER, HETEROGENEOUS);
      case IJIVE -> List.of(HC0, HC1, CLASSICAL, CLUSTER);
      case LEAVE_OUT -> List.of(HETEROGENEOUS, HC0, HC1, CLUSTER);
      case HLIM, HFUL -> List.of(MANY);
      case GMM -> List.of(HC0, HC1, CLUSTER, HAC, WINDMEIJER);
      case CUE, ONESTEP -> List.of(HC0, HC1, CLUSTER, HAC);
    };
  }

  /** The variance to use when the user names none. */
  static Variance usual(Estimator estimator, Dependence dependence) {
    Variance forClusters =
        estimator == Estimator.UJIVE || estimator == Estimator.LEAVE_OUT
            ? HETEROGENEOUS
            : under(dependence);
    return dependence.can(Ability.EXCHANGE_ROWS) ? supported(estimator).get(0) : forClusters;
  }

  /** The variance that allows the most: clusters if there are any, else many instruments. */
  public static Variance mostRobust(Estimator estimator, Dependence dependence) {
    if (estimator == Estimator.LEAVE_OUT) {
      return HETEROGENEOUS;
    }
    Variance forRows = supported(estimator).contains(MANY) ? MANY : HC1;
    return dependence.can(Ability.EXCHANGE_ROWS) ? forRows : under(dependence);
  }

  /** The robust variance of rows that depend on each other. */
  private static Variance under(Dependence dependence) {
    return dependence.clusters() > 0 ? CLUSTER : HAC;
  }

  /** Whether it sums over the clusters, if there are any. */
  boolean usesClusters() {
    return this == CLUSTER || this == HETEROGENEOUS || this == WINDMEIJER || adjustsClusters();
  }

  /** Whether it is one of {@link IvFit#adjusted}. */
  boolean adjustsClusters() {
    return this == CV2 || this == CV3;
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
              ? "With clusters, use \"leave_out\", \"ujive\", \"2sls\", \"liml\", \"fuller\" or \"gmm\"."
              : "Change one of the two.");
    }
    if ((this == CLUSTER || adjustsClusters()) && dependence.clusters() == 0) {
      throw new Refusal(
          "`vcov = \"" + this + "\"` needs clusters.", "Give them as `cluster = ~id`.");
    }
    if (adjustsClusters() && !dependence.can(Ability.LEAVE_OUT_UNITS)) {
      throw new Refusal(
          "`vcov = \"" + this + "\"` needs clusters of one way.",
          "The model has " + dependence.description() + ".",
          "`wild_t_test()` allows two ways.");
    }
    if (this == HAC && dependence.can(Ability.DRAW_WILD_WEIGHTS)) {
      throw new Refusal("`vcov = \"HAC\"` needs the lags.", "Give them as in `hac = 4`.");
    }
    if (this == HETEROGENEOUS) {
      IvChecks.independentUnits(dependence, "`vcov = \"heterogeneous\"`");
    }
  }

  Matrix of(IvModel model, Reported reported, Estimate estimate) {
    double[] residuals = estimate.residuals();
    int degrees = model.rows() - model.regressors().rank();
    return switch (this) {
      case CLASSICAL -> unscaled(estimate).scaled(Vectors.dot(residuals, residuals) / degrees);
      case HC0 -> robust(estimate, residuals);
      case HC1 -> robust(estimate, residuals).scaled(model.rows() / (double) degrees);
      // The errors that are usual for a dynamic panel rest on the first step, and have no factor.
      case CLUSTER, HAC ->
          model.data().firstWeight().isPresent()
              ? estimate.own().apply(this)
              : clustered(model, estimate, residuals);
      case WINDMEIJER -> windmeijer(model, estimate);
      case BEKKER -> new BekkerVariance(model, reported, residuals).normal();
      case MANY, HETEROGENEOUS -> estimate.own().apply(this);
      case CV2, CV3 -> throw new IllegalStateException(this + " is in the units of the data");
    };
  }

  /** Without an endogenous regressor the fit is least squares, which no weight can move. */
  private static Matrix windmeijer(IvModel model, Estimate estimate) {
    return model.endogenousCount() > 0
        ? estimate.own().apply(WINDMEIJER)
        : estimate
            .bread()
            .sandwich(
                model.dependence().variance(estimate.instruments().get(), estimate.residuals()));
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
    Matrix filling = dependence.coveredVariance(estimate.instruments().get(), residuals);
    return estimate
        .bread()
        .sandwich(filling)
        .scaled(dependence.correction(model.regressors().rank()));
  }
}
