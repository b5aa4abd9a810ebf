package econboot.iv.fit;

import econboot.iv.model.IvModel;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.TallMatrix;
import econboot.run.Heap;
import econboot.run.Values;
import java.util.Arrays;
import java.util.stream.IntStream;

/** An estimate in the units of the data: the controls in their order, then the endogenous. */
public final class IvFit {
  private final IvModel model;
  private final Estimator estimator;
  private final Estimate estimate;
  private final double[] residuals;
  private final Matrix units;

  /** Fits a model; {@code fuller} is the constant of Fuller's estimator. */
  public IvFit(IvModel model, Estimator estimator, double fuller) {
    int size = model.regressors().rank();
    Heap.require(8.0 * size * size, "the variance of " + size + " coefficients");
    this.model = model;
    this.estimator = estimator;
    estimate = Estimate.of(model, estimator, fuller);
    residuals = estimate.residuals(model);
    boolean[] kept = model.regressors().kept();
    Matrix map = model.regressors().coefficientMap();
    units =
        new Matrix(
            IntStream.range(0, kept.length)
                .filter(c -> kept[c])
                .mapToObj(map::row)
                .toArray(double[][]::new),
            size);
  }

  /** The coefficients of the regressors that are not collinear with earlier ones. */
  public double[] coefficients() {
    return units.times(
        Vectors.plus(model.regressors().coordinates(model.response()), 1, estimate.correction()));
  }

  /** Those of the endogenous regressors alone. */
  public double[] endogenousCoefficients() {
    return endogenousPart(coefficients());
  }

  /** The variance of {@link #coefficients}. */
  public Matrix variance(Variance kind) {
    Matrix variance = units.sandwich(kind.of(model, estimator, estimate, residuals));
    return variance.plus(variance.transpose()).scaled(0.5);
  }

  /** The variances of {@link #endogenousCoefficients}. */
  public double[] endogenousVariances(Variance kind) {
    Matrix variance = variance(kind);
    return endogenousPart(
        IntStream.range(0, variance.width()).mapToDouble(c -> variance.get(c, c)).toArray());
  }

  private double[] endogenousPart(double[] all) {
    return Arrays.copyOfRange(all, all.length - model.endogenousCount(), all.length);
  }

  /** y - X b, weighted. */
  public double[] residuals() {
    return residuals;
  }

  /** The k of a k-class estimator, and otherwise NaN. */
  double k() {
    return estimate.k();
  }

  /**
   * Writes what the sandwich package needs: the regressors projected on the estimator's
   * instruments, weighted, and the inverse of their cross-product.
   */
  void writeProjected(Values out) {
    TallMatrix instruments = estimate.instruments().get();
    Matrix unscaled = estimate.bread().sandwich(instruments.gram());
    Matrix toBasis = estimate.bread().transposeTimes(unscaled.inverse());
    Matrix toUnits = units.transpose().solve(toBasis.transpose()).transpose();
    out.putColumns("projected", instruments.columnsTimes(toUnits));
    out.putColumns("unscaled", units.sandwich(unscaled).rows());
  }
}
