package econboot.iv.fit;

import econboot.dependence.CoefficientVariance;
import econboot.iv.clusters.BellMcCaffrey;
import econboot.iv.clusters.Carriers;
import econboot.iv.clusters.ClusterDesign;
import econboot.iv.clusters.LeftOutFits;
import econboot.iv.model.IvModel;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.TallMatrix;
import econboot.run.Heap;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/** An estimate in the units of the data: the controls in their order, then the endogenous. */
public final class IvFit {
  private final IvModel model;
  private final Reported reported;
  private final Estimate estimate;
  private final Matrix units;

  /** Fits a model; {@code constant} is that of Fuller's estimator, or a chosen k. */
  public IvFit(IvModel model, Estimator estimator, double constant) {
    this(model, Reported.all(model), estimator, constant);
  }

  private IvFit(IvModel model, Reported reported, Estimator estimator, double constant) {
    int size = reported.size();
    Heap.require(8.0 * size * size, "the variance of " + size + " coefficients");
    this.model = model;
    this.reported = reported;
    estimate = new Estimation(model, reported, estimator).run(constant);
    Matrix map = reported.regressors().coefficientMap();
    boolean[] kept = kept();
    units =
        new Matrix(
            IntStream.range(0, kept.length)
                .filter(c -> kept[c])
                .mapToObj(map::row)
                .toArray(double[][]::new),
            size);
  }

  /** A fit that reports the endogenous regressors alone, by any estimator but those of GMM. */
  public static IvFit ofEndogenous(IvModel model, Estimator estimator, double constant) {
    return new IvFit(model, Reported.endogenous(model), estimator, constant);
  }

  /** For each regressor, whether it has a coefficient: it is not collinear with earlier ones. */
  boolean[] kept() {
    return reported.regressors().kept();
  }

  /** The coefficients of those that are {@link #kept}. */
  public double[] coefficients() {
    double[] inControls = reported.controls().coordinates(model.response());
    double[] ols = Vectors.concat(inControls, model.olsCoordinates());
    return units.times(Vectors.plus(ols, 1, estimate.correction()));
  }

  /** The variance of {@link #coefficients}. */
  public Matrix variance(Variance kind) {
    return kind.adjustsClusters() ? adjusted(kind).variance : repairable(kind).matrix();
  }

  /** The same for a caller that cannot report a coefficient without a standard error. */
  public double[] nonzeroVariances(Variance kind) {
    double[] variances = variance(kind).diagonal();
    if (Arrays.stream(variances).anyMatch(variance -> variance == 0)) {
      throw new Refusal(
          "The variance is zero by construction: the scores sum to zero in every cluster or row.");
    }
    return variances;
  }

  CoefficientVariance repairable(Variance kind) {
    return new CoefficientVariance(units, kind.of(model, reported, estimate), residuals());
  }

  /** CV2 or CV3, for least squares or 2SLS. */
  Adjusted adjusted(Variance kind) {
    ClusterDesign design =
        estimate.k() == 0 ? ClusterDesign.leastSquares(model) : ClusterDesign.of(model);
    List<LeftOutFits.Part> parts = new LeftOutFits(design, residuals(), units.rows()).parts();
    if (kind == Variance.CV3) {
      return new Adjusted(LeftOutFits.variance(parts), Optional.empty(), Carriers.of(parts));
    }
    BellMcCaffrey own = new BellMcCaffrey(design, residuals(), units.rows());
    return new Adjusted(
        CoefficientVariance.withoutRounding(units, own.variance(), residuals()),
        Optional.of(own.degrees()),
        Carriers.of(parts));
  }

  /** A variance with each coefficient's own degrees of freedom, if it has them. */
  record Adjusted(Matrix variance, Optional<double[]> degrees, Carriers carriers) {}

  /** y - X b, weighted. */
  public double[] residuals() {
    return estimate.residuals();
  }

  /** The criterion of the CUE or of a dynamic panel's second step, and otherwise NaN. */
  double j() {
    return estimate.j();
  }

  /** The k of a k-class estimator, and otherwise NaN. */
  double k() {
    return estimate.k();
  }

  /**
   * What the sandwich package needs: the regressors projected on the estimator's instruments,
   * weighted, and the inverse of their cross-product.
   */
  Projected projected() {
    TallMatrix instruments = estimate.instruments().get();
    Matrix unscaled = estimate.bread().sandwich(instruments.gram());
    Matrix toBasis = estimate.bread().transposeTimes(unscaled.inverse());
    Matrix toUnits = units.transpose().solve(toBasis.transpose()).transpose();
    return new Projected(instruments.columnsTimes(toUnits), units.sandwich(unscaled));
  }

  record Projected(double[][] projected, Matrix unscaled) {}
}
