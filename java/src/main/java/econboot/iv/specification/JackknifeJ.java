package econboot.iv.specification;

import econboot.dependence.Ability;
import econboot.inference.Empirical;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.fit.Hful;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import econboot.projection.SquaredProjection;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import econboot.resample.Plan;
import econboot.resample.Runner;
import econboot.resample.Wild;
import econboot.run.Lazy;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;

/**
 * The jackknife overidentification test of Chao, Hausman, Newey, Swanson and Woutersen (2014), with
 * the wild bootstrap of Wang (2020).
 */
public final class JackknifeJ implements Bootstrap {
  private final IvModel model;
  private final Hful hful;
  private final JackknifeVariance variance;
  private final Lazy<Optional<JackknifeCells>> cells;
  private final double[] residuals;
  private final Wild weights;

  /** Signs leave the squares of the residuals as they are, which the quicker ways rest on. */
  private final boolean signs;

  private JackknifeJ(IvModel model, Hful hful, double[] residuals, Wild weights) {
    this.weights = weights;
    signs = weights.law() == Wild.Law.RADEMACHER;
    this.model = model;
    this.hful = hful;
    this.residuals = residuals;
    SquaredProjection squared = model.instruments().squared();
    variance = new JackknifeVariance(model, squared, hful.leverages(), residuals);
    cells =
        new Lazy<>(
            () -> signs ? JackknifeCells.of(model, hful, squared, residuals) : Optional.empty());
  }

  /** With the paper's random signs. */
  public static TestResult test(IvModel model, Plan plan) {
    return test(model, Wild.Law.RADEMACHER, plan);
  }

  /** T and Tu, for a model without rows of leverage one. The estimate is HFUL. */
  public static TestResult test(IvModel model, Wild.Law law, Plan plan) {
    check(model);
    Hful hful = new Hful(model, true);
    Hful.Fit fit = hful.fit();
    double[] correction = hful.coefficients(fit).column(0);
    double[] residuals = Vectors.minus(model.olsResiduals(), model.regressors().expand(correction));
    JackknifeJ test =
        new JackknifeJ(model, hful, residuals, Wild.of(law, model.dependence(), plan));
    double[] observed = test.statistics(fit, test.variance.observed());
    double[][] draws = Runner.run(test, plan);
    TestResult result =
        new TestResult()
            .add(
                "T",
                "chisq",
                observed[0],
                References.chiSquared(model.excludedRank() - model.endogenousCount()))
            .addBootstrap("T", observed[0], new Empirical(draws[0], false))
            .addBootstrap("Tu", observed[1], new Empirical(draws[1], false));
    double[] shift = Arrays.copyOfRange(correction, model.controls().width(), correction.length);
    return result.withEstimate(model.coefficients(shift));
  }

  private static void check(IvModel model) {
    IvChecks.overidentified(model);
    model
        .dependence()
        .require(
            Ability.EXCHANGE_ROWS,
            "The jackknife J test",
            "Use `leave_out_j_test()` or, with few instruments, `hansen_test()`.");
  }

  @Override
  public int statistics() {
    return 2;
  }

  @Override
  public long doublesPerDraw() {
    return model.instruments().doublesPerLane()
        + 3 * model.regressors().doublesPerLane()
        + 6L * model.regressors().width()
        + cells.get().map(JackknifeCells::doublesPerLane).orElseGet(variance::doublesPerLane);
  }

  /** y* = X d + e w. HFUL moves with X d, so e w stands in for y*. */
  @Override
  public IntFunction<double[]> compute(Batch batch) {
    if (cells.get().isPresent()) {
      JackknifeCells.Drawn drawn = cells.get().get().compute(batch);
      return lane -> statistics(drawn.fits()[lane], drawn.variances()[lane]);
    }
    Lanes.Source outcomes = weights.times(residuals, batch);
    Hful.Squares squares =
        signs ? hful.squares(residuals, batch.lanes()) : squares(outcomes, batch.lanes());
    Hful.Fit[] fits = hful.fit(squares, outcomes, batch.lanes());
    double[] sums = variance.of(outcomes, hful.coefficients(fits), signs);
    return lane -> statistics(fits[lane], sums[lane]);
  }

  private Hful.Squares squares(Lanes.Source outcomes, int lanes) {
    double[][] sums = Lanes.allocate(2, lanes);
    Lanes.sweep(
        model.rows(),
        lanes,
        2,
        (first, tiles) -> {
          outcomes.fill(first, tiles[0]);
          Lanes.scaleRows(tiles[1], hful.leverages(), first, tiles[0], lanes);
          Lanes.addDots(sums[0], tiles[0], tiles[0], lanes);
          Lanes.addDots(sums[1], tiles[0], tiles[1], lanes);
        });
    return new Hful.Squares(sums[0], sums[1]);
  }

  /** T = Tu / sqrt(V) + K, from K V. */
  private double[] statistics(Hful.Fit fit, double sum) {
    int rank = model.instruments().rank();
    double unstudentised = fit.jackknifedSquares();
    return new double[] {unstudentised / Math.sqrt(sum / rank) + rank, unstudentised};
  }
}
