package econboot.gmm;

import econboot.gmm.moments.PolynomialMoments;
import econboot.gmm.moments.Portfolios;
import econboot.gmm.moments.Recentring;
import econboot.gmm.search.Box;
import econboot.gmm.search.Minimum;
import econboot.gmm.search.Monomials;
import econboot.gmm.search.SummedMoments;
import econboot.gmm.search.SummedSurface;
import econboot.gmm.search.Surface;
import econboot.inference.Inversion;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.run.Heap;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.List;

/**
 * The test for common GARCH features of Dovonon and Renault (2013), bootstrapped as by Dovonon and
 * Goncalves (2014). The moments are (z_t - zbar)((d'Y_t+1)^2 - cbar(d)), for weights d that sum to
 * one; zbar and cbar keep their sample values in a draw.
 *
 * <p>The table has the statistic "J", and the references "chisq", "mixture" (for two assets),
 * "bound" and the {@link Recentring#label} of each kind. {@link #withLeastS} adds "S".
 */
public final class CommonGarch {
  /** The most assets, the same as in R/engine-limits.R. */
  static final int MAX_ASSETS = 20;

  /** With more assets the search for the least S misses it in some samples. */
  private static final int SEARCHED_ASSETS = 12;

  /** With more instruments that search would cost more than the bootstrap. */
  private static final int SEARCHED_INSTRUMENTS = 50;

  private final Portfolios portfolios;
  private final Monomials quadratic;
  private final PolynomialMoments model;
  private final Weighting weighting;

  /** Row t of the instruments goes with row t + 1 of the returns; a pair with a NaN is left out. */
  CommonGarch(double[][] returns, double[][] instruments) {
    if (returns.length < 2 || returns.length > MAX_ASSETS) {
      throw new Refusal(
          "`returns` must have from 2 to " + MAX_ASSETS + " assets.",
          "It has " + returns.length + ".");
    }
    int[] today = completePairs(returns, instruments);
    int[] tomorrow = today.clone();
    Arrays.setAll(tomorrow, pair -> today[pair] + 1);
    int parameters = returns.length - 1;
    weighting = Weighting.plain(today.length);
    GmmSizes.checkOveridentified(instruments.length, parameters);
    GmmSizes.checkWeight(weighting.dependence(), instruments.length);
    quadratic = new Monomials(parameters, 2);
    Heap.require(
        (instruments.length + 2.0) * quadratic.size() * today.length,
        "the moments of " + returns.length + " assets");
    portfolios = Portfolios.of(Vectors.map(returns, y -> Vectors.select(y, tomorrow)));
    double[][] squares = portfolios.centredSquares(quadratic);
    double[][][] features = new double[instruments.length][][];
    for (int h = 0; h < features.length; h++) {
      double[] z = centredInstrument(Vectors.select(instruments[h], today), h);
      features[h] = Vectors.map(squares, square -> Vectors.times(z, square));
    }
    model = new PolynomialMoments(quadratic, features, Box.unbounded(parameters), List.of());
  }

  /** The test with the squared returns as instruments. Each array is one asset's returns. */
  public static TestResult test(double[][] returns, List<Recentring> kinds, Plan plan) {
    return new CommonGarch(returns, squares(returns)).test(kinds, plan);
  }

  /** The default instruments. */
  static double[][] squares(double[][] returns) {
    return Vectors.map(returns, y -> Vectors.times(y, y));
  }

  /** The {@link StockWrightS} of the weight on one of two assets. */
  Inversion inversion(int asset) {
    double[][] weights = portfolios.weights();
    return StockWrightS.inversion(model::at, weighting)
        .affine(weights[0][asset], weights[1][asset]);
  }

  TestResult test(List<Recentring> kinds, Plan plan) {
    TwoStep fit = TwoStep.fit(model, weighting);
    return GmmJ.test(model, weighting, fit, kinds, plan)
        .with(
            new GmmJ.Steps(
                portfolios.weightsAt(fit.second().point()),
                portfolios.weightsAt(fit.first().point())));
  }

  /** Why a table has no least S, to follow "because". */
  private record Omitted(String withoutLeastS) {}

  /**
   * Adds the least {@link StockWrightS} over all portfolios, whatever their weights sum to. It is
   * below S at the true one, so chi-squared with H degrees is conservative.
   */
  TestResult withLeastS(TestResult result) {
    int assets = portfolios.weights().length;
    if (assets > SEARCHED_ASSETS) {
      return result.with(
          new Omitted("its search is not reliable with over " + SEARCHED_ASSETS + " assets"));
    }
    if (model.conditions() > SEARCHED_INSTRUMENTS) {
      return result.with(
          new Omitted("its search is too slow with over " + SEARCHED_INSTRUMENTS + " instruments"));
    }
    List<Minimum> minima = allPortfolios(assets).minima();
    return minima.isEmpty()
        ? result.with(new Omitted("the variance of the moments is singular at every portfolio"))
        : result.add(
            "S", "least_s", minima.get(0).value(), References.chiSquared(model.conditions()));
  }

  private Surface allPortfolios(int assets) {
    int[] monomials = new int[quadratic.size()];
    for (int a = 0, pair = 0; a < assets; a++) {
      for (int b = 0; b <= a; b++) {
        monomials[pair++] = quadratic.product(a, b);
      }
    }
    double[] evenly = Arrays.stream(model.sizes()).map(size -> 1 / size).toArray();
    SummedMoments moments =
        weighting.summed(
            monomials.length,
            products -> {
              double[][] columns =
                  model.combined(Vectors.sumsBy(products, monomials, products.length));
              Arrays.setAll(columns, h -> Vectors.scaled(columns[h], evenly[h]));
              return columns;
            });
    return new SummedSurface(moments, Matrix.identity(assets), true);
  }

  /** Each t for which z_t and Y_t+1 are complete. */
  private static int[] completePairs(double[][] returns, double[][] instruments) {
    int[] pairs = new int[returns[0].length];
    int count = 0;
    for (int t = 0; t + 1 < pairs.length; t++) {
      if (isComplete(instruments, t) && isComplete(returns, t + 1)) {
        pairs[count++] = t;
      }
    }
    return Arrays.copyOf(pairs, count);
  }

  private static boolean isComplete(double[][] columns, int row) {
    for (double[] column : columns) {
      if (Double.isNaN(column[row])) {
        return false;
      }
    }
    return true;
  }

  /** Centring a constant leaves rounding noise, which would pass for an instrument. */
  private static double[] centredInstrument(double[] z, int index) {
    if (Arrays.stream(z).allMatch(value -> value == z[0])) {
      throw new Refusal(
          "Every instrument must vary, since each is centred.",
          "Instrument " + (index + 1) + " is constant.",
          "Remove it, or the series whose square it is.");
    }
    return Vectors.centred(z);
  }
}
