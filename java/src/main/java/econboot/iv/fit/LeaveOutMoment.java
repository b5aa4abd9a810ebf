package econboot.iv.fit;

import econboot.iv.model.IvModel;
import econboot.leaveout.LeaveOut;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projections;
import econboot.run.Lazy;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * The moment (G x)'u of an estimator that stays valid when effects differ between people, and its
 * scores (G x) u~ + (G'u) x~, where u~ and x~ are residuals. The second term is the noise in the
 * first stage meeting the effects' differences. G is H for 2SLS, UJIVE's G, or the leave-out matrix
 * A.
 */
public final class LeaveOutMoment {
  private final IvModel model;
  private final UnaryOperator<double[]> transposed;
  private final UnaryOperator<double[]> outcomeErrors;
  private final double[][] instruments;
  private final Lazy<double[][]> firstStageErrors;
  private final double[] outcome;
  private final double[][] regressors;

  private LeaveOutMoment(IvModel model, Estimator estimator, LeaveOut blocks) {
    this.model = model;
    double[][] residuals = model.firstStageResiduals();
    if (estimator == Estimator.UJIVE) {
      // It meets y and E as they are: partialling the controls out would bring each row's own term
      // back.
      double[][] whole = Projections.scaled(model.data().endogenous(), model.data().scale());
      outcome =
          Vectors.minus(model.response(), whole, model.coefficients(new double[whole.length]));
      regressors = model.shiftMap().transposeTimes(new Matrix(whole, model.rows())).rows();
      instruments = Vectors.map(model.endogenous(), blocks::ujive);
      transposed = blocks::ujiveTransposed;
      outcomeErrors = model.controls()::residuals;
      firstStageErrors = new Lazy<>(() -> residuals);
    } else {
      boolean plain = estimator == Estimator.TSLS;
      outcome = model.olsResiduals();
      regressors = model.endogenous();
      transposed = plain ? model.instruments()::fitted : blocks::times;
      instruments = Vectors.map(regressors, transposed);
      outcomeErrors = plain ? UnaryOperator.identity() : blocks::rescaled;
      firstStageErrors =
          new Lazy<>(() -> plain ? residuals : Vectors.map(residuals, blocks::rescaledFirstStage));
    }
  }

  /** For 2SLS, or for UJIVE or the leave-out estimator in a model without rows of leverage one. */
  public static LeaveOutMoment of(IvModel model, Estimator estimator) {
    return new LeaveOutMoment(
        model, estimator, estimator == Estimator.TSLS ? null : model.exogenous().leaveOut());
  }

  /** G x for each column of {@link IvModel#endogenous}. */
  public double[][] instruments() {
    return instruments;
  }

  /** The moments are {@code offset - slope shift}. */
  public Matrix slope() {
    return Dots.between(instruments, regressors);
  }

  /** The moments at a shift of zero. */
  public double[] offset() {
    return new Matrix(instruments, model.rows()).times(outcome);
  }

  /** Each moment's scores at a shift. */
  public double[][] scores(double[] shift) {
    return scoresOf(Vectors.minus(outcome, regressors, shift));
  }

  /** How the scores fall with a unit of shift of the first regressor. */
  public double[][] scoreSlopes() {
    return scoresOf(regressors[0]);
  }

  /** Each moment's scores for any column in the place of u. */
  public double[][] scoresOf(double[] u) {
    double[][] parts = new double[2][];
    Workers.both(() -> parts[0] = outcomeErrors.apply(u), () -> parts[1] = transposed.apply(u));
    double[][] scores = new double[instruments.length][];
    Arrays.setAll(
        scores,
        c ->
            Vectors.plus(
                Vectors.times(instruments[c], parts[0]),
                1,
                Vectors.times(parts[1], firstStageErrors.get()[c])));
    return scores;
  }
}
