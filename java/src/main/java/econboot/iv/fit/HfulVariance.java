package econboot.iv.fit;

import econboot.iv.model.IvModel;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.TallMatrix;
import java.util.Arrays;

/**
 * The variance of Hausman, Newey, Woutersen, Chao and Swanson (2012): with U = X - e e'X / e'e and
 * R = C U, the sum of e_i^2 R_i R_i' and, over i != j, of P_ij^2 e_i e_j U_i U_j'.
 *
 * @param directions X stands for the regressors' basis times these columns of the bread
 */
record HfulVariance(IvModel model, Matrix directions, double[] leverages) {
  Matrix of(double[] e) {
    Projection instruments = model.instruments();
    double[] slopes =
        Vectors.scaled(
            directions.transposeTimes(model.regressors().coordinates(e)), 1 / Vectors.dot(e, e));
    double[] jackknifed = Vectors.minus(instruments.fitted(e), Vectors.times(leverages, e));
    TallMatrix r = instruments(0).minusOuter(jackknifed, slopes);
    TallMatrix eu = TallMatrix.of(model.regressors(), directions).minusOuter(e, slopes).scaled(e);
    Matrix pairs = eu.pairedBy(instruments.squared()).minus(eu.scaled(leverages).gram());
    return r.scaled(e).gram().plus(pairs);
  }

  /** (C - alpha) X, where P leaves the controls as they are. */
  TallMatrix instruments(double alpha) {
    double[] own = Arrays.stream(leverages).map(h -> 1 - h - alpha).toArray();
    TallMatrix out = TallMatrix.of(model.regressors(), directions).scaled(own);
    for (int c = 0; c < model.endogenousCount(); c++) {
      out =
          out.minusOuter(
              model.firstStageResiduals()[c], directions.row(model.controls().width() + c));
    }
    return out;
  }
}
