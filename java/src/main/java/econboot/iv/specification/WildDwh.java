package econboot.iv.specification;

import econboot.dependence.Ability;
import econboot.dependence.Clusters;
import econboot.dependence.Dependence;
import econboot.dependence.LaneVariance;
import econboot.inference.Empirical;
import econboot.inference.TestResult;
import econboot.iv.clusters.ClusterDesign;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.WildStatistics;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.RobustMoments;
import econboot.linalg.Cholesky;
import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.RankRule;
import econboot.resample.Plan;
import econboot.resample.Wild;
import econboot.run.Heap;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * The robust Durbin-Wu-Hausman test: the HC1 or clustered Wald test that the first-stage residuals
 * add nothing to the regression of y on X. A draw multiplies the OLS residuals by wild weights and
 * keeps X and the instruments as they are.
 */
public final class WildDwh {
  private WildDwh() {}

  /** Tests that the endogenous regressors are in fact exogenous. */
  public static TestResult test(IvModel model, Wild.Law law, Plan plan) {
    IvChecks.endogenous(model);
    IvChecks.relevant(model);
    RankRule rule = new RankRule(model.data().scale(), false);
    JoinedProjection augmented =
        JoinedProjection.of(model.regressors(), model.firstStageResiduals(), rule);
    int degrees = augmented.added().rank();
    double[] left = augmented.residuals(model.olsResiduals());
    if (degrees == 0
        || Vectors.norm(left) <= RankRule.TOLERANCE * Vectors.norm(model.olsResiduals())) {
      throw new Refusal(
          "The robust exogeneity test needs a control-function regression that is not degenerate.",
          "The first-stage residuals repeat the regressors, or with them fit the response exactly.",
          "Use other instruments, or more rows.");
    }
    IvChecks.moreClustersThan(
        model, degrees, "endogenous regressors", "The robust exogeneity test");
    boolean byCluster = plan.draws() > 0 && ByCluster.pays(model);
    WildStatistics wald = byCluster ? ByCluster.of(model, augmented) : new Wald(model, augmented);
    double value = wald.observed()[0];
    if (Double.isNaN(value)) {
      model.dependence().requireSemidefinite(model.dependence().variance(augmented.added(), left));
    }
    TestResult result = new TestResult().addChiSquared("Wald", value, degrees);
    int count = model.dependence().units();
    Dependence units =
        byCluster ? new Clusters(Vectors.indices(count), count, 0) : model.dependence();
    double[] draws = wald.draws(law, units, plan)[0];
    return result.addBootstrap("Wald", value, new Empirical(draws, false));
  }

  private static IntFunction<double[]> statistic(
      IvModel model, Projection augmented, double[][] tested, IntFunction<Matrix> middle) {
    double correction = model.dependence().correction(augmented.rank());
    double noise = RobustMoments.noise(model);
    return lane -> {
      Cholesky variance = RobustMoments.factorise(middle.apply(lane), noise);
      return new double[] {variance.inverseForm(Lanes.lane(tested, lane)) / correction};
    };
  }

  /**
   * The same from sums by cluster, which gains ten times and more with large clusters. The basis
   * starts with the tested columns, and leaves out the effects that are nested in the clusters.
   *
   * @param errors each column of the basis times the residuals
   * @param products each tested column times each of the basis
   */
  private record ByCluster(
      IvModel model, Projection augmented, double[][] errors, double[][][] products)
      implements WildStatistics {
    private static final double MOST_ENTRIES = 2e7;

    static boolean pays(IvModel model) {
      double width =
          ClusterDesign.width(model) - model.excludedRank() + 2.0 * model.endogenousCount();
      return model.dependence().clusters() > 0
          && model.dependence().can(Ability.LEAVE_OUT_UNITS)
          && width * model.dependence().units() <= model.rows()
          && width * model.rows() <= Math.min(MOST_ENTRIES, Heap.limit() / 64.0);
    }

    static ByCluster of(IvModel model, JoinedProjection augmented) {
      Dependence units = model.dependence();
      double[][] tested = augmented.added().basis();
      double[][] basis = Vectors.concat(tested, ClusterDesign.leastSquares(model).controls());
      Function<double[], double[][]> sums =
          own -> Vectors.map(basis, q -> Vectors.productsBy(own, q, units.unitOf(), units.units()));
      return new ByCluster(
          model,
          augmented,
          sums.apply(model.olsResiduals()),
          Arrays.stream(tested).map(sums).toArray(double[][][]::new));
    }

    @Override
    public int count() {
      return 1;
    }

    @Override
    public long doublesPerLane() {
      return errors.length + errors[0].length * (1L + products.length);
    }

    @Override
    public IntFunction<double[]> compute(Lanes.Source weights, int lanes) {
      double[][] own = Lanes.allocate(errors[0].length, lanes);
      weights.fill(0, own);
      double[][] coordinates = Lanes.allocate(errors.length, lanes);
      Kernel.addProduct(coordinates, Factor.rows(errors, 0), own, 0, lanes);
      double[][][] scores = new double[products.length][][];
      for (int c = 0; c < scores.length; c++) {
        scores[c] = Lanes.allocate(own.length, lanes);
        Lanes.scaleRows(scores[c], errors[c], 0, own, lanes);
        Kernel.addProduct(
            scores[c], Factor.columns(products[c], 0).negated(), coordinates, 0, lanes);
      }
      return statistic(
          model,
          augmented,
          Arrays.copyOf(coordinates, scores.length),
          LaneGram.of(scores, lanes)::lane);
    }
  }

  /** The last coordinates of the augmented regression are the coefficients under test. */
  private record Wald(IvModel model, JoinedProjection augmented) implements WildStatistics {
    @Override
    public int count() {
      return 1;
    }

    @Override
    public long doublesPerLane() {
      return 2 * augmented.doublesPerLane()
          + Lanes.TILE_ROWS
          + LaneVariance.doublesPerLane(model.dependence(), augmented.added().rank());
    }

    @Override
    public IntFunction<double[]> compute(Lanes.Source weights, int lanes) {
      Lanes.Visitor errors =
          new NullColumns(new double[][] {model.olsResiduals()}, new double[0][])
              .weighted(weights, lanes);
      Lanes.Sum<double[][]> sum = augmented.coordinateSum(lanes);
      Lanes.sweep(
          model.rows(),
          lanes,
          1,
          (first, tiles) -> {
            errors.visit(first, tiles);
            sum.add(first, tiles[0]);
          });
      double[][] coordinates = sum.finish();
      IntFunction<Matrix> middle = middle(errors, coordinates, lanes);
      double[][] tested =
          Arrays.copyOfRange(coordinates, model.regressors().width(), coordinates.length);
      return statistic(model, augmented, tested, middle);
    }

    private IntFunction<Matrix> middle(Lanes.Visitor errors, double[][] coordinates, int lanes) {
      double[][] basis = augmented.added().basis();
      Lanes.Addend lessFit =
          augmented.expansion(Vectors.map(coordinates, row -> Vectors.scaled(row, -1)), lanes);
      LaneVariance products = new LaneVariance(model.dependence(), basis.length, lanes);
      Lanes.sweep(
          model.rows(),
          lanes,
          1 + basis.length,
          (first, tiles) -> {
            errors.visit(first, tiles);
            lessFit.addTo(first, tiles[0]);
            for (int c = 0; c < basis.length; c++) {
              Lanes.scaleRows(tiles[1 + c], basis[c], first, tiles[0], lanes);
            }
            products.add(first, Arrays.copyOfRange(tiles, 1, tiles.length));
          });
      return products.finish();
    }
  }
}
