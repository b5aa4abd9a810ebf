package econboot.iv.coefficient;

import econboot.leaveout.LeaveOut;
import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.QuadraticDraws;
import econboot.inference.TestResult;
import econboot.inference.TestResult.Kind;
import econboot.iv.draws.DrawnForms;
import econboot.iv.draws.LeaveOutDraws;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.linalg.Dots;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.edge.Values;
import java.util.Arrays;

/**
 * The Anderson-Rubin test with the {@link LeaveOut} matrix: Q = u'A u for u = y - E beta0. A draw
 * is e'A e, where e is the rescaled u times a sign for each row or cluster.
 */
public final class LeaveOutAr {
  private LeaveOutAr() {}

  /** Tests beta0 in a model without rows of leverage one. */
  public static TestResult test(IvModel model, double[] beta0, Plan plan) {
    IvChecks.endogenous(model);
    IvChecks.nullValue(model, beta0);
    LeaveOut matrix = model.exogenous().leaveOut();
    double[] u = model.residuals(model.shift(beta0));
    // With the one regressor beside u, Q and its draws are known at every null value.
    double[][] columns =
        beta0.length == 1 ? Vectors.prepend(u, model.endogenous()) : new double[][] {u};
    double[] observed = DrawnForms.pack(Dots.between(columns, Vectors.map(columns, matrix::times)));
    double[][] draws = LeaveOutDraws.triangles(model, plan, Vectors.map(columns, matrix::rescaled));
    TestResult result =
        new TestResult().addBootstrap("Q", observed[0], new Empirical(draws[0], false));
    if (beta0.length == 1) {
      Values curves = result.details().group("curves");
      curves
          .put("observed", observed)
          .putColumns("draws", draws)
          .put("beta0", beta0)
          .put("slope", model.shiftMap().get(0, 0));
      result.invertedBy(Kind.BOOTSTRAP, () -> inversion(curves));
    }
    return result;
  }

  /** The test at every null value, from the detail "curves" of its result. */
  public static Inversion inversion(Values curves) {
    double[] observed = curves.numbers("observed");
    double[][] draws = curves.columns("draws");
    double[][] excess = new double[draws[0].length][];
    Arrays.setAll(
        excess,
        b ->
            new double[] {
              excess(draws[0][b], observed[0]),
              -2 * excess(draws[1][b], observed[1]),
              excess(draws[2][b], observed[2])
            });
    return new QuadraticDraws(excess)
        .inversion()
        .affine(curves.number("beta0"), curves.number("slope"));
  }

  /** Nested effects make the draw without flips equal the data, and then it ties at every value. */
  private static double excess(double drawn, double observed) {
    return Math.abs(drawn - observed) <= Empirical.TIE * Math.abs(observed) ? 0 : drawn - observed;
  }
}
