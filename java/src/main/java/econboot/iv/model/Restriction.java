package econboot.iv.model;

import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projections;

/**
 * The shifts at which one combination of the coefficients has a given value: {@link #at} it, plus
 * any combination of the others' directions.
 *
 * @param gradient the change in that coefficient for a unit of each shift
 * @param ols the coefficient at a shift of zero
 * @param free an orthonormal basis of the shifts that leave it as it is
 */
public record Restriction(double[] gradient, double ols, double[][] free) {

  /** For the endogenous regressors' part in a hypothesis of one row. */
  public static Restriction of(IvModel model, Hypothesis hypothesis) {
    double[] weights = hypothesis.weightsOf(model.data().endogenous());
    double[] ols = model.coefficients(new double[weights.length]);
    return of(model.shiftMap().transposeTimes(weights), Vectors.dot(weights, ols));
  }

  public static Restriction of(double[] gradient, double ols) {
    return new Restriction(
        gradient, ols, Projections.complement(new double[][] {gradient}, gradient.length));
  }

  /** The combination at a shift. */
  public double valueAt(double[] shift) {
    return ols + Vectors.dot(gradient, shift);
  }

  /** The free directions, as combinations of the outcome and the regressors. */
  public double[][] freeColumns() {
    return Vectors.map(free, direction -> Vectors.concat(new double[1], direction));
  }

  /** The shortest such shift. */
  public double[] at(double coefficient) {
    return Vectors.scaled(gradient, (coefficient - ols) / Vectors.dot(gradient, gradient));
  }

  /** The moments of u at that shift, and of the free directions. */
  public Moments moments(Moments all, double coefficient) {
    double[][] rows = Vectors.prepend(Moments.contrast(at(coefficient)), freeColumns());
    Matrix map = new Matrix(rows, gradient.length + 1);
    return new Moments(map.sandwich(all.explained()), map.sandwich(all.residual()));
  }
}
