package econboot.singleprecision;

import econboot.linalg.Lanes;

/** The form as |Q' diag(s) Q|^2: n K^2 / 2 a lane. */
record SingleMoments(double[][] basis) implements SingleSquares {
  private static final int HEIGHT = Lanes.TILE_ROWS;

  @Override
  public long doublesPerLane() {
    return (pairs() + (long) HEIGHT) / 2 + 1;
  }

  @Override
  public Sum open(int lanes) {
    float[][] sums = SingleKernel.allocate(pairs(), lanes);
    float[][] tile = SingleKernel.allocate(HEIGHT, lanes);
    float[][] window = new float[basis.length][HEIGHT];
    float[][] products = new float[sums.length][HEIGHT];
    return new Sum() {
      @Override
      public float[] row(int row) {
        return tile[row % HEIGHT];
      }

      @Override
      public void add(int first, int count) {
        int at = 0;
        for (int a = 0; a < basis.length; a++) {
          for (int r = 0; r < HEIGHT; r++) {
            window[a][r] = r < count ? (float) basis[a][first + r] : 0;
          }
          for (int b = 0; b <= a; b++) {
            multiply(products[at++], window[a], window[b]);
          }
        }
        SingleKernel.addProduct(sums, products, tile, HEIGHT);
      }

      @Override
      public double[] finish() {
        double[] out = new double[lanes];
        int at = 0;
        for (int a = 0; a < basis.length; a++) {
          for (int b = 0; b <= a; b++) {
            float[] moment = sums[at++];
            double times = a == b ? 1 : 2;
            for (int lane = 0; lane < lanes; lane++) {
              out[lane] += times * moment[lane] * moment[lane];
            }
          }
        }
        return out;
      }
    };
  }

  private int pairs() {
    return basis.length * (basis.length + 1) / 2;
  }

  private static void multiply(float[] out, float[] a, float[] b) {
    for (int r = 0; r < out.length; r++) {
      out[r] = a[r] * b[r];
    }
  }
}
