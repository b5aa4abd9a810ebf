package econboot.iv.model;

import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projections;

/**
 * The shifts at which one endogenous regressor has a given coefficient: {@link #at} it, plus any
 * combination of the others' directions.
 *
 * @param gradient the change in that coefficient for a unit of each shift
 * @param ols the coefficient at a shift of zero
 * @param free an orthonormal basis of the shifts that leave it as it is
 */
public record Restriction(double[] gradient, double ols, double[][] free) {
  /** For the endogenous regressor at this position. */
  public static Restriction of(IvModel model, int position) {
    double[] ols = model.coefficients(new double[model.endogenousCount()]);
    return of(model.shiftMap().row(position), ols[position]);
  }

  public static Restriction of(double[] gradient, double ols) {
    return new Restriction(
        gradient, ols, Projections.complement(new double[][] {gradient}, gradient.length));
  }

  /** The shortest such shift. */
  public double[] at(double coefficient) {
    return Vectors.scaled(gradient, (coefficient - ols) / Vectors.dot(gradient, gradient));
  }

  /** The moments of u at that shift, and of the free directions. */
  public Moments moments(Moments all, double coefficient) {
    double[][] rows =
        Vectors.prepend(
            Moments.contrast(at(coefficient)),
            Vectors.map(free, direction -> Vectors.concat(new double[1], direction)));
    Matrix map = new Matrix(rows, gradient.length + 1);
    return new Moments(map.sandwich(all.explained()), map.sandwich(all.residual()));
  }
}
