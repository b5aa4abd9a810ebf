package econboot.projection;

import econboot.data.RowSource;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.function.UnaryOperator;

/**
 * A projection without some rows of leverage one. P links those rows to no others, so the rest of
 * it is unchanged, and nothing is factorised again: Q keeps its columns, and the rank falls.
 */
final class RestrictedProjection implements Projection {
  private final Projection whole;
  private final int[] kept;

  /** Keeps the rows at these ascending positions. */
  RestrictedProjection(Projection whole, int[] kept) {
    this.whole = whole;
    this.kept = kept;
  }

  @Override
  public int rows() {
    return kept.length;
  }

  @Override
  public int rank() {
    return whole.rank() - (whole.rows() - kept.length);
  }

  @Override
  public int width() {
    return whole.width();
  }

  /** As on all rows. */
  @Override
  public boolean[] kept() {
    return whole.kept();
  }

  @Override
  public Matrix coefficientMap() {
    return whole.coefficientMap();
  }

  @Override
  public double[] coordinates(double[] vector) {
    return whole.coordinates(padded(vector));
  }

  @Override
  public double[] expand(double[] coordinates) {
    return Vectors.select(whole.expand(coordinates), kept);
  }

  @Override
  public double[] leverages() {
    return Vectors.select(whole.leverages(), kept);
  }

  @Override
  public Matrix gram(double[] weights) {
    return whole.gram(padded(weights));
  }

  @Override
  public double gramCost() {
    return Double.POSITIVE_INFINITY;
  }

  @Override
  public UnaryOperator<double[]> gramTimes(double[] weights) {
    return whole.gramTimes(padded(weights));
  }

  @Override
  public Matrix groupCoordinates(int[] rows, int[] groups, double[] values, int count) {
    return whole.groupCoordinates(Vectors.select(kept, rows), groups, values, count);
  }

  @Override
  public double groupSquares(int[] rows, int[] groups, double[] values, int count) {
    return whole.groupSquares(Vectors.select(kept, rows), groups, values, count);
  }

  @Override
  public Lanes.Sum<double[][]> coordinateSum(int lanes) {
    return byRuns(whole.coordinateSum(lanes));
  }

  @Override
  public Lanes.Addend expansion(double[][] coordinates, int lanes) {
    Lanes.Addend onAll = whole.expansion(coordinates, lanes);
    return (first, tile) -> forEachRun(first, tile, onAll);
  }

  @Override
  public long doublesPerLane() {
    return whole.doublesPerLane();
  }

  @Override
  public RowSource spanning() {
    RowSource all = whole.spanning();
    return RowSource.of(all.width(), (row, visitor) -> all.forEachEntry(kept[row], visitor));
  }

  @Override
  public SquaredProjection squared() {
    SquaredProjection onAll = whole.squared();
    return new SquaredProjection() {
      @Override
      public double cost() {
        return onAll.cost();
      }

      @Override
      public long doublesPerLane() {
        return onAll.doublesPerLane();
      }

      @Override
      public Lanes.Sum<Terms> open(int lanes) {
        return byRuns(onAll.open(lanes));
      }
    };
  }

  @Override
  public Entries entries(int[] rows, double[] scale) {
    return whole.entries(Vectors.select(kept, rows), scale);
  }

  private double[] padded(double[] vector) {
    double[] out = new double[whole.rows()];
    for (int i = 0; i < kept.length; i++) {
      out[kept[i]] = vector[i];
    }
    return out;
  }

  private <T> Lanes.Sum<T> byRuns(Lanes.Sum<T> onAll) {
    return new Lanes.Sum<>() {
      @Override
      public void add(int first, double[][] tile) {
        forEachRun(first, tile, onAll::add);
      }

      @Override
      public T finish() {
        return onAll.finish();
      }
    };
  }

  /** Cuts a tile where a row was left out. */
  private void forEachRun(int first, double[][] tile, Lanes.Addend step) {
    int from = 0;
    for (int to = 1; to <= tile.length; to++) {
      if (to == tile.length || kept[first + to] != kept[first + to - 1] + 1) {
        step.addTo(kept[first + from], Arrays.copyOfRange(tile, from, to));
        from = to;
      }
    }
  }
}
