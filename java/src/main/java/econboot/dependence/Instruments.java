package econboot.dependence;

import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;

/** Columns that make {@link Scores} with residuals. */
@FunctionalInterface
public interface Instruments {
  /** Each row of the columns, times its residual. */
  Scores scores(double[] residuals);

  /** A few columns that are held whole. */
  static Instruments of(double[]... columns) {
    return residuals ->
        new Scores() {
          @Override
          public Matrix gram() {
            double[][] scores = Vectors.map(columns, column -> Vectors.times(column, residuals));
            return Dots.between(scores, scores);
          }

          @Override
          public Matrix sumsBy(int[] groups, int count) {
            return new Matrix(
                Vectors.map(
                    columns, column -> Vectors.productsBy(column, residuals, groups, count)),
                count);
          }
        };
  }
}
