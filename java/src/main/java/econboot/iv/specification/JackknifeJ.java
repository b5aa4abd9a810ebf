package econboot.iv.specification;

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
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * The jackknife overidentification test of Chao, Hausman, Newey, Swanson and Woutersen (2014), with
 * the wild bootstrap of Wang (2020).
 */
public final class JackknifeJ implements Bootstrap {
  /** The variance is a difference of sums; below this share of them it is rounding. */
  private static final double NO_VARIANCE = 1e-12;

  private final IvModel model;
  private final Hful hful;
  private final SquaredProjection squared;
  private final double[] residuals;
  private final Wild signs;

  private JackknifeJ(IvModel model, Hful hful, double[] residuals) {
    this.model = model;
    this.hful = hful;
    this.residuals = residuals;
    squared = model.instruments().squared();
    signs = Wild.signs(model.rows());
  }

  /** T and Tu, for a model without rows of leverage one. The detail "estimate" is HFUL. */
  public static TestResult test(IvModel model, Plan plan) {
    check(model);
    Hful hful = new Hful(model, true);
    Hful.Fit fit = hful.fit();
    double[] correction = hful.coefficients(fit).column(0);
    double[] residuals = Vectors.minus(model.olsResiduals(), model.regressors().expand(correction));
    JackknifeJ test = new JackknifeJ(model, hful, residuals);
    double[] observed =
        test.statistics(new Hful.Fit[] {fit}, Lanes.single(model.olsResiduals())).apply(0);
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
    result.details().put("estimate", model.coefficients(shift));
    return result;
  }

  private static void check(IvModel model) {
    IvChecks.overidentified(model);
    IvChecks.unclustered(
        model,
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
        + squared.doublesPerLane();
  }

  /** y* = X d + e w. HFUL moves with X d, so e w stands in for y*. */
  @Override
  public IntFunction<double[]> compute(Batch batch) {
    Lanes.Source outcomes = signs.times(residuals, batch);
    return statistics(hful.fit(residuals, outcomes, batch.lanes()), outcomes);
  }

  /** T = Tu / sqrt(V) + K, where K V is the sum over i != j of e_i^2 P_ij^2 e_j^2. */
  private IntFunction<double[]> statistics(Hful.Fit[] fits, Lanes.Source outcomes) {
    int lanes = fits.length;
    Lanes.Addend lessFitted =
        model.regressors().expansion(hful.coefficients(fits).scaled(-1).rows(), lanes);
    Lanes.Sum<SquaredProjection.Terms> pairs = squared.open(lanes);
    double[] ownPairs = new double[lanes];
    Lanes.sweep(
        model.rows(),
        lanes,
        1,
        (first, tiles) -> {
          double[][] tile = tiles[0];
          outcomes.fill(first, tile);
          lessFitted.addTo(first, tile);
          for (double[] row : tile) {
            Lanes.multiply(row, row, row, lanes);
          }
          pairs.add(first, tile);
          Lanes.scaleRows(tile, hful.leverages(), first, tile, lanes);
          Lanes.addDots(ownPairs, tile, tile, lanes);
        });
    double[] allPairs = pairs.finish().diagonal(lanes);
    int rank = model.instruments().rank();
    return lane -> {
      double sum = allPairs[lane] - ownPairs[lane];
      double variance = sum > NO_VARIANCE * allPairs[lane] ? sum / rank : Double.NaN;
      double unstudentised = fits[lane].jackknifedSquares();
      return new double[] {unstudentised / Math.sqrt(variance) + rank, unstudentised};
    };
  }
}
