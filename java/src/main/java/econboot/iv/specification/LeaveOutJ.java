package econboot.iv.specification;

import econboot.dependence.Dependence;
import econboot.inference.Empirical;
import econboot.inference.TestResult;
import econboot.iv.draws.LeaveOutDraws;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.leaveout.LeaveOut;
import econboot.linalg.Dots;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import java.util.Arrays;

/**
 * The jackknife J test of Wang (2020) with the {@link LeaveOut} matrix A, which carries it to many
 * controls and to clusters. J = m e'A e / e'e at HFUL's estimate with A for C, the controls
 * partialled out. A draw multiplies the rescaled residuals by signs, and estimates again.
 */
public final class LeaveOutJ {
  /** Enough draws to say whether the leave-out F is low, at a small share of the test's cost. */
  private static final Plan ROUGH = new Plan(99, LeaveOutDraws.FIXED.seed());

  private LeaveOutJ() {}

  /** For a model without rows of leverage one. */
  public static TestResult test(IvModel model, Plan plan) {
    IvChecks.overidentified(model);
    LeaveOut matrix = model.exogenous().leaveOut();
    double[][] regressors = model.endogenous();
    double[][] instruments = Vectors.map(regressors, matrix::times);
    Matrix strength = Dots.between(regressors, instruments);
    double[][] fixed = Vectors.concat(instruments, regressors);
    double[] y = model.olsResiduals();
    int m = model.partialledRows();
    Fit fit =
        Fit.of(
            Vectors.dot(y, matrix.times(y)),
            Vectors.dot(y, y),
            new Matrix(fixed, y.length).times(y),
            strength,
            m);
    // y* = E b + e*, and the estimate moves with b, so e* stands in for y*.
    double[] e = matrix.rescaled(model.residuals(fit.shift));
    double squares = Vectors.dot(e, e);
    Dependence units = model.dependence();
    double[][] sums =
        Vectors.map(
            fixed,
            column -> Vectors.sumsBy(Vectors.times(column, e), units.unitOf(), units.units()));
    LeaveOutDraws bootstrap =
        new LeaveOutDraws(
            matrix.forms(e),
            sums,
            1,
            (forms, products) ->
                new double[] {
                  Fit.of(
                          forms.leaveOut().get(0, 0),
                          squares - forms.inControls().get(0, 0),
                          products,
                          strength,
                          m)
                      .j
                });
    TestResult result =
        new TestResult()
            .addBootstrap("J", fit.j, new Empirical(bootstrap.run(units, plan)[0], false));
    result.withEstimate(model.coefficients(fit.shift));
    if (regressors.length == 1) {
      double spread = LeaveOutDraws.firstStageSpread(model, model.firstStageResiduals()[0], ROUGH);
      result.with(new Rough(strength.get(0, 0) / spread));
    }
    return result;
  }

  private record Rough(double leaveOutF) {}

  private record Fit(double[] shift, double j) {
    /** From v'A v, v'Mw v, the products of v with A E and then E, and E'A E. */
    static Fit of(double leaveOut, double squares, double[] products, Matrix strength, int m) {
      int g = strength.width();
      Matrix a = bordered(leaveOut, Arrays.copyOf(products, g), strength);
      Matrix total = bordered(squares, Arrays.copyOfRange(products, g, 2 * g), Matrix.identity(g));
      double least = Eigen.smallestRatio(a, total);
      double correction = (1 - least) / m;
      Matrix equations = a.plus(-(least - correction) / (1 - correction), total);
      double[] shift = Moments.regressorBlock(equations).solve(Moments.outcomeColumn(equations));
      double[] contrast = Moments.contrast(shift);
      return new Fit(shift, m * a.quadraticForm(contrast) / total.quadraticForm(contrast));
    }

    private static Matrix bordered(double corner, double[] border, Matrix rest) {
      Matrix out = new Matrix(border.length + 1, border.length + 1);
      out.set(0, 0, corner);
      out.setBlock(1, 0, Matrix.columnOf(border));
      out.setBlock(1, 1, rest);
      return out.mirrorLower();
    }
  }
}
