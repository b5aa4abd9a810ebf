package econboot.iv.coefficient;

import econboot.iv.model.RobustMoments;
import econboot.linalg.Cholesky;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projections;

/**
 * The robust AR and K statistics at one null value. With a the moments of u and V their variance, D
 * is the regressors' moments less their regression on a; AR = a'V^-1 a, and K is its part along D.
 * A draw changes a alone.
 *
 * <p>The regressors are taken orthogonal to u. That changes no statistic, and keeps them accurate
 * at distant null values.
 */
final class RobustParts {
  private static final double NOISE = 1e-24;

  private final ScoreBlocks blocks;
  private final double[] direction;
  private final double[][] others;
  private final Cholesky variance;
  private final Matrix whitener;
  private final double[] white;
  private final double[][] purged;
  private final double[][] along;

  RobustParts(ScoreBlocks blocks, double[] direction) {
    this(blocks, direction, Projections.complement(new double[][] {direction}, direction.length));
  }

  /** For these regressors alone. */
  RobustParts(ScoreBlocks blocks, double[] direction, double[][] others) {
    this.blocks = blocks;
    this.direction = direction;
    this.others = others;
    variance = RobustMoments.factorise(blocks.covariance(direction, direction), NOISE);
    whitener = variance.whitener();
    white = whitener.times(blocks.sums().transposeTimes(direction));
    double[] weighted = whitener.transposeTimes(white);
    purged =
        Vectors.map(
            others,
            x ->
                Vectors.minus(
                    blocks.sums().transposeTimes(x),
                    blocks.covariance(x, direction).times(weighted)));
    along = Projections.orthonormal(Vectors.map(purged, whitener::times), white.length);
  }

  /** Those of the data; NaN if V is singular. */
  KleibergenK.Parts observed() {
    double ar = variance.isFullRank() ? Vectors.dot(white, white) : Double.NaN;
    if (Double.isNaN(ar) || white.length == others.length) {
      return new KleibergenK.Parts(ar, ar);
    }
    double[] part = new Matrix(along, white.length).times(white);
    return new KleibergenK.Parts(Vectors.dot(part, part), ar);
  }

  /** The coefficients of a on D, both whitened. */
  double[] step() {
    return new Matrix(Vectors.map(purged, whitener::times), white.length).regress(white);
  }

  /** K in each draw of the blocks' sums. */
  double[] drawnK(double[][] sums) {
    return white.length == others.length
        ? drawnAr(sums)
        : squares(new Matrix(along, white.length).times(whitener), sums);
  }

  /** AR in each. */
  double[] drawnAr(double[][] sums) {
    return squares(whitener, sums);
  }

  /** rk, the strength of the instruments for the one regressor: D against its variance given a. */
  double strength() {
    Matrix cross = whitener.times(blocks.covariance(direction, others[0]));
    Matrix given = blocks.covariance(others[0], others[0]).minus(cross.transposeTimes(cross));
    return RobustMoments.factorise(given, NOISE).inverseForm(purged[0]);
  }

  /** The squared length of a map of a. A confidence set needs it at hundreds of null values. */
  private double[] squares(Matrix map, double[][] sums) {
    int count = sums[0].length;
    if (!variance.isFullRank()) {
      return Vectors.filled(count, Double.NaN);
    }
    Matrix ofSums = new Matrix(map.height(), sums.length);
    for (int c = 0; c < direction.length; c++) {
      ofSums.setBlock(0, c * map.width(), map.scaled(direction[c]));
    }
    double[][] mapped = ofSums.times(new Matrix(sums, count)).rows();
    return Lanes.dots(mapped, mapped, count);
  }
}
