package econboot.iv.shocks;

import econboot.data.Column;
import econboot.data.SparseRows;
import econboot.dependence.ShiftShare;
import econboot.iv.model.IvModel;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.DenseProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.run.Lazy;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The shocks that a model's instruments are made of: given (Borusyak, Hull and Jaravel 2022), or
 * recovered by a regression on the shares (Adao, Kolesar and Morales 2019).
 */
final class SectorShocks {
  /** Shares are often rounded, so a vector that is missed by this share of its length is made. */
  private static final double MADE = 1e-3;

  /** A product below this share of its factors' lengths is rounding. */
  private static final double ROUNDING = 1e-10;

  private static final int MOST_STEPS = 200;

  private final IvModel model;
  private final ShiftShare.Sectors sectors;
  private final SparseRows shares;
  private final double[] scale;
  private final Optional<double[][]> given;
  private final Lazy<Projection> span = new Lazy<>(this::spanOfShares);
  private final Lazy<Matrix> toShocks = new Lazy<>(() -> span.get().coefficientMap());

  /**
   * The shocks, and what R judges the design by.
   *
   * @param missed for each instrument, the share of its partialled length that the shocks miss
   * @param recovered for each sector, 1 unless earlier ones reproduce its shares; empty if given
   */
  record Found(
      double[][] basis,
      double[][] values,
      double[] missed,
      int[] recovered,
      boolean sumIsControlled,
      double effective) {}

  /** Goldsmith-Pinkham, Sorkin and Swift (2020). An estimate is NaN without a first stage. */
  record Rotemberg(double[] shock, double[] weight, double[] estimate, double whole) {}

  SectorShocks(IvModel model, ShiftShare.Sectors sectors, Optional<double[][]> given) {
    this.model = model;
    this.sectors = sectors;
    this.given = given;
    shares = sectors.shares();
    scale = model.data().scale();
  }

  Found find() {
    DenseProjection basis = model.exogenous().beyondControls(model.data().instruments());
    double[] missed = new double[basis.kept().length];
    Arrays.setAll(missed, c -> basis.kept()[c] ? missed(instrument(c), shocksOf(c)) : 0);
    double[][] values;
    int[] recovered = {};
    if (given.isPresent()) {
      Matrix centred = new Matrix(Vectors.map(given.get(), this::centred), shares.width());
      values = basis.coefficientMap().transposeTimes(centred).rows();
    } else {
      values = Vectors.map(basis.basis(), z -> toShocks.get().times(span.get().coordinates(z)));
      boolean[] kept = span.get().kept();
      recovered = IntStream.range(0, kept.length).map(s -> kept[s] ? 1 : 0).toArray();
    }
    return new Found(
        basis.basis(),
        values,
        missed,
        recovered,
        sumIsControlled(),
        sectors.effectiveShocks(scale));
  }

  /** For one instrument; in least squares that is the regressor too. */
  Rotemberg rotemberg() {
    double[] shock = centred(shocksOf(0));
    Column regressor =
        (model.endogenousCount() == 0 ? model.data().instruments() : model.data().endogenous())
            .get(0);
    double[] x = model.controls().residuals(regressor.scaled(scale));
    double[] y = model.controls().residuals(model.response());
    double[] onX = shares.transposeTimes(Vectors.times(scale, x));
    double[] onY = shares.transposeTimes(Vectors.times(scale, y));
    double[] sizes =
        shares.transposeTimes(Arrays.stream(Vectors.times(scale, x)).map(Math::abs).toArray());
    double[] estimate = new double[onX.length];
    Arrays.setAll(
        estimate, s -> Math.abs(onX[s]) > ROUNDING * sizes[s] ? onY[s] / onX[s] : Double.NaN);
    double total = Vectors.dot(shock, onX);
    double[] weight = Vectors.scaled(Vectors.times(shock, onX), 1 / total);
    return new Rotemberg(shock, weight, estimate, Vectors.dot(shock, onY) / total);
  }

  private double[] instrument(int column) {
    return model.data().instruments().get(column).scaled(scale);
  }

  private double[] shocksOf(int column) {
    return given.map(all -> all[column]).orElseGet(() -> nearest(instrument(column)));
  }

  private double missed(double[] z, double[] shocks) {
    double[] rest = Vectors.minus(z, Vectors.times(scale, shares.times(shocks)));
    return Vectors.norm(model.controls().residuals(rest))
        / Vectors.norm(model.controls().residuals(z));
  }

  /**
   * The coefficients of an instrument on the shares. One that is made of them only up to the
   * controls, as when it was standardised, needs further steps of conjugate gradients.
   */
  private double[] nearest(double[] z) {
    Projection all = span.get();
    double length = Vectors.norm(model.controls().residuals(z));
    double[] coordinates = all.coordinates(z);
    double[] rest = model.controls().residuals(Vectors.minus(z, all.expand(coordinates)));
    int steps = Vectors.norm(rest) <= MADE * length ? 0 : MOST_STEPS;
    double[] gradient = all.coordinates(rest);
    double[] direction = gradient;
    for (int step = 0; step < steps && Vectors.norm(gradient) > ROUNDING * length; step++) {
      Workers.checkpoint();
      double[] change = model.controls().residuals(all.expand(direction));
      double before = Vectors.dot(gradient, gradient);
      double stride = before / Vectors.dot(change, change);
      coordinates = Vectors.plus(coordinates, stride, direction);
      rest = Vectors.plus(rest, -stride, change);
      gradient = all.coordinates(rest);
      direction = Vectors.plus(gradient, Vectors.dot(gradient, gradient) / before, direction);
    }
    return toShocks.get().times(coordinates);
  }

  private boolean sumIsControlled() {
    double[] sum = Vectors.times(scale, shares.times(Vectors.filled(shares.width(), 1)));
    return Vectors.norm(model.controls().residuals(sum)) <= MADE * Vectors.norm(sum);
  }

  /** A constant in the shocks changes nothing once the shares' sum is a control. */
  private double[] centred(double[] shocks) {
    double[] exposure = sectors.exposure(scale);
    double mean =
        sumIsControlled() ? Vectors.dot(exposure, shocks) / Arrays.stream(exposure).sum() : 0;
    return Arrays.stream(shocks).map(shock -> shock - mean).toArray();
  }

  private Projection spanOfShares() {
    int[] counts = new int[shares.width()];
    for (int sector : shares.index()) {
      counts[sector]++;
    }
    List<Column> columns = new ArrayList<>();
    for (int count : counts) {
      columns.add(new Column("shares", scale.length, new int[count], new double[count]));
    }
    for (int row = scale.length - 1; row >= 0; row--) {
      for (int k = shares.start()[row]; k < shares.start()[row + 1]; k++) {
        int sector = shares.index()[k];
        columns.get(sector).positions()[--counts[sector]] = row;
        columns.get(sector).values()[counts[sector]] = shares.value()[k];
      }
    }
    return Projections.of(columns, scale);
  }
}
