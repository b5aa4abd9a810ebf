package econboot.dependence;

import econboot.linalg.LaneGram;
import econboot.linalg.Matrix;
import econboot.edge.Values;
import java.util.function.IntFunction;

/** Errors that are independent from row to row, with any variances. */
record IndependentRows(int[] unitOf) implements Dependence {
  @Override
  public int units() {
    return unitOf.length;
  }

  @Override
  public int clusters() {
    return 0;
  }

  @Override
  public Dependence select(int[] rows) {
    return Dependence.none(rows.length);
  }

  @Override
  public Matrix variance(Scores scores) {
    return scores.gram();
  }

  @Override
  public double trace(Scores scores) {
    return scores.squares();
  }

  @Override
  public LaneVariance inLanes(int scores, int lanes) {
    LaneGram products = new LaneGram(scores, lanes);
    return new LaneVariance() {
      @Override
      public void add(int first, double[][][] tiles) {
        products.add(tiles);
      }

      @Override
      public IntFunction<Matrix> finish() {
        return products::lane;
      }
    };
  }

  @Override
  public double correction(int regressors) {
    return (double) unitOf.length / (unitOf.length - regressors);
  }

  @Override
  public Dependence withNested(int rank) {
    return this;
  }

  @Override
  public double[] spread(double[] vector) {
    return vector;
  }

  @Override
  public String description() {
    return "independent rows";
  }

  @Override
  public boolean isIndependent() {
    return true;
  }

  @Override
  public void writeFingerprint(Values out) {}
}
