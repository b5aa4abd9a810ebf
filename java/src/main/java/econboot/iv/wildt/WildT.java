package econboot.iv.wildt;

import econboot.dependence.Ability;
import econboot.inference.ConfidenceSet;
import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.LazyDraws;
import econboot.inference.Prepared;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.Verdict;
import econboot.iv.clusters.Carriers;
import econboot.iv.draws.DrawnForms;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.WildColumns;
import econboot.iv.fit.Estimator;
import econboot.iv.model.Contrasts;
import econboot.iv.model.EqualRows;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.iv.model.Restriction;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.DoubleFunction;
import java.util.stream.IntStream;

/**
 * The t-ratio of one combination of the coefficients by 2SLS, LIML or Fuller, with HC1 or clustered
 * errors, and its wild restricted efficient bootstrap (Davidson and MacKinnon 2010).
 */
public final class WildT {
  /**
   * With more {@link SpanSums}, a run for each null value of a search costs no more than they do.
   */
  private static final int MOST_SUMS = 2400;

  /** The most doubles that a test holds for a while, so as to find its set at once. */
  private static final double WORKING_ROOM = 1e7;

  private static final int ANCHORS = 64;

  private final IvModel model;
  private final double beta0;
  private final Contrasts contrast;

  /** Empty if no control is part of the combination. */
  private final double[] dual;

  private final double[][] columns;
  private final Coefficient coefficient;
  private final double estimate;
  private final double error;

  /** For a hypothesis of one row, and a model with an endogenous regressor. */
  public WildT(IvModel model, Hypothesis hypothesis, Estimator estimator) {
    if (hypothesis.values().length > 1) {
      IvChecks.oneEndogenous(model, "The wild t-test");
    }
    IvChecks.relevant(model);
    estimator.shift(model);
    this.model = model;
    beta0 = hypothesis.value();
    contrast =
        Contrasts.of(
            model,
            hypothesis,
            Coefficient.excess(estimator, model.moments(), model.residualDegrees()));
    dual = contrast.duals()[0];
    double[][] along =
        dual.length == 0
            ? new double[0][]
            : new double[][] {Vectors.scaled(dual, 1 / Vectors.norm(dual))};
    columns = Vectors.prepend(model.olsResiduals(), Vectors.concat(along, model.endogenous()));
    // With one instrument and nothing to estimate under the null, LIML is 2SLS.
    boolean same = estimator == Estimator.LIML && columns.length == 2 && model.excludedRank() == 1;
    double[] gradient = contrast.gradient(0);
    double ols = contrast.estimates()[0] - Vectors.dot(gradient, contrast.shift());
    coefficient =
        new Coefficient(
            dual.length == 0 ? model.moments() : momentsWithDual(),
            Restriction.of(
                dual.length == 0
                    ? gradient
                    : Vectors.concat(new double[] {Vectors.norm(dual)}, gradient),
                ols),
            model.endogenousCount(),
            same ? Estimator.TSLS : estimator,
            model.residualDegrees(),
            contrast.correction());
    estimate = contrast.estimates()[0];
    error = contrast.standardError();
  }

  /** Tests the hypothesis. */
  public TestResult test(Empirical.Tails tails, Wild.Law law, Plan plan) {
    if (columns.length == 2) {
      IvChecks.nullValue(model, model.coefficients(coefficient.restriction().at(beta0)));
    }
    double value = (estimate - beta0) / error;
    TestResult result =
        new TestResult()
            .add("t", "normal", value, References.twoSidedNormal())
            .with(new Found(estimate, error))
            .with(Carriers.of(contrast));
    int count = SpanSums.count(coefficient);
    boolean exact = TwoStageCrossings.suits(coefficient) && plan.hasRoomFor(count);
    if (plan.draws() == 0) {
      result.preparedAs(new Sums(estimate, error, Optional.empty()));
      return result.addDraws("t", new double[0]);
    }
    if (exact
        || (plan.room() > 0
            && count <= MOST_SUMS
            && plan.withRoom(WORKING_ROOM).hasRoomFor(count))) {
      Drawn drawn =
          new Drawn(
              coefficient,
              tails,
              DrawnForms.byDraw(spanSums(law, plan)),
              model.excludedRank(),
              model.dependence().can(Ability.LEAVE_OUT_UNITS));
      return result
          .addBootstrap("t", value, drawn.at(beta0).all())
          .preparedAs(new Sums(estimate, error, Optional.of(drawn)));
    }
    DoubleFunction<Empirical> draws = at -> new Empirical(draws(at, law, plan), tails);
    if (Double.isInfinite(plan.room())) {
      Sums usual = new Sums(estimate, error, Optional.empty());
      result.preparedAs(
          reference ->
              reference.equals(Prepared.BOOTSTRAP)
                  ? usual.search(coefficient, draws)
                  : usual.under(reference));
    }
    return result.addBootstrap("t", value, draws.apply(beta0));
  }

