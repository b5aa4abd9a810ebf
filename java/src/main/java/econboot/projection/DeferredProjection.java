package econboot.projection;

import econboot.data.Pieces;
import econboot.data.RowSource;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * A projection on fixed effects that has a quick way to its residuals and its exact rank. All else
 * is left to a form with a basis, which a plain fit then never makes.
 *
 * @param cost the {@link #gramCost} of that form
 */
record DeferredProjection(Partialler quick, Supplier<Projection> whole, DoubleSupplier cost)
    implements Projection {
  @Override
  public int rows() {
    return quick.rows();
  }

  @Override
  public int rank() {
    return quick.rank();
  }

  @Override
  public double[] residuals(double[] vector) {
    return quick.residuals(vector);
  }

  @Override
  public double[] fitted(double[] vector) {
    return quick.fitted(vector);
  }

  @Override
  public boolean isAccurate() {
    return quick.isAccurate();
  }

  @Override
  public Matrix between(Pieces left, Pieces right) {
    return quick.between(left, right);
  }

  @Override
  public double gramCost() {
    return cost.getAsDouble();
  }

  @Override
  public int width() {
    return whole.get().width();
  }

  @Override
  public boolean[] kept() {
    return new boolean[0];
  }

  @Override
  public Matrix coefficientMap() {
    return whole.get().coefficientMap();
  }

  @Override
  public double[] coordinates(double[] vector) {
    return whole.get().coordinates(vector);
  }

  @Override
  public double[] expand(double[] coordinates) {
    return whole.get().expand(coordinates);
  }

  @Override
  public double[] leverages() {
    return whole.get().leverages();
  }

  @Override
  public Matrix gram(double[] weights) {
    return whole.get().gram(weights);
  }

  @Override
  public UnaryOperator<double[]> gramTimes(double[] weights) {
    return whole.get().gramTimes(weights);
  }

  @Override
  public Matrix groupCoordinates(int[] rows, int[] groups, double[] values, int count) {
    return whole.get().groupCoordinates(rows, groups, values, count);
  }

  @Override
  public double groupSquares(int[] rows, int[] groups, double[] values, int count) {
    return whole.get().groupSquares(rows, groups, values, count);
  }

  @Override
  public Lanes.Sum<double[][]> coordinateSum(int lanes) {
    return whole.get().coordinateSum(lanes);
  }

  @Override
  public Lanes.Addend expansion(double[][] coordinates, int lanes) {
    return whole.get().expansion(coordinates, lanes);
  }

  @Override
  public long doublesPerLane() {
    return whole.get().doublesPerLane();
  }

  @Override
  public RowSource spanning() {
    return whole.get().spanning();
  }

  @Override
  public SquaredProjection squared() {
    return whole.get().squared();
  }

  @Override
  public Entries entries(int[] rows, double[] scale) {
    return whole.get().entries(rows, scale);
  }
}
