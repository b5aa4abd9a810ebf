package econboot.iv.wildt;

import econboot.inference.Crossings;
import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.Prepared;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.Verdict;
import econboot.iv.clusters.Carriers;
import econboot.iv.draws.Combination;
import econboot.iv.draws.DrawnColumns;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.WildColumns;
import econboot.iv.draws.WildStatistics;
import econboot.iv.model.Contrasts;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvModel;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The wild t-test of a model whose instruments are its regressors, so that no draw changes them.
 * With x the data's t-ratio at a null value, the restricted residuals are linear in x. A draw's
 * t-ratio is then a line over the root of a quadratic, and passes x at the roots of a quartic.
 */
public final class FixedRegressorsT {
  /** What x adds to a draw is rounding if it is below this share of the rest. */
  private static final double ROUNDING = 1e-11;

  private static final int SUMS = 5;

  private FixedRegressorsT() {}

  /** Tests a hypothesis of one row. */
  public static TestResult test(
      IvModel model,
      Hypothesis hypothesis,
      WildScores scores,
      Empirical.Tails tails,
      Wild.Law law,
      Plan plan) {
    Contrasts contrast = Contrasts.of(model, hypothesis, 0);
    double estimate = contrast.estimates()[0];
    double error = contrast.standardError();
    double length = Vectors.norm(contrast.duals()[0]);
    double[] dual = Vectors.scaled(contrast.duals()[0], 1 / length);
    double[][] errors =
        scores.errors(contrast, Vectors.scaled(contrast.residuals(), length / error), dual);
    double[][] drawn = new double[SUMS][0];
    if (plan.draws() > 0) {
      WildColumns columns =
          WildColumns.linear(model, new NullColumns(errors, new double[0][]), dual);
      drawn =
          new Ratios(columns, columns.inControls(dual), contrast.correction())
              .draws(law, columns.units(), plan);
    }
    int degrees = model.dependence().degrees(model.residualDegrees());
    Sums sums = new Sums(estimate, error, degrees, tails, drawn);
    double value = (estimate - hypothesis.value()) / error;
    TestResult result =
        new TestResult()
            .add("t", "normal", value, References.twoSidedNormal())
            .add("t", "t", value, References.twoSidedStudent(degrees))
            .addBootstrap("t", value, sums.at(value))
            .with(new WildT.Found(estimate, error))
            .with(Carriers.of(contrast))
            .withDegrees(degrees);
    return plan.room() > 0 ? result.preparedAs(sums) : result;
  }

  /**
   * The test at every null value.
   *
   * @param polynomials of each draw: the line's two coefficients, and then the quadratic's three
   */
  public record Sums(
      double estimate,
      double standardError,
      int degrees,
      Empirical.Tails tails,
      double[][] polynomials)
      implements Prepared {
    @Override
    public Inversion under(String reference) {
      if (!reference.equals(BOOTSTRAP)) {
        return WildT.usual(
            reference.equals("t")
                ? References.twoSidedStudent(degrees)
                : References.twoSidedNormal(),
            estimate,
            standardError);
      }

      return new Inversion(x -> new Verdict(x, at(x)), alpha -> crossings().set(alpha))
          .affine(estimate, -standardError);
    }

    Empirical at(double x) {
      double[] draws = new double[polynomials[0].length];
      Arrays.setAll(draws, draw -> ratio(draw, x));
      return new Empirical(draws, tails);
    }

    /** Far out, both parts are divided by x, whose square could overflow. */
    private double ratio(int draw, double x) {
      boolean ties = polynomials[4][draw] == 0;
      double one = ties ? 1 : 1 / Math.max(1, Math.abs(x));
      double at = x * one;
      double variance =
          polynomials[2][draw] * one * one
              + at * (polynomials[3][draw] * one + at * polynomials[4][draw]);
      return variance > 0
          ? (polynomials[0][draw] * one + at * polynomials[1][draw]) / Math.sqrt(variance)
          : Double.NaN;
    }

    /** A two-way variance can turn negative, which fails the draw. */
    private Crossings crossings() {
      double[] a = polynomials[0];
      double[] b = polynomials[1];
      double[][] quartic = {
        Vectors.times(a, a),
        Vectors.scaled(Vectors.times(a, b), 2),
        Vectors.minus(Vectors.times(b, b), polynomials[2]),
        Vectors.scaled(polynomials[3], -1),
        Vectors.scaled(polynomials[4], -1)
      };
      double[][] variance = Arrays.copyOfRange(polynomials, 2, SUMS);
      boolean canFail =
          IntStream.range(0, a.length)
              .anyMatch(k -> variance[1][k] * variance[1][k] > 4 * variance[0][k] * variance[2][k]);
      return new Crossings(
          tails,
          (draw, x) -> tails.standing(ratio(draw, x), x),
          canFail ? List.of(quartic, variance) : List.<double[][]>of(quartic));
    }
  }

  /** The polynomials of each draw. */
  private record Ratios(WildColumns columns, double[] dual, double correction)
      implements WildStatistics {
    @Override
    public int count() {
      return SUMS;
    }

    @Override
    public long doublesPerLane() {
      return columns.doublesPerLane(2);
    }

    @Override
    public IntFunction<double[]> compute(Lanes.Source weights, int lanes) {
      DrawnColumns drawn = columns.draw(weights, lanes);
      double[][] line = drawn.productsWith(dual);
      IntFunction<Matrix> variance =
          drawn.variance(
              new Combination[] {drawn.ofControls(dual)},
              new Combination[] {
                drawn.partialled(drawn.alone(0)), drawn.partialled(drawn.alone(1))
              });
      return lane -> {
        Matrix own = variance.apply(lane);
        double slope = line[1][lane];
        // Equal weights give the data's own t-ratio at every x, and rounding must not undo the tie.
        if (Math.abs(own.get(1, 1)) < ROUNDING * slope * slope
            && Math.abs(line[0][lane]) < Math.sqrt(ROUNDING) * Math.abs(slope)) {
          return new double[] {0, slope, correction * own.get(0, 0), 0, 0};
        }
        return new double[] {
          line[0][lane],
          slope,
          correction * own.get(0, 0),
          2 * correction * own.get(0, 1),
          correction * own.get(1, 1)
        };
      };
    }
  }
}
