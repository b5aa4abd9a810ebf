package econboot.iv.fit;

import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;

/**
 * Many-instrument variances of LIML and Fuller under homoskedasticity: H^-1 S H^-1, with a = e'P e
 * / e'e, H = X'P X - a X'X, U = X - e e'X / e'e and N = U - P U. The controls are orthogonal to e
 * and lie in Z, so N is zero in their columns.
 */
final class BekkerVariance {
  private final IvModel model;
  private final Reported reported;
  private final double[] residuals;
  private final double share;
  private final double errorVariance;
  private final double[][] explained;
  private final double[][] noise;

  BekkerVariance(IvModel model, Reported reported, double[] residuals) {
    this.reported = reported;
    this.model = model;
    this.residuals = residuals;
    double squares = Vectors.dot(residuals, residuals);
    double[] fitted = model.instruments().fitted(residuals);
    double[] left = Vectors.minus(residuals, fitted);
    share = Vectors.dot(fitted, fitted) / squares;
    if (1 - share < IvChecks.CANCELLED) {
      throw new Refusal(
          "A many-instrument variance needs residuals that the instruments do not reproduce.",
          "Remove the instruments that are made from the response.");
    }
    errorVariance = squares / (model.rows() - model.regressors().rank());
    explained = model.firstStageFits();
    noise = new double[explained.length][];
    for (int c = 0; c < noise.length; c++) {
      double slope = Vectors.dot(model.endogenous()[c], residuals) / squares;
      explained[c] = Vectors.plus(explained[c], -slope, fitted);
      noise[c] = Vectors.plus(model.firstStageResiduals()[c], -slope, left);
    }
  }

  /** Bekker (1994), for normal errors. */
  Matrix normal() {
    return bread().sandwich(normalFilling());
  }

  /** Hansen, Hausman and Newey (2008), who add terms for skewness and kurtosis. */
  Matrix general() {
    int n = model.rows();
    double[] leverages = model.instruments().leverages();
    double r = model.instruments().rank() / (double) n;
    double q = Vectors.dot(leverages, leverages) / n;
    double[] squares = Vectors.times(residuals, residuals);
    double[] spread = model.instruments().fitted(Vectors.centred(leverages));
    double[] third = Vectors.scaled(new Matrix(noise, n).times(squares), 1.0 / n);
    Matrix skewness =
        Matrix.columnOf(reported.regressors().coordinates(spread))
            .times(
                Matrix.columnOf(Vectors.concat(new double[reported.controls().rank()], third))
                    .transpose());
    double[] excess = Vectors.minus(squares, Vectors.filled(n, errorVariance));
    Matrix kurtosis =
        Dots.between(Vectors.map(noise, column -> Vectors.times(column, excess)), noise);
    return bread()
        .sandwich(
            normalFilling()
                .plus(skewness)
                .plus(skewness.transpose())
                .plus((q - r * r) / (1 - 2 * r + q), blocks(0, kurtosis)));
  }

  /** s2 ((1 - a)^2 U'P U + a^2 N'N). */
  private Matrix normalFilling() {
    double rest = (1 - share) * (1 - share);
    Matrix endogenous =
        Dots.between(explained, explained)
            .scaled(rest)
            .plus(share * share, Dots.between(noise, noise));
    return blocks(rest, endogenous).scaled(errorVariance);
  }

  private Matrix bread() {
    Matrix projected = Moments.regressorBlock(model.moments().explained());
    return blocks(1 / (1 - share), projected.plus(-share, Matrix.identity(noise.length)).inverse());
  }

  /** A multiple of the identity for the controls, and a block for the endogenous regressors. */
  private Matrix blocks(double controls, Matrix endogenous) {
    Matrix out = Matrix.identity(reported.size()).scaled(controls);
    out.setBlock(reported.controls().rank(), reported.controls().rank(), endogenous);
    return out;
  }
}
