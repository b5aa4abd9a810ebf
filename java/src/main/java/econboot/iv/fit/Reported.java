package econboot.iv.fit;

import econboot.iv.model.IvModel;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import java.util.List;

/**
 * The regressors whose coefficients a fit reports: the endogenous ones, and some of the controls
 * with the others partialled out. Estimates and variances are in this basis.
 *
 * @param regressors the basis of {@code controls}, followed by {@link IvModel#endogenous}
 */
record Reported(Projection controls, JoinedProjection regressors) {
  /** All but the absorbed effects. */
  static Reported all(IvModel model) {
    return beside(model, model.exogenous().reported());
  }

  static Reported endogenous(IvModel model) {
    return beside(model, Projections.of(List.of(), model.data().scale()));
  }

  private static Reported beside(IvModel model, Projection controls) {
    return new Reported(controls, model.regressors().after(controls));
  }

  int size() {
    return regressors.rank();
  }

  /** The basis, one vector to a row, in the coordinates of all the model's regressors. */
  Matrix within(IvModel model) {
    JoinedProjection all = model.regressors();
    if (controls.equals(model.controls())) {
      return Matrix.identity(size());
    }
    return all.coordinates(Vectors.map(Matrix.identity(size()).rows(), regressors::expand));
  }
}
