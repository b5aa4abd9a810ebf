package econboot.iv.fit;

import econboot.iv.model.InstrumentSplit;
import econboot.iv.model.IvModel;
import econboot.iv.model.RobustMoments;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.TallMatrix;

/**
 * GMM that stops after its {@link FirstStep}.
 *
 * @param shift the coefficients of {@link IvModel#endogenous}
 * @param influence maps the moments, in the split's basis, to all the reported coefficients
 */
record OneStepGmm(IvModel model, InstrumentSplit split, double[] shift, Matrix influence) {
  static OneStepGmm of(IvModel model, InstrumentSplit split) {
    RobustMoments moments = RobustMoments.of(model, split);
    FirstStep step = FirstStep.of(model, moments);
    Matrix sums = FirstStep.sums(model, moments);
    Matrix forEndogenous = step.influence(sums).times(split.excluded());
    double[][] both = Vectors.concat(split.controls().rows(), forEndogenous.rows());
    return new OneStepGmm(model, split, step.shift(sums), new Matrix(both, forEndogenous.width()));
  }

  /** The estimate less that of OLS, in the basis of the reported regressors. */
  double[] correction() {
    return Vectors.concat(new double[split.controls().height()], shift);
  }

  TallMatrix instruments() {
    return TallMatrix.of(split.basis(), influence.transpose());
  }

  double[] residuals() {
    return model.residuals(shift);
  }

  /** The variance of a map of the moments, at this step's residuals and without a factor. */
  Matrix variance(Matrix map) {
    return map.sandwich(model.dependence().variance(split.basis(), residuals()));
  }
}
