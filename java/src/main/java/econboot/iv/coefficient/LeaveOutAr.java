package econboot.iv.coefficient;

import econboot.inference.Crossings;
import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.Prepared;
import econboot.inference.TestResult;
import econboot.inference.Verdict;
import econboot.iv.draws.DrawnForms;
import econboot.iv.draws.LeaveOutDraws;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.leaveout.LeaveOut;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Univariate;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import java.util.List;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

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
    return beta0.length == 1
        ? result.preparedAs(
            new Sums(new Curves(observed, draws, beta0[0], model.shiftMap().get(0, 0))))
        : result;
  }

  /** The test at every null value. */
  public record Sums(Curves curves) implements Prepared {
    @Override
    public Inversion under(String reference) {
      Empirical.Tails tails = Empirical.Tails.UPPER;
      int count = curves.draws[0].length;
      DoubleFunction<Verdict> at =
          shift ->
              new Verdict(
                  0,
                  new Empirical(
                      IntStream.range(0, count)
                          .mapToDouble(b -> Univariate.value(curves.excess(b), shift))
                          .toArray(),
                      tails));
      double[][] byDraw =
          IntStream.range(0, count).mapToObj(curves::excess).toArray(double[][]::new);
      Crossings crossings =
          new Crossings(
              tails,
              (b, shift) -> tails.standing(Univariate.value(byDraw[b], shift), 0),
              List.<double[][]>of(new Matrix(byDraw, 3).transpose().rows()));
      return new Inversion(at, crossings::set).affine(curves.beta0, curves.slope);
    }
  }

  /** The lower triangle of V'A V for u and the regressor, in the data and in each draw. */
  public record Curves(double[] observed, double[][] draws, double beta0, double slope) {
    /** A draw less the statistic, as a quadratic in the shift away from beta0. */
    double[] excess(int b) {
      return new double[] {
        LeaveOutAr.excess(draws[0][b], observed[0]),
        -2 * LeaveOutAr.excess(draws[1][b], observed[1]),
        LeaveOutAr.excess(draws[2][b], observed[2])
      };
    }
  }

  /** Nested effects make the draw without flips equal the data, and then it ties at every value. */
  private static double excess(double drawn, double observed) {
    return Math.abs(drawn - observed) <= Empirical.TIE * Math.abs(observed) ? 0 : drawn - observed;
  }
}
