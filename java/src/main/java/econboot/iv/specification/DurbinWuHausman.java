package econboot.iv.specification;

import econboot.dependence.Ability;
import econboot.inference.Empirical;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.draws.MomentBootstrap;
import econboot.iv.model.DwhStatistic;
import econboot.iv.model.Exogenous;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import econboot.resample.Draw;
import econboot.resample.Plan;
import econboot.resample.Runner;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * The exogeneity tests with the bootstrap of Doko Tchatoka (2014). A draw takes the rows of Z, of u
 * and of v independently: drawing u and v in pairs would carry the endogeneity into the bootstrap
 * and leave the test no power.
 */
public final class DurbinWuHausman {
  static final int Z_ROWS = 0;
  static final int U_ROWS = 1;
  static final int V_ROWS = 2;
  private static final int STATISTICS = DwhStatistic.values().length;

  private final IvModel model;
  private final double[] u;
  private final double[][] v;
  private final double[][] fits;

  private DurbinWuHausman(IvModel model) {
    this.model = model;
    u = Vectors.centred(model.olsResiduals());
    v = Vectors.map(model.firstStageResiduals(), Vectors::centred);
    fits = model.firstStageFits();
  }

  /** All six statistics, with the instruments resampled or held fixed. */
  public static TestResult test(IvModel given, boolean resampled, Plan plan) {
    IvModel model = ReproducedRegressors.asControls(given);
    DwhStatistic.check(model);
    model
        .dependence()
        .require(Ability.EXCHANGE_ROWS, "The residual bootstrap", "Use `bootstrap = \"wild\"`.");
    DurbinWuHausman test = new DurbinWuHausman(model);
    double[] observed = DwhStatistic.all(model.moments(), model.rows(), model.partialledRows());
    Bootstrap bootstrap = resampled ? test.resampledDesign() : test.fixedDesign();
    double[][] draws = Runner.run(bootstrap, plan);
    TestResult result = new TestResult();
    DwhStatistic[] statistics = DwhStatistic.values();
    for (int s = 0; s < STATISTICS; s++) {
      String name = statistics[s].name();
      result
          .add(name, "chisq", observed[s], References.chiSquared(model.endogenousCount()))
          .addBootstrap(name, observed[s], new Empirical(draws[s], false));
    }
    return result.withDegrees(model.endogenousCount());
  }

  private Bootstrap resampledDesign() {
    return ResampledDesign.suits(model)
        ? new ResampledDesign(model, u, v, fits)
        : Bootstrap.oneByOne(STATISTICS, this::refactorised);
  }

  /** A draw with absorbed effects: the rows that it takes, weighted by their counts. */
  private double[] refactorised(Draw draw) {
    int n = model.rows();
    int[] zRows = draw.rows(Z_ROWS, n);
    int[] vRows = draw.rows(V_ROWS, n);
    double[][] columns = new double[1 + v.length][];
    columns[0] = Vectors.select(u, draw.rows(U_ROWS, n));
    for (int c = 0; c < v.length; c++) {
      columns[1 + c] = Vectors.plus(Vectors.select(fits[c], zRows), 1, Vectors.select(v[c], vRows));
    }
    double[] counts = Vectors.sumsBy(Vectors.filled(n, 1), zRows, n);
    int[] taken = IntStream.range(0, n).filter(i -> counts[i] > 0).toArray();
    double[] roots = Arrays.stream(taken).mapToDouble(i -> Math.sqrt(counts[i])).toArray();
    double[] inverseRoots = Arrays.stream(roots).map(root -> 1 / root).toArray();
    IvData data = model.data().select(taken);
    Exogenous design = new Exogenous(data.rescaled(Vectors.times(data.scale(), roots)));
    if (design.instruments().rank() - design.controls().rank() < v.length) {
      return Vectors.filled(STATISTICS, Double.NaN);
    }
    double[][] sums =
        Vectors.map(
            columns,
            column ->
                Vectors.times(
                    Vectors.select(Vectors.sumsBy(column, zRows, n), taken), inverseRoots));
    double[][] inAll = design.instruments().coordinates(sums).rows();
    double[][] inControls = design.controls().coordinates(sums).rows();
    Matrix projected = Dots.between(inAll, inAll);
    Moments moments =
        new Moments(
            projected.minus(Dots.between(inControls, inControls)),
            Dots.between(columns, columns).minus(projected));
    return DwhStatistic.all(moments, n, n - design.controls().rank());
  }

  /** E* = P E + v* and y* = E* b + u*. The statistics ignore b, so u* stands in for y*. */
  private Bootstrap fixedDesign() {
    return new MomentBootstrap(
        model,
        1 + v.length,
        batch -> {
          Batch.Resampler outcome = batch.resample(U_ROWS, u);
          Batch.Resampler firstStage = batch.resample(V_ROWS, v);
          return (first, tiles) -> {
            outcome.fill(first, tiles, 0);
            firstStage.fill(first, tiles, 1);
            MomentBootstrap.addFixed(fits, first, tiles, 1);
          };
        },
        STATISTICS,
        moments -> DwhStatistic.all(moments, model.rows(), model.partialledRows()));
  }
}
