package econboot.iv.wildt;

import econboot.inference.Empirical;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.clusters.Carriers;
import econboot.iv.draws.Combination;
import econboot.iv.draws.DrawnColumns;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.RestrictedModel;
import econboot.iv.draws.WildColumns;
import econboot.iv.draws.WildStatistics;
import econboot.iv.model.Contrasts;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Cholesky;
import econboot.linalg.Eigen;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.DenseProjection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.resample.Plan;
import econboot.resample.Wild;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The robust Wald statistic of q restrictions over q, by 2SLS or least squares, and its wild
 * restricted bootstrap. The drawn columns are the restricted residuals and the endogenous
 * regressors, so the null value in a draw is zero.
 */
public final class WildWald implements WildStatistics {
  /** Of the classical variance, a robust one keeps more than this share in every direction. */
  private static final double SINGULAR = 1e-12;

  private final Contrasts tested;
  private final WildColumns columns;
  private final double[][] duals;

  private WildWald(Contrasts tested, NullColumns drawn) {
    this.tested = tested;
    columns = WildColumns.linear(tested.model(), drawn, tested.duals());
    duals = Vectors.map(tested.duals(), columns::inControls);
  }

  /** Tests the hypothesis. */
  public static TestResult test(
      IvModel model, Hypothesis hypothesis, WildScores scores, Wild.Law law, Plan plan) {
    int count = hypothesis.values().length;
    IvChecks.relevant(model);
    IvChecks.moreClustersThan(model, count, "restrictions", "The Wald test");
    Contrasts given = Contrasts.of(model, hypothesis, 0);
    Hypothesis white = whitened(hypothesis, given);
    Contrasts tested = Contrasts.of(model, white, 0);
    double[] gaps = Vectors.minus(tested.estimates(), white.values());
    double value = Cholesky.of(checkedVariance(tested)).inverseForm(gaps) / count;
    // With orthonormal influences, the restricted fit moves along them by the gaps.
    double[] u = Vectors.minus(tested.residuals(), moves(tested), Vectors.scaled(gaps, -1));
    double[] errors = scores.errors(tested, u)[0];
    double[] draws = new double[0];
    if (plan.draws() > 0 && Double.isFinite(value)) {
      WildWald wald =
          new WildWald(
              tested,
              model.endogenousCount() == 0
                  ? new NullColumns(new double[][] {errors}, new double[0][])
                  : rebuilt(model, errors));
      draws = wald.draws(law, wald.columns.units(), plan)[0];
      if (scores == WildScores.PLAIN) {
        // Far from the estimate a draw loses digits, which must not undo the tie of equal weights.
        double own = wald.observed()[0];
        draws =
            Arrays.stream(draws)
                .map(draw -> Math.abs(draw - own) <= Empirical.TIE * own ? value : draw)
                .toArray();
      }
    }
    int degrees = model.dependence().degrees(model.rows() - model.regressors().rank());
    return new TestResult()
        .add("F", "chisq", value, References.scaled(References.chiSquared(count), 1.0 / count))
        .add("F", "F", value, References.fisher(count, degrees))
        .addBootstrap("F", value, new Empirical(draws, false))
        .withEstimate(given.estimates())
        .withDegrees(degrees)
        .with(Carriers.of(given));
  }

  @Override
  public int count() {
    return 1;
  }

  @Override
  public long doublesPerLane() {
    return columns.doublesPerLane(duals.length);
  }

  @Override
  public IntFunction<double[]> compute(Lanes.Source weights, int lanes) {
    DrawnColumns drawn = columns.draw(weights, lanes);
    int count = duals.length;
    double[][][] withDuals = Stream.of(duals).map(drawn::productsWith).toArray(double[][][]::new);
    double[][][] influences =
        Stream.generate(drawn::newMix).limit(count).toArray(double[][][]::new);
    double[][] residuals = drawn.newMix();
    double[][] gaps = new double[lanes][count];
    for (int lane = 0; lane < lanes; lane++) {
      Matrix explained = drawn.explained(lane);
      Matrix inverse =
          columns.count() == 1 ? new Matrix(0, 0) : Moments.regressorBlock(explained).inverse();
      double[] shift = inverse.times(Moments.outcomeColumn(explained));
      Lanes.setLane(residuals, lane, Moments.contrast(shift));
      for (int c = 0; c < count; c++) {
        double[] products = Lanes.lane(withDuals[c], lane);
        double[] slope =
            Vectors.minus(tested.gradient(c), Arrays.copyOfRange(products, 1, products.length));
        gaps[lane][c] = products[0] + Vectors.dot(slope, shift);
        Lanes.setLane(influences[c], lane, Vectors.concat(new double[1], inverse.times(slope)));
      }
    }
    Combination[] left = new Combination[count];
    Arrays.setAll(left, c -> drawn.explained(influences[c]).plus(1, drawn.ofControls(duals[c])));
    IntFunction<Matrix> variance =
        drawn.variance(left, new Combination[] {drawn.partialled(residuals)});
    return lane ->
        new double[] {
          Cholesky.of(variance.apply(lane)).inverseForm(gaps[lane]) / tested.correction() / count
        };
  }

  /** The same hypothesis in combinations whose influences are orthonormal. */
  private static Hypothesis whitened(Hypothesis hypothesis, Contrasts given) {
    DenseProjection span =
        Projections.dense(Vectors.map(given.influences(), double[]::clone), RankRule.TOLERANCE);
    if (span.rank() < hypothesis.values().length) {
      int first =
          IntStream.range(0, span.kept().length)
              .filter(c -> !span.kept()[c])
              .findFirst()
              .orElseThrow();
      throw new Refusal(
          "The restrictions in `parm` must be independent.",
          "Number " + (first + 1) + " is a combination of those before it.",
          "Leave it out.");
    }
    Matrix map = span.coefficientMap().transpose();
    return new Hypothesis(
        hypothesis.regressors(),
        map.times(hypothesis.combinations()),
        map.times(hypothesis.values()));
  }

  private static Matrix checkedVariance(Contrasts tested) {
    Matrix variance = tested.model().dependence().requireSemidefinite(tested.variance());
    double classical = Vectors.dot(tested.residuals(), tested.residuals()) / tested.model().rows();
    if (!(Eigen.of(variance).values()[0] > SINGULAR * classical)) {
      throw new Refusal(
          "The Wald test needs a robust variance that is not singular.",
          "For some combination of the restrictions, the scores sum to zero in every cluster or row.",
          "Test fewer restrictions, or ones that more clusters bear on.");
    }
    return variance;
  }

  /** Each influence with the regressors in place of their first-stage fits. */
  private static double[][] moves(Contrasts tested) {
    IvModel model = tested.model();
    if (model.endogenousCount() == 0) {
      return tested.influences();
    }
    Matrix slope = Moments.regressorBlock(model.moments().explained());
    double[][] out = new double[tested.estimates().length][];
    Arrays.setAll(
        out,
        c ->
            Vectors.minus(
                tested.influences()[c],
                model.firstStageResiduals(),
                Vectors.scaled(slope.solve(tested.gradient(c)), -1)));
    return out;
  }

  private static NullColumns rebuilt(IvModel model, double[] u) {
    RestrictedModel restricted = RestrictedModel.withErrors(model, u);
    return new NullColumns(Vectors.prepend(u, restricted.v()), restricted.fitted());
  }
}
