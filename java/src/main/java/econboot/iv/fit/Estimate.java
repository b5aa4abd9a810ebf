package econboot.iv.fit;

import econboot.linalg.Matrix;
import econboot.projection.TallMatrix;
import java.util.function.Function;
import java.util.function.Supplier;

/**
 * A solution of Xhat'(y - X d) = 0, in the basis of the reported regressors.
 *
 * @param correction d less the OLS estimate
 * @param residuals y - X d
 * @param instruments makes Xhat
 * @param bread the inverse of Xhat'X
 * @param k the k of a k-class estimator, and otherwise NaN
 * @param j the criterion of the CUE or of a dynamic panel's second step, and otherwise NaN
 * @param own makes the variances that only this estimator's formulas give
 */
record Estimate(
    double[] correction,
    double[] residuals,
    Supplier<TallMatrix> instruments,
    Matrix bread,
    double k,
    double j,
    Function<Variance, Matrix> own) {}
