package econboot.iv.coefficient;

import econboot.data.Dependence;
import econboot.iv.draws.NullColumns;
import econboot.iv.draws.WildStatistics;
import econboot.iv.model.IvModel;
import econboot.iv.model.Moments;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.CrossProducts;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.ToDoubleFunction;

/**
 * One coefficient of a k-class fit and its robust standard error, in each lane. The columns are an
 * outcome and the endogenous regressors, with the controls still in them.
 *
 * @param excess gives k - 1 from a lane's moments
 * @param gradient the coefficient is this times the regressors' coefficients, plus {@code dual}
 *     times the outcome less their part
 * @param dual in the coordinates of the controls; zero for an endogenous regressor's coefficient
 */
record KClassRatio(
    IvModel model,
    NullColumns columns,
    ToDoubleFunction<Moments> excess,
    double[] gradient,
    double[] dual)
    implements WildStatistics {
  @Override
  public int count() {
    return 2;
  }

  @Override
  public long doublesPerLane() {
    long projections = model.instruments().doublesPerLane() + model.controls().doublesPerLane();
    return (columns.count() + 2L) * (projections + Lanes.TILE_ROWS)
        + model.dependence().doublesPerLane(1);
  }

  @Override
  public IntFunction<double[]> compute(Lanes.Source weights, int lanes) {
    int size = columns.count();
    Lanes.Visitor source = columns.weighted(weights, lanes);
    CrossProducts products =
        new CrossProducts(List.of(model.controls(), model.instruments()), size, lanes);
    Lanes.sweep(
        model.rows(),
        lanes,
        size,
        (first, tiles) -> {
          source.visit(first, tiles);
          products.add(first, tiles);
        });
    products.finish();
    double[] estimates = new double[lanes];
    double[] k = new double[lanes];
    double[][] contrasts = Lanes.allocate(size, lanes);
    double[][] influences = Lanes.allocate(size, lanes);
    double[][] withDual = new double[size][];
    Arrays.setAll(
        withDual, c -> new Matrix(products.coordinates(0, c), lanes).transposeTimes(dual));
    for (int lane = 0; lane < lanes; lane++) {
      Moments moments = Moments.of(products, lane);
      k[lane] = 1 + excess.applyAsDouble(moments);
      Matrix equations = moments.kClassProducts(k[lane] - 1);
      double[] shift = Moments.regressorBlock(equations).solve(Moments.outcomeColumn(equations));
      double[] own = Lanes.lane(withDual, lane);
      double[] slope = Vectors.minus(gradient, Arrays.copyOfRange(own, 1, size));
      estimates[lane] = own[0] + Vectors.dot(slope, shift);
      Lanes.setLane(contrasts, lane, Moments.contrast(shift));
      Lanes.setLane(
          influences,
          lane,
          Vectors.concat(new double[1], Moments.regressorBlock(equations).solve(slope)));
    }
    IntFunction<Matrix> middle = middle(source, products, contrasts, influences, k);
    double correction = model.dependence().correction(model.regressors().rank());
    return lane ->
        new double[] {estimates[lane], Math.sqrt(correction * middle.apply(lane).get(0, 0))};
  }

  /**
   * The variance of the residuals times the influence, dual + ((1 - k) I + k P - Pw) V influences.
   */
  private IntFunction<Matrix> middle(
      Lanes.Visitor source,
      CrossProducts products,
      double[][] contrasts,
      double[][] influences,
      double[] k) {
    int lanes = k.length;
    int size = columns.count();
    double[][] inAll = Vectors.map(influences, row -> Vectors.times(k, row));
    double[][] direct = new double[size][];
    Arrays.setAll(direct, c -> Vectors.minus(Arrays.copyOf(influences[c], lanes), inAll[c]));
    double[][] inControls = combine(products, 0, influences, -1, lanes);
    for (int r = 0; r < dual.length; r++) {
      Lanes.addScaled(inControls[r], dual[r], Vectors.filled(lanes, 1), lanes);
    }
    Lanes.Addend lessFitted =
        model.controls().expansion(combine(products, 0, contrasts, -1, lanes), lanes);
    Lanes.Addend ofControls = model.controls().expansion(inControls, lanes);
    Lanes.Addend ofAll =
        model.instruments().expansion(combine(products, 1, inAll, 1, lanes), lanes);
    Dependence.LaneVariance variance = model.dependence().inLanes(1, lanes);
    Lanes.sweep(
        model.rows(),
        lanes,
        size + 2,
        (first, tiles) -> {
          source.visit(first, tiles);
          double[][] residuals = tiles[size];
          double[][] influence = tiles[size + 1];
          Lanes.clear(residuals);
          Lanes.clear(influence);
          lessFitted.addTo(first, residuals);
          ofControls.addTo(first, influence);
          ofAll.addTo(first, influence);
          for (int r = 0; r < residuals.length; r++) {
            for (int c = 0; c < size; c++) {
              Lanes.addProducts(residuals[r], contrasts[c], tiles[c][r], lanes);
              Lanes.addProducts(influence[r], direct[c], tiles[c][r], lanes);
            }
            Lanes.multiply(residuals[r], residuals[r], influence[r], lanes);
          }
          variance.add(first, new double[][][] {residuals});
        });
    return variance.finish();
  }

  /** The coordinates of each lane's own combination of the columns, times a sign. */
  private static double[][] combine(
      CrossProducts products, int projection, double[][] weights, int sign, int lanes) {
    double[][] out = Lanes.allocate(products.coordinates(projection, 0).length, lanes);
    for (int c = 0; c < weights.length; c++) {
      double[] signed = Vectors.scaled(weights[c], sign);
      for (int r = 0; r < out.length; r++) {
        Lanes.addProducts(out[r], signed, products.coordinates(projection, c)[r], lanes);
      }
    }
    return out;
  }
}
