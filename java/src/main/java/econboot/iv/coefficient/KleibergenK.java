package econboot.iv.coefficient;

import econboot.dependence.Ability;
import econboot.inference.ConfidenceSet;
import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.Prepared;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.Verdict;
import econboot.iv.draws.DrawnForms;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.RestrictedModel;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.iv.model.ReducedForm;
import econboot.linalg.Matrix;
import econboot.linalg.Univariate;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Runner;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Kleibergen's K test: (m - l) u'Q u / u'M u, where u = y - E beta0 and Q projects on what the
 * instruments fit of E once its regression on u is taken out.
 */
public final class KleibergenK {
  private KleibergenK() {}

  /** Tests that the coefficients of the endogenous regressors are beta0. */
  public static TestResult test(IvModel model, double[] beta0, Plan plan) {
    check(model, "The K test");
    IvChecks.nullValue(model, beta0);
    double[] shift = model.shift(beta0);
    double value = Parts.of(model, model.moments(), shift).k();
    Optional<Sums> sums = Sums.of(model, plan);
    double[] draws = draws(model, sums, shift, plan).mapToDouble(Parts::k).toArray();
    TestResult result =
        new TestResult()
            .add("K", "chisq", value, References.chiSquared(model.endogenousCount()))
            .addBootstrap("K", value, new Empirical(draws, false));
    return sums.map(result::preparedAs).orElse(result);
  }

  static void check(IvModel model, String procedure) {
    IvChecks.endogenous(model);
    model.dependence().require(Ability.EXCHANGE_ROWS, procedure, "Use `bootstrap = \"wild\"`.");
  }

  /** The draws at one shift: from the sums, if there are any. */
  static Stream<Parts> draws(IvModel model, Optional<Sums> sums, double[] shift, Plan plan) {
    if (sums.isPresent()) {
      return sums.get().drawsAt(shift[0]);
    }
    double[] truth = new double[shift.length];
    Function<Moments, double[]> both =
        moments -> {
          Parts parts = Parts.of(model, moments, truth);
          return new double[] {parts.k(), parts.ar()};
        };
    double[][] draws =
        Runner.run(new RestrictedModel(model, shift).purgedRowBootstrap(2, both), plan);
    return IntStream.range(0, plan.draws()).mapToObj(b -> new Parts(draws[0][b], draws[1][b]));
  }

  /**
   * One run of the bootstrap that serves every null value.
   *
   * @param moments those of {@link NullColumns#spanning} in each draw, if there are any
   */
  public record Sums(ReducedForm form, Optional<double[][]> moments) implements Prepared {
    private static final int LENGTH = DrawnForms.length(NullColumns.SPAN);

    static Optional<Sums> of(IvModel model, Plan plan) {
      if (model.endogenousCount() != 1 || !plan.hasRoomFor(2 * LENGTH)) {
        return Optional.empty();
      }
      Function<Moments, double[]> pack = all -> DrawnForms.pack(all.explained(), all.residual());
      Optional<double[][]> moments =
          plan.draws() == 0
              ? Optional.empty()
              : Optional.of(
                  Runner.run(NullColumns.spanning(model).byRows(model, 2 * LENGTH, pack), plan));
      return Optional.of(new Sums(ReducedForm.of(model), moments));
    }

    Stream<Parts> drawsAt(double shift) {
      double[][] packed = moments.orElse(new double[2 * LENGTH][0]);
      double[] u = {1, -shift, 0, 0};
      double[] purged = Vectors.concat(form.purged(shift), form.purged(shift));
      IntFunction<Matrix> explained =
          DrawnForms.from(packed, 0, NullColumns.SPAN).between(u, purged);
      IntFunction<Matrix> residual =
          DrawnForms.from(packed, LENGTH, NullColumns.SPAN).between(u, purged);
      return IntStream.range(0, packed[0].length)
          .mapToObj(
              b ->
                  Parts.of(
                      new Moments(explained.apply(b), residual.apply(b)),
                      new double[1],
                      form.instruments(),
                      form.freedom()));
    }

    @Override
    public Inversion under(String reference) {
      DoubleUnaryOperator k = shift -> Parts.of(form, shift).k();
      return reference.equals(BOOTSTRAP)
          ? form.search(
              shift ->
                  new Verdict(
                      k.applyAsDouble(shift),
                      new Empirical(drawsAt(shift).mapToDouble(Parts::k).toArray(), false)))
          : form.inCoefficients(
              Inversion.of(k, References.chiSquared(1), bound -> below(form, bound)));
    }

    @Override
    public boolean carriesSet() {
      return moments.isEmpty();
    }
  }

  /** K is a ratio of quartics in the shift. */
  private static ConfidenceSet below(ReducedForm form, double bound) {
    if (form.instruments() == 1) {
      return form.andersonRubinBelow(bound);
    }
    Matrix information = form.turn().transpose().sandwich(form.moments().explained());
    double[] variance =
        Univariate.times(
            ReducedForm.polynomial(information), ReducedForm.polynomial(form.residual()));
    return ConfidenceSet.wherePolynomialIsNegative(
        Univariate.plus(
            Univariate.times(form.score(), form.score()), -bound / form.freedom(), variance));
  }

  /** The Anderson-Rubin statistic, and the part of it that is K. */
  record Parts(double k, double ar) {
    private static final double DISTANT = 1e8;

    static Parts of(IvModel model, Moments moments, double[] shift) {
      return of(moments, shift, model.excludedRank(), model.residualDegrees());
    }

    static Parts of(ReducedForm form, double shift) {
      return of(form.moments(), new double[] {shift}, form.instruments(), form.freedom());
    }

    /** The regressor that u all but is at a distant null, or 0. Purging y spans the same. */
    private static int dominant(double[] u, Matrix residual) {
      int found = 0;
      double most = DISTANT * residual.get(0, 0);
      for (int c = 1; c < u.length; c++) {
        double part = u[c] * u[c] * residual.get(c, c);
        found = part > most ? c : found;
        most = Math.max(most, part);
      }
      return found;
    }

    private static Parts of(Moments moments, double[] shift, int instruments, int freedom) {
      double[] u = Moments.contrast(shift);
      double[] cross = moments.residual().times(u);
      double squares = Vectors.dot(u, cross);
      double[] explained = moments.explained().times(u);
      double ar = freedom * Vectors.dot(u, explained) / squares;
      if (instruments == shift.length) {
        return new Parts(ar, ar);
      }
      int replaced = dominant(u, moments.residual());
      double[][] rows = new double[shift.length][];
      for (int c = 0; c < rows.length; c++) {
        int column = c + 1 == replaced ? 0 : c + 1;
        rows[c] = Vectors.scaled(u, -cross[column] / squares);
        rows[c][column]++;
      }
      Matrix purged = new Matrix(rows, u.length);
      double[] score = purged.times(explained);
      double form = Vectors.dot(score, purged.sandwich(moments.explained()).solve(score));
      return new Parts(freedom * form / squares, ar);
    }
  }
}
