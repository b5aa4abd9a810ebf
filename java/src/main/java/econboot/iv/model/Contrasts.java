package econboot.iv.model;

import econboot.data.Column;
import econboot.dependence.Dependence;
import econboot.dependence.Instruments;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.run.Refusal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The combinations R b of a hypothesis, estimated by a k-class estimator. A combination's part in
 * the controls is d'(y - E b), for a vector d in their span: its <em>dual</em>.
 *
 * @param inBasis each combination of the coordinates in the reported controls, and of the shift
 * @param duals one for each combination; empty if it has no control
 * @param influences the vectors whose products with y are the estimates
 * @param residuals y - X b
 */
public record Contrasts(
    IvModel model,
    double[][] inBasis,
    double[][] duals,
    double[][] influences,
    double[] estimates,
    double[] shift,
    double[] residuals) {
  /** For k = 1 + excess. */
  public static Contrasts of(IvModel model, Hypothesis hypothesis, double excess) {
    int count = hypothesis.values().length;
    Matrix slope = new Matrix(0, 0);
    double[] shift = new double[0];
    if (model.endogenousCount() > 0) {
      Matrix equations = model.moments().kClassProducts(excess);
      slope = Moments.regressorBlock(equations).inverse();
      shift = slope.times(Moments.outcomeColumn(equations));
    }
    Contrasts out =
        new Contrasts(
            model,
            new double[count][],
            new double[count][],
            new double[count][],
            new double[count],
            shift,
            shift.length == 0 ? model.olsResiduals() : model.residuals(shift));
    boolean hasControls = requireOwnCoefficients(model, hypothesis);
    for (int row = 0; row < count; row++) {
      out.estimate(row, hypothesis.row(row), hasControls);
      double[] towards = slope.times(out.gradient(row));
      double[] own = hasControls ? out.duals[row] : new double[model.rows()];
      if (shift.length > 0) {
        own = Vectors.minus(own, model.endogenous(), Vectors.scaled(towards, -1));
        own = Vectors.minus(own, model.firstStageResiduals(), Vectors.scaled(towards, 1 + excess));
      }
      out.influences[row] = own;
    }
    return out;
  }

  /** The change in a combination for a unit of each shift. */
  public double[] gradient(int row) {
    return Arrays.copyOfRange(
        inBasis[row], inBasis[row].length - shift.length, inBasis[row].length);
  }

  /** The robust variance of the estimates, with its small-sample factor. */
  public Matrix variance() {
    Dependence dependence = model.dependence();
    return dependence.variance(Instruments.of(influences), residuals).scaled(correction());
  }

  /** That factor. */
  public double correction() {
    return model.dependence().correction(model.regressors().rank());
  }

  /** The standard error of a lone combination; one that is rounding is refused. */
  public double standardError() {
    double variance = variance().get(0, 0);
    double unit =
        Vectors.norm(influences[0]) * Vectors.norm(model.olsResiduals()) / Math.sqrt(model.rows());
    if (!(Math.sqrt(Math.abs(variance)) > RankRule.TOLERANCE * unit)) {
      throw new Refusal(
          "The wild t-test needs a robust standard error above zero.",
          "The estimator's scores sum to zero within every cluster or row.",
          (shift.length > 0 ? "The instruments" : "The regressor")
              + " must vary in more clusters or rows.");
    }
    model.dependence().requireSemidefinite(Matrix.identity(1).scaled(variance));
    return Math.sqrt(variance);
  }

  private void estimate(int row, Hypothesis own, boolean hasControls) {
    IvData data = model.data();
    double[] weights = own.weightsOf(data.endogenous());
    double[] inControls = new double[0];
    duals[row] = new double[0];
    if (hasControls) {
      Projection controls = model.exogenous().reported();
      inControls = controls.coefficientMap().transposeTimes(own.weightsOf(data.controls()));
      duals[row] = controls.expand(inControls);
      Matrix regressors =
          new Matrix(Projections.scaled(data.endogenous(), data.scale()), model.rows());
      weights = Vectors.minus(weights, regressors.times(duals[row]));
      estimates[row] = Vectors.dot(duals[row], model.response());
    }
    estimates[row] += Vectors.dot(weights, model.coefficients(shift));
    inBasis[row] = Vectors.concat(inControls, model.shiftMap().transposeTimes(weights));
  }

  /** Says whether the hypothesis names any control. */
  private static boolean requireOwnCoefficients(IvModel model, Hypothesis hypothesis) {
    List<String> names = new ArrayList<>(hypothesis.regressors());
    names.removeAll(Column.names(model.data().endogenous()));
    if (names.isEmpty()) {
      return false;
    }
    boolean[] kept = model.exogenous().reported().kept();
    names.removeAll(Column.names(Projections.select(model.data().controls(), kept, true)));
    if (!names.isEmpty()) {
      throw new Refusal(
          "`parm` must name a regressor that has a coefficient of its own.",
          Refusal.quote(names) + " is a fixed effect, or is collinear with other regressors.");
    }
    return true;
  }
}
