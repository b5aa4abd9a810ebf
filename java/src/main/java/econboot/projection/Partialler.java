package econboot.projection;

import econboot.data.Pieces;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Workers;

/** Takes a span out of vectors, which needs no basis of it. P projects on the span. */
public interface Partialler {
  /** A pass that leaves this share of a length has lost at most two digits. */
  double SAFE_SHRINKAGE = 0.03;

  /** n. */
  int rows();

  /** The dimension of the span. */
  int rank();

  /** v - P v. */
  double[] residuals(double[] vector);

  /** P v. */
  default double[] fitted(double[] vector) {
    return Vectors.minus(vector, residuals(vector));
  }

  /** Whether the error of {@link #residuals} is always tiny beside the vector. */
  default boolean isAccurate() {
    return true;
  }

  /** As {@link #residuals}, for a vector that may lie close to the span. */
  default double[] preciseResiduals(double[] vector) {
    return refined(residuals(vector), Vectors.norm(vector));
  }

  /** The residuals of a vector of this length, after a second pass if they need one. */
  default double[] refined(double[] residuals, double length) {
    boolean safe = isAccurate() && Vectors.norm(residuals) >= SAFE_SHRINKAGE * length;
    return safe ? residuals : residuals(residuals);
  }

  /** The matrix of l'P r, with a row for each left piece and a column for each right one. */
  default Matrix between(Pieces left, Pieces right) {
    double[][] rows = new double[left.count()][];
    Workers.forEach(rows.length, piece -> rows[piece] = right.times(fitted(left.piece(piece))));
    return new Matrix(rows, right.count());
  }
}
