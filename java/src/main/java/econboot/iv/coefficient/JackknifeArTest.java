package econboot.iv.coefficient;

import econboot.inference.ConfidenceSet;
import econboot.inference.Inversion;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.JackknifePairs;
import econboot.iv.model.ReducedForm;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.run.Refusal;
import econboot.run.Values;
import java.util.Arrays;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;

/**
 * The jackknife Anderson-Rubin test of Mikusheva and Sun (2022): u'C u over the root of its
 * cross-fit variance. Where that variance is not positive, the plain one takes its place: twice the
 * sum of P_ij^2 u_i^2 u_j^2, which is as valid under the null but costs power.
 */
public final class JackknifeArTest {
  private static final Reference NORMAL = References.normal(0, 1);
  private static final double ROUNDING = 1e-14;

  private JackknifeArTest() {}

  /** Tests beta0 in a model without rows of leverage one. */
  public static TestResult run(IvModel model, double[] beta0) {
    check(model);
    IvChecks.nullValue(model, beta0);
    double[] shift = model.shift(beta0);
    boolean single = shift.length == 1;
    Curve curve =
        single ? curve(model) : Curve.of(model, model.residuals(shift), new double[model.rows()]);
    double at = single ? shift[0] : 0;
    TestResult result = new TestResult().add("AR", "normal", curve.statistic(at), NORMAL);
    result.details().put("cross_fit", curve.crossFit.value(at) > 0 ? 1 : 0);
    if (single) {
      curve.write(result.details().group("curve"));
      ReducedForm.of(model).write(result.details().group("form"));
    }
    return result;
  }

  /** The test at every null value, from the details of its result for one endogenous regressor. */
  public static Inversion inversion(Values details) {
    Curve curve = Curve.read(details.group("curve"));
    return ReducedForm.read(details.group("form"))
        .inCoefficients(Inversion.of(curve::statistic, NORMAL, curve::below));
  }

  /** F-tilde, the same statistic for the one endogenous regressor, with the cross-fit variance. */
  public static double fTilde(IvModel model) {
    Curve curve = Curve.of(model, model.endogenous()[0], new double[model.rows()]);
    if (!(curve.crossFit.value(0) > 0)) {
      throw new Refusal("Its cross-fit variance is not positive in this sample.");
    }
    return curve.statistic(0);
  }

  private static Curve curve(IvModel model) {
    return Curve.of(model, model.olsResiduals(), model.endogenous()[0]);
  }

  private static void check(IvModel model) {
    IvChecks.endogenous(model);
    IvChecks.unclustered(model, "The jackknife Anderson-Rubin test", "`ar_test()` uses clusters.");
  }

  /** The numerator and both variances for u = e - shift x, as polynomials in the shift. */
  private record Curve(
      PolynomialFunction numerator, PolynomialFunction crossFit, PolynomialFunction plain) {
    static Curve of(IvModel model, double[] e, double[] x) {
      JackknifePairs pairs = new JackknifePairs(model);
      Projection instruments = model.instruments();
      Matrix[] forms =
          pairs.forms(
              product(e, x, instruments.residuals(e), instruments.residuals(x)),
              product(e, x, e, x));
      double[] numerator = {
        pairs.offDiagonal(e, e), -2 * pairs.offDiagonal(e, x), pairs.offDiagonal(x, x)
      };
      PolynomialFunction rounding = rounding(e, x);
      return new Curve(
          new PolynomialFunction(numerator),
          variance(forms[0]).subtract(rounding),
          variance(forms[1]).subtract(rounding));
    }

    static Curve read(Values in) {
      return new Curve(
          new PolynomialFunction(in.numbers("numerator")),
          new PolynomialFunction(in.numbers("cross_fit")),
          new PolynomialFunction(in.numbers("plain")));
    }

    void write(Values out) {
      out.put("numerator", numerator.getCoefficients())
          .put("cross_fit", crossFit.getCoefficients())
          .put("plain", plain.getCoefficients());
    }

    double statistic(double shift) {
      double variance = crossFit.value(shift);
      return numerator.value(shift) / Math.sqrt(variance > 0 ? variance : plain.value(shift));
    }

    /** The statistic passes a bound only at a root of a quartic, or where the variance switches. */
    ConfidenceSet below(double bound) {
      PolynomialFunction square = numerator.multiply(numerator);
      PolynomialFunction factor = new PolynomialFunction(new double[] {bound * bound});
      double[] changes =
          Stream.of(
                  numerator,
                  crossFit,
                  square.subtract(factor.multiply(crossFit)),
                  square.subtract(factor.multiply(plain)))
              .map(
                  polynomial ->
                      ConfidenceSet.wherePolynomialIsNegative(polynomial.getCoefficients()))
              .flatMapToDouble(set -> Arrays.stream(set.ends()))
              .toArray();
      return ConfidenceSet.where(shift -> statistic(shift) <= bound, changes);
    }

    /** A sliver of (u'u)^2 / n, so that a variance that is zero but for rounding is negative. */
    private static PolynomialFunction rounding(double[] e, double[] x) {
      double[] squares = {Vectors.dot(e, e), -2 * Vectors.dot(e, x), Vectors.dot(x, x)};
      return new PolynomialFunction(squares)
          .multiply(new PolynomialFunction(Vectors.scaled(squares, ROUNDING / e.length)));
    }

    /** Row by row, the coefficients of (a - shift b)(c - shift d). */
    private static double[][] product(double[] a, double[] b, double[] c, double[] d) {
      double[] cross = Vectors.plus(Vectors.times(a, d), 1, Vectors.times(b, c));
      return new double[][] {Vectors.times(a, c), Vectors.scaled(cross, -1), Vectors.times(b, d)};
    }

    private static PolynomialFunction variance(Matrix form) {
      double[] coefficients = new double[2 * form.width() - 1];
      for (int r = 0; r < form.width(); r++) {
        for (int c = 0; c < form.width(); c++) {
          coefficients[r + c] += 2 * form.get(r, c);
        }
      }
      return new PolynomialFunction(coefficients);
    }
  }
}
