package econboot.gmm.moments;

import econboot.gmm.search.Monomials;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.RankRule;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.IntStream;

/**
 * Coordinates for the weights that sum to one: the portfolio of least mean square, plus multiples
 * of portfolios that cost nothing. All have orthogonal returns of the same size, so the search is
 * well scaled however alike the assets are.
 *
 * @param weights those of the least-square portfolio, then of the costless ones
 * @param returns theirs, in the same order
 */
public record Portfolios(double[][] weights, double[][] returns) {
  /** The coordinates for the columns of some returns. */
  public static Portfolios of(double[][] assets) {
    int count = assets.length;
    Matrix unit = Matrix.identity(count);
    double[][] weights = new double[count][];
    double[][] returns = new double[count][];
    // Spreads against the quietest asset lose the least to rounding.
    double[] sizes = Arrays.stream(assets).mapToDouble(Vectors::norm).toArray();
    int[] order =
        IntStream.range(0, count)
            .boxed()
            .sorted(Comparator.comparingDouble(asset -> sizes[asset]))
            .mapToInt(Integer::intValue)
            .toArray();
    int base = order[0];
    for (int k = count - 1; k >= 0; k--) {
      weights[k] = Vectors.plus(unit.row(order[k]), k == 0 ? 0 : -1, unit.row(base));
      returns[k] = Vectors.plus(assets[order[k]], k == 0 ? 0 : -1, assets[base]);
      for (int done = count - 1; done > k; done--) {
        double slope =
            Vectors.dot(returns[k], returns[done]) / Vectors.dot(returns[done], returns[done]);
        weights[k] = Vectors.plus(weights[k], -slope, weights[done]);
        returns[k] = Vectors.plus(returns[k], -slope, returns[done]);
      }
      if (!(Vectors.norm(returns[k]) > RankRule.TOLERANCE * sizes[order[k]])) {
        throw new Refusal(
            "No series in `returns` may be a combination of the others.",
            "Some portfolio of them has a return of zero throughout.",
            "Remove repeated series, and any index or cross rate that the others determine.");
      }
    }
    for (int k = 1; k < count; k++) {
      double factor = Vectors.norm(returns[0]) / Vectors.norm(returns[k]);
      weights[k] = Vectors.scaled(weights[k], factor);
      returns[k] = Vectors.scaled(returns[k], factor);
    }
    return new Portfolios(weights, returns);
  }

  /** The weight of each asset at a point. */
  public double[] weightsAt(double[] point) {
    return new Matrix(weights, weights.length)
        .transposeTimes(Vectors.concat(new double[] {1}, point));
  }

  /** The squared return less its mean: each row's coefficient on each monomial of a quadratic. */
  public double[][] centredSquares(Monomials quadratic) {
    double[][] squares = new double[quadratic.size()][];
    for (int a = 0; a < returns.length; a++) {
      for (int b = 0; b <= a; b++) {
        double[] product = Vectors.centred(Vectors.times(returns[a], returns[b]));
        squares[quadratic.product(a, b)] = a == b ? product : Vectors.scaled(product, 2);
      }
    }
    return squares;
  }
}
