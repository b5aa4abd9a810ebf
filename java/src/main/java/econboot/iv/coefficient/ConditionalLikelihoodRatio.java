package econboot.iv.coefficient;

import econboot.inference.ConfidenceSet;
import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.Prepared;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.Verdict;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.iv.model.ReducedForm;
import econboot.linalg.Eigen;
import econboot.resample.Plan;
import econboot.run.Refusal;
import java.util.Optional;
import java.util.stream.Stream;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;

/**
 * Moreira's conditional likelihood ratio test. The statistic is a function of AR = S'S, K and T'T,
 * which measures the strength of the instruments under the null. Both references hold T'T at its
 * observed value; the bootstrap takes AR and K from the draws of {@link KleibergenK}.
 */
public final class ConditionalLikelihoodRatio {
  private static final String NAME = "The conditional likelihood ratio test";
  static final GaussIntegrator RULE = new GaussIntegratorFactory().legendre(128, 0, 1);

  /** The quadrature leaves out a chi-squared tail of exp(-40). */
  private static final double LOG_TAIL = 40;

  private ConditionalLikelihoodRatio() {}

  /** Tests that the coefficient of the one endogenous regressor is beta0. */
  public static TestResult test(IvModel model, double beta0, Plan plan) {
    ReducedForm form = checked(model);
    IvChecks.nullValue(model, new double[] {beta0});
    double[] shift = model.shift(new double[] {beta0});
    Optional<KleibergenK.Sums> sums = KleibergenK.Sums.of(model, plan);
    double strength = strength(form, shift[0]);
    double value = ratio(KleibergenK.Parts.of(form, shift[0]), strength);
    TestResult result =
        new TestResult()
            .add("LR", "conditional", value, conditional(strength, form.instruments()))
            .addBootstrap(
                "LR", value, ratios(KleibergenK.draws(model, sums, shift, plan), strength))
            .with(new Given(strength));
    return sums.map(own -> result.preparedAs(new Sums(form, own.moments()))).orElse(result);
  }

  /** What the references are conditional on. */
  record Given(double strength) {}

  /** The same sums as {@link KleibergenK.Sums}. */
  public record Sums(ReducedForm form, Optional<double[][]> moments) implements Prepared {
    @Override
    public Inversion under(String reference) {
      return reference.equals(BOOTSTRAP) ? form.search(this::drawnAt) : inversion(form);
    }

    @Override
    public boolean carriesSet() {
      return moments.isEmpty();
    }

    private Verdict drawnAt(double shift) {
      double strength = strength(form, shift);
      return new Verdict(
          ratio(KleibergenK.Parts.of(form, shift), strength),
          ratios(new KleibergenK.Sums(form, moments).drawsAt(shift), strength));
    }
  }

  /**
   * At every null value LR is AR less its minimum, and LR + T'T is the maximum of AR. So the
   * p-value falls as AR rises, and the set solves a quadratic inequality.
   */
  private static Inversion inversion(ReducedForm form) {
    double least = form.freedom() * form.moments().limlExcess();
    double most = form.andersonRubin(0) + strength(form, 0) - least;
    Reference law = References.fromTail(at -> tail(at, most, form.instruments()));
    return form.inCoefficients(
        new Inversion(
            shift -> new Verdict(form.andersonRubin(shift) - least, law),
            alpha ->
                law.pValue(most - least) >= alpha
                    ? ConfidenceSet.wholeLine()
                    : form.andersonRubinBelow(least + law.critical(alpha))));
  }

  /**
   * The probability that Q / ratio + R / total exceeds one, for independent chi-squared Q and R on
   * 1 and l - 1 degrees. With Q = ratio cos^2(angle) the integrand is smooth.
   */
  public static double tail(double ratio, double total, int instruments) {
    double alone = References.chiSquared(1).pValue(ratio);
    if (instruments == 1) {
      return alone;
    }
    double degrees = instruments - 1;
    Reference rest = References.chiSquared(degrees);
    double reach = degrees + 2 * Math.sqrt(LOG_TAIL * degrees) + 2 * LOG_TAIL;
    double end = Math.asin(Math.sqrt(reach / Math.max(reach, total - ratio)));
    double integral =
        RULE.integrate(
            share -> {
              double sine = Math.sin(end * share);
              double square = sine * sine;
              return sine * Math.exp(-ratio * (1 - square) / 2) * rest.pValue(total * square);
            });
    return Math.min(1, alone + Math.sqrt(2 * ratio / Math.PI) * end * integral);
  }

  /** The distribution of LR given T'T. */
  static Reference conditional(double strength, int instruments) {
    return References.fromTail(at -> tail(at, at + strength, instruments));
  }

  private static Empirical ratios(Stream<KleibergenK.Parts> draws, double strength) {
    return new Empirical(draws.mapToDouble(draw -> ratio(draw, strength)).toArray(), false);
  }

  private static ReducedForm checked(IvModel model) {
    IvChecks.oneEndogenous(model, NAME);
    KleibergenK.check(model, NAME);
    Moments moments = model.moments();
    if (!(Eigen.smallestRatio(moments.residual(), moments.total()) > IvChecks.CANCELLED)) {
      throw new Refusal(
          NAME + " needs reduced-form errors that are not collinear.",
          "The instruments and the endogenous regressor together reproduce the response.",
          "Use `ar_test()`.");
    }
    return ReducedForm.of(model);
  }

  /** T'T. */
  private static double strength(ReducedForm form, double shift) {
    double[] purged = form.purged(shift);
    Moments moments = form.moments();
    double explained = Math.max(0, moments.explained().quadraticForm(purged));
    return form.freedom() * explained / moments.residual().quadraticForm(purged);
  }

  /** The positive root of LR^2 - (AR - T'T) LR - K T'T, in the form that does not cancel. */
  static double ratio(KleibergenK.Parts parts, double strength) {
    double gap = parts.ar() - strength;
    double root = Math.sqrt(gap * gap + 4 * parts.k() * strength);
    return gap >= 0 ? (gap + root) / 2 : 2 * parts.k() * strength / (root - gap);
  }
}
