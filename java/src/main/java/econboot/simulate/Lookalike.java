package econboot.simulate;

import econboot.data.Column;
import econboot.dependence.Dependence;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.linalg.Cholesky;
import econboot.linalg.Dots;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.resample.Wild;
import java.util.Arrays;

/**
 * Simulates data that resemble a user's: the same instruments, controls, weights and clusters, with
 * E* = F + v s and y* = u s for random signs s. Each row so keeps the size and the correlation of
 * its errors. Every test moves with the coefficients, so these are zero.
 *
 * <p>E is in the model's orthonormal basis, and all vectors are weighted.
 */
final class Lookalike {
  /** With no more clusters than this, signs would make too few data sets. */
  private static final int FEW_CLUSTERS = 12;

  /** A row with less than this left of its leverage has no residual to learn from. */
  private static final double NO_RESIDUAL = 1e-8;

  private final IvModel model;
  private final Wild weights;
  private final double[] u;
  private final double[][] v;
  private final double[][] firstStage;
  private final double[] unrelatedU;

  /** The likeness of a model whose endogenous regressors have these true coefficients. */
  Lookalike(IvModel model, double[] coefficients) {
    this.model = model;
    weights = weights(model.dependence());
    double[] residuals = model.residuals(model.shift(coefficients));
    u = restored(residuals, model.controls());
    double[] left = model.instruments().residuals(residuals);
    v = Vectors.map(model.firstStageResiduals(), stage -> firstStageErrors(stage, left));
    firstStage = shrunkFirstStage();
    unrelatedU = Projections.of(Column.numbered("v", v), Vectors.filled(u.length, 1)).residuals(u);
  }

  /** The random signs of the rows or clusters; other kinds of dependence are refused. */
  static Wild weights(Dependence dependence) {
    IvChecks.independentUnits(dependence, "`size_check()`");
    boolean few = dependence.clusters() > 0 && dependence.clusters() <= FEW_CLUSTERS;
    return new Wild(few ? Wild.Law.WEBB : Wild.Law.RADEMACHER, dependence, false);
  }

  /** Data with valid instruments, in which E is as endogenous as it seems to be. */
  IvModel endogenous(Noise noise) {
    double[] signs = noise.weights(weights);
    return model.with(Vectors.times(u, signs), regressors(signs));
  }

  /**
   * Data in which E is exogenous. Signs of their own would leave u and v large in the same rows,
   * which is a heteroskedasticity that the real data need not have; so u loses its part in v.
   */
  IvModel exogenous(Noise noise) {
    double[] outcome = Vectors.times(unrelatedU, noise.weights(weights));
    return model.with(outcome, regressors(noise.weights(weights)));
  }

  /** For each regressor, the correlation of the simulated errors. */
  double[] endogeneity() {
    return Arrays.stream(regressorsInBasis().times(new Matrix(v, u.length)).rows())
        .mapToDouble(errors -> Vectors.dot(errors, u) / (Vectors.norm(errors) * Vectors.norm(u)))
        .toArray();
  }

  /** For each regressor, the first-stage F of the simulated sums of squares' expectations. */
  double[] firstStageF() {
    Matrix explained = Dots.between(firstStage, firstStage).plus(explainedByChance());
    Matrix residual = Dots.between(v, v).minus(expectedWithin(model.instruments(), v));
    double ratio = model.residualDegrees() / (double) model.excludedRank();
    return Arrays.stream(regressorsInBasis().rows())
        .mapToDouble(x -> ratio * explained.quadraticForm(x) / residual.quadraticForm(x))
        .toArray();
  }

  private Matrix regressorsInBasis() {
    return model.shiftMap().inverse().transpose();
  }

  private double[][] regressors(double[] signs) {
    double[][] regressors = new double[v.length][];
    Arrays.setAll(regressors, c -> Vectors.plus(firstStage[c], 1, Vectors.times(v[c], signs)));
    return regressors;
  }

  /**
   * Many instruments absorb much of v but none of u, which would weaken their correlation. So v is
   * its regression on the whole u, plus the rest at its original size. It is scaled to leave the
   * real residual sum of squares on average.
   */
  private double[] firstStageErrors(double[] residuals, double[] uLeft) {
    double slope = Vectors.dot(residuals, uLeft) / Vectors.dot(uLeft, uLeft);
    double[] rest = restored(Vectors.plus(residuals, -slope, uLeft), model.instruments());
    double[] errors = Vectors.plus(rest, slope, u);
    double unexplained =
        Vectors.dot(errors, errors) - expectedWithin(model.instruments(), errors).get(0, 0);
    return Vectors.scaled(errors, Vectors.norm(residuals) / Math.sqrt(unexplained));
  }

  /** Residuals at the size of their errors; a row that was fitted exactly takes the usual size. */
  private static double[] restored(double[] residuals, Projection fit) {
    double usual = Vectors.norm(residuals) / Math.sqrt(fit.rows() - fit.rank());
    double[] leverages = fit.leverages();
    double[] errors = new double[residuals.length];
    for (int i = 0; i < errors.length; i++) {
      double free = 1 - leverages[i];
      errors[i] = free > NO_RESIDUAL ? residuals[i] / Math.sqrt(free) : i % 2 == 0 ? usual : -usual;
    }
    return errors;
  }

  /**
   * The fitted first stage holds noise, and a simulation adds as much again: its F would be too
   * high by one. So in each direction the fit shrinks by what the new noise will explain, and to
   * nothing if that is all of it.
   */
  private double[][] shrunkFirstStage() {
    Matrix explained = Dots.between(model.firstStageFits(), model.firstStageFits());
    Matrix whitener = Cholesky.of(explained).whitener();
    Eigen chance = Eigen.of(whitener.sandwich(explainedByChance()));
    Matrix directions = chance.vectors().times(whitener);
    Matrix kept = new Matrix(directions.height(), directions.height());
    for (int k = 0; k < kept.height(); k++) {
      kept.set(k, k, Math.sqrt(Math.max(0, 1 - chance.values()[k])));
    }
    Matrix shrink = explained.times(directions.transposeTimes(kept.times(directions)));
    return shrink.times(new Matrix(model.firstStageFits(), u.length)).rows();
  }

  private Matrix explainedByChance() {
    return expectedWithin(model.instruments(), v).minus(expectedWithin(model.controls(), v));
  }

  /** The expectation of (e s)'P (e s) over the signs s, for some columns of errors e. */
  private Matrix expectedWithin(Projection projection, double[]... errors) {
    Dependence dependence = model.dependence();
    Matrix out = new Matrix(errors.length, errors.length);
    for (int a = 0; a < errors.length; a++) {
      out.set(a, a, dependence.trace(projection, errors[a]));
      for (int b = 0; b < a; b++) {
        double both = dependence.trace(projection, Vectors.plus(errors[a], 1, errors[b]));
        out.set(a, b, (both - out.get(a, a) - out.get(b, b)) / 2);
      }
    }
    return out.mirrorLower();
  }
}
