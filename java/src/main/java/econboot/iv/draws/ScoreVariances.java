package econboot.iv.draws;

import econboot.linalg.LaneGram;
import econboot.linalg.Matrix;
import java.util.Arrays;
import java.util.function.IntFunction;

/** The robust variances of scores that are products of vectors, in each lane of a batch. */
interface ScoreVariances {
  /** That of each left vector times each right one, the right one changing fastest. */
  IntFunction<Matrix> ofProducts(Combination[] left, Combination[] right);

  /** What gives them under each lane's weights of the clusters. */
  interface Source {
    ScoreVariances under(double[][] weights, int lanes);

    /** How many doubles a lane holds for so many scores. */
    long doublesPerLane(int scores);
  }

  /** Those that can also give the variance of the moments. */
  interface OfMoments extends ScoreVariances {
    /** That of a vector times the basis of the excluded instruments, which is the further one. */
    IntFunction<Matrix> ofMoments(Combination vector, double[][] basis);
  }

  /** Adds the products of one cluster's sums, one to a row. */
  static void addCluster(LaneGram variance, double[][] sums) {
    double[][][] tiles = new double[sums.length][][];
    Arrays.setAll(tiles, k -> new double[][] {sums[k]});
    variance.add(tiles);
  }
}
