package econboot.projection;

import econboot.linalg.Lanes;

/** The form as |Q' diag(s) Q|^2 for an explicit Q: n K^2 / 2 a lane, by symmetry. */
final class SquaresByMoments implements SquaredProjection {
  private static final double ROOT_TWO = Math.sqrt(2);

  private final double[][] basis;
  private final int rows;

  SquaresByMoments(double[][] basis, int rows) {
    this.basis = basis;
    this.rows = rows;
  }

  @Override
  public double cost() {
    return (double) rows * doublesPerLane();
  }

  @Override
  public long doublesPerLane() {
    return PairProducts.count(basis.length);
  }

  @Override
  public Lanes.Sum<Terms> open(int lanes) {
    PairProducts pairs = new PairProducts(basis, lanes);
    return new Lanes.Sum<>() {
      @Override
      public void add(int first, double[][] tile) {
        pairs.add(first, tile);
      }

      @Override
      public Terms finish() {
        double[][] moments = pairs.finish();
        // An entry off the diagonal stands for two.
        for (int a = 0; a < basis.length; a++) {
          for (int at = a * (a + 1) / 2; at < a * (a + 3) / 2; at++) {
            Lanes.scale(moments[at], ROOT_TWO, moments[at], lanes);
          }
        }
        return block -> block.accept(moments, moments);
      }
    };
  }
}
