package econboot.iv.draws;

import econboot.iv.model.Moments;
import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.function.IntFunction;

/**
 * The {@link WildColumns} V in each lane of a batch. Mw removes the controls, and H projects on
 * what they leave of the instruments. A <em>mix</em> has a row for each column, with its
 * coefficient in each lane.
 */
public final class DrawnColumns {
  private final WildBasis basis;
  private final int lanes;
  private final int fixedCount;
  private final double[][][] inControls;
  private final double[][][] inFurther;
  private final ScoreVariances variances;
  private final IntFunction<Matrix> explained;
  private final IntFunction<Matrix> residual;

  /** Columns in each lane: their coordinates in both projections, and their products. */
  record Sums(double[][][] inControls, double[][][] inFurther, IntFunction<Matrix> raw) {}

  /** From the sums of the weighted errors, which it overwrites, and the fixed parts. */
  DrawnColumns(WildBasis basis, Sums errors, Matrix[] fixed, ScoreVariances variances, int lanes) {
    this.basis = basis;
    this.variances = variances;
    this.lanes = lanes;
    fixedCount = fixed[0].height();
    inControls = errors.inControls;
    inFurther = errors.inFurther;
    // The instruments fit the fixed parts, so the errors alone give V'M V.
    LaneGram fitted = LaneGram.of(inFurther, lanes);
    if (!basis.overlaps()) {
      fitted.add(inControls);
    }
    residual = lane -> errors.raw.apply(lane).minus(fitted.lane(lane));
    addFixed(inControls, fixed[0]);
    addFixed(inFurther, fixed[1]);
    LaneGram further = LaneGram.of(inFurther, lanes);
    if (basis.overlaps()) {
      LaneGram controls = LaneGram.of(inControls, lanes);
      explained = lane -> further.lane(lane).minus(controls.lane(lane));
    } else {
      explained = further::lane;
    }
  }

  /** A mix of zeros. */
  public double[][] newMix() {
    return Lanes.allocate(inFurther.length, lanes);
  }

  /** The mix that is one column. */
  public double[][] alone(int column) {
    double[][] mix = newMix();
    Arrays.fill(mix[column], 1);
    return mix;
  }

  /** V'H V. */
  public Matrix explained(int lane) {
    return explained.apply(lane);
  }

  /** H V times a mix. */
  public Combination explained(double[][] mix) {
    return new Combination(
        basis.overlaps() ? mixed(inControls, mix, -1) : Combination.NONE,
        mixed(inFurther, mix, 1),
        Combination.NONE,
        Combination.NONE);
  }

  /** V'H V, and V'M V for what all instruments leave. */
  public Moments moments(int lane) {
    return new Moments(explained.apply(lane), residual.apply(lane));
  }

  /** Mw V times a mix. */
  public Combination partialled(double[][] mix) {
    return new Combination(
        mixed(inControls, mix, -1),
        Combination.NONE,
        Arrays.copyOfRange(mix, mix.length - fixedCount, mix.length),
        mix);
  }

  /** The vector with these {@link WildColumns#inControls} in every lane. */
  public Combination ofControls(double[] coordinates) {
    double[][] rows = Lanes.allocate(coordinates.length, lanes);
    for (int r = 0; r < rows.length; r++) {
      Arrays.fill(rows[r], coordinates[r]);
    }
    return new Combination(rows, Combination.NONE, Combination.NONE, Combination.NONE);
  }

  /** That vector's product with each column, as a mix. */
  public double[][] productsWith(double[] coordinates) {
    double[][] out = new double[inControls.length][];
    Arrays.setAll(out, c -> new Matrix(inControls[c], lanes).transposeTimes(coordinates));
    return out;
  }

  /** The robust variance of each left vector times each right one, which changes fastest. */
  public IntFunction<Matrix> variance(Combination[] left, Combination[] right) {
    return variances.ofProducts(left, right);
  }

  /** Z~'V with a row for each column, if the further projection has the basis Z~. */
  Matrix momentSums(int lane) {
    double[][] rows = new double[inFurther.length][];
    Arrays.setAll(rows, c -> Lanes.lane(inFurther[c], lane));
    return new Matrix(rows, basis.further().width());
  }

  /** The robust variance of Z~ times a vector. */
  IntFunction<Matrix> momentVariance(Combination vector, double[][] excluded) {
    if (variances instanceof ScoreVariances.OfMoments direct) {
      return direct.ofMoments(vector, excluded);
    }
    Combination[] each = new Combination[excluded.length];
    for (int k = 0; k < each.length; k++) {
      double[][] unit = Lanes.allocate(each.length, lanes);
      Arrays.fill(unit[k], 1);
      each[k] = new Combination(Combination.NONE, unit, Combination.NONE, Combination.NONE);
    }
    return variances.ofProducts(each, new Combination[] {vector});
  }

  private static void addFixed(double[][][] coordinates, Matrix fixed) {
    MomentBootstrap.addFixed(fixed.rows(), 0, coordinates, coordinates.length - fixed.height());
  }

  private double[][] mixed(double[][][] coordinates, double[][] mix, int sign) {
    double[][] out = Lanes.allocate(coordinates[0].length, lanes);
    for (int c = 0; c < mix.length; c++) {
      double[] signed = Vectors.scaled(mix[c], sign);
      for (int r = 0; r < out.length; r++) {
        Lanes.addProducts(out[r], signed, coordinates[c][r], lanes);
      }
    }
    return out;
  }
}