  /** The test with a two-sided reference that does not depend on the null value. */
  static Inversion usual(Reference reference, double estimate, double error) {
    return Inversion.of(
            t -> -t,
            reference,
            bound -> ConfidenceSet.where(t -> Math.abs(t) <= bound, -bound, bound))
        .affine(estimate, error);
  }

  record Found(double estimate, double standardError) {}

  /**
   * The {@link SpanSums} of each draw.
   *
   * @param instruments how many excluded ones there are
   * @param definite whether no variance can be negative
   */
  record Drawn(
      Coefficient coefficient,
      Empirical.Tails tails,
      double[][] sums,
      int instruments,
      boolean definite) {
    LazyDraws at(double beta0) {
      Coefficient.Null under = coefficient.at(beta0);
      return LazyDraws.each(sums.length, tails, b -> SpanSums.ratio(coefficient, under, sums[b]));
    }
  }

  /** The test at every null value. */
  public record Sums(double estimate, double standardError, Optional<Drawn> drawn)
      implements Prepared {
    @Override
    public Inversion under(String reference) {
      if (!reference.equals(BOOTSTRAP)) {
        return usual(References.twoSidedNormal(), estimate, standardError);
      }
      Drawn own = drawn.orElseThrow();
      Inversion searched = search(own.coefficient, own::at);
      if (!TwoStageCrossings.suits(own.coefficient)) {
        return searched;
      }
      return new Inversion(
          searched.at(), alpha -> new TwoStageCrossings(own, estimate, standardError).set(alpha));
    }

    /** With weak instruments the standard error says little of where the p-value turns. */
    private Inversion search(Coefficient coefficient, DoubleFunction<? extends Reference> draws) {
      double[] anchors =
          IntStream.range(1, ANCHORS)
              .mapToDouble(
                  k ->
                      coefficient.restriction().ols()
                          + coefficient.unit() * Math.tan(Math.PI * ((double) k / ANCHORS - 0.5)))
              .toArray();
      return Inversion.bySearch(
          beta0 -> new Verdict((estimate - beta0) / standardError, draws.apply(beta0)),
          estimate,
          standardError,
          anchors);
    }
  }

  private double[][] spanSums(Wild.Law law, Plan plan) {
    NullColumns span = NullColumns.spanning(model, columns);
    Optional<EqualRows> cells =
        law == Wild.Law.RADEMACHER && coefficient.isTwoStage() && !coefficient.hasControls()
            ? EqualRows.of(model)
            : Optional.empty();
    if (cells.isPresent()) {
      return new CellScores(cells.get(), span).draws(law, model.dependence(), plan);
    }
    WildColumns ready = ready(span, law);
    return new SpanSums(coefficient, ready, ready.inControls(dual)).draws(law, ready.units(), plan);
  }

  /** The draws at one null value alone. */
  private double[] draws(double at, Wild.Law law, Plan plan) {
    Coefficient.Null under = coefficient.at(at);
    NullColumns span = NullColumns.spanning(model, columns);
    Matrix fixed = new Matrix(span.fixed(), model.rows());
    KClassRatio ratio =
        ratio(
            new NullColumns(
                Vectors.map(under.mixes(), new Matrix(span.errors(), model.rows())::transposeTimes),
                Vectors.map(
                    under.mixes(),
                    mix ->
                        fixed.transposeTimes(Arrays.copyOfRange(mix, columns.length, mix.length)))),
            law);
    double[][] found = ratio.draws(law, ratio.columns().units(), plan);
    return IntStream.range(0, found[0].length)
        .mapToDouble(b -> (found[0][b] - under.centre()) / found[1][b])
        .toArray();
  }

  private KClassRatio ratio(NullColumns own, Wild.Law law) {
    WildColumns ready = ready(own, law);
    return new KClassRatio(coefficient, ready, ready.inControls(dual));
  }

  /** The tested controls leave the controls, and stay instruments. */
  private Moments momentsWithDual() {
    Matrix spread = new Matrix(columns.length, columns.length - 1);
    for (int c = 0; c < spread.width(); c++) {
      spread.set(c == 0 ? 0 : c + 1, c, 1);
    }
    Matrix explained = spread.sandwich(model.moments().explained());
    explained.set(1, 1, 1);
    return new Moments(explained, spread.sandwich(model.moments().residual()));
  }

  private WildColumns ready(NullColumns own, Wild.Law law) {
    return coefficient.isTwoStage()
        ? WildColumns.ofOneScore(model, own, law, dual)
        : WildColumns.of(model, own);
  }
}
