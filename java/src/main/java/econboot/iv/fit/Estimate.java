package econboot.iv.fit;

import econboot.linalg.Matrix;
import econboot.projection.TallMatrix;
import java.util.function.Supplier;

/**
 * A solution of Xhat'(y - X d) = 0, in the basis of the reported regressors.
 *
 * @param correction d less the OLS estimate
 * @param residuals y - X d
 * @param instruments makes Xhat
 * @param bread the inverse of Xhat'X
 * @param k the k of a k-class estimator, and otherwise NaN
 * @param many makes the variance under many instruments
 */
record Estimate(
    double[] correction,
    double[] residuals,
    Supplier<TallMatrix> instruments,
    Matrix bread,
    double k,
    Supplier<Matrix> many) {}
