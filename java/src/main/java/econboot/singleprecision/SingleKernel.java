package econboot.singleprecision;

import econboot.linalg.Kernel;
import econboot.run.Workers;

/**
 * The {@link Kernel} in single precision, at twice its speed. Its notes on the JIT hold here too.
 * Callers pad the rows of the result and the depth to multiples of three.
 */
final class SingleKernel {
  private static final int DEPTH = 48;
  private static final int WIDTH = 512;

  /** The JIT will not vectorise a loop whose first runs were short. */
  private static final int NARROWEST = 64;

  private SingleKernel() {}

  /** The next multiple of three. */
  static int padded(int count) {
    return (count + 2) / 3 * 3;
  }

  /** Zeroed rows, padded in number and width. With its header each fills whole cache lines. */
  static float[][] allocate(int rows, int width) {
    return new float[padded(rows)][(Math.max(width, NARROWEST) + 19) / 16 * 16 - 4];
  }

  /** out[r][j] += sum over t below a depth of a[r][t] b[t][j], over the whole width of out. */
  static void addProduct(float[][] out, float[][] a, float[][] b, int depth) {
    int width = out[0].length;
    int step = (width - 1) / ((width - 1) / (WIDTH + NARROWEST) + 1) + 1;
    for (int from = 0; from < width; from += step) {
      int to = Math.min(width, from + step);
      for (int first = 0; first < depth; first += DEPTH) {
        Workers.checkpoint();
        int end = Math.min(depth, first + DEPTH);
        for (int r = 0; r < out.length; r += 3) {
          for (int t = first; t < end; t += 3) {
            threeIntoThree(out, a, b, r, t, from, to);
          }
        }
      }
    }
  }

  private static void threeIntoThree(
      float[][] out, float[][] a, float[][] b, int r, int t, int from, int to) {
    float[] out0 = out[r];
    float[] out1 = out[r + 1];
    float[] out2 = out[r + 2];
    float[] b0 = b[t];
    float[] b1 = b[t + 1];
    float[] b2 = b[t + 2];
    float a00 = a[r][t];
    float a01 = a[r][t + 1];
    float a02 = a[r][t + 2];
    float a10 = a[r + 1][t];
    float a11 = a[r + 1][t + 1];
    float a12 = a[r + 1][t + 2];
    float a20 = a[r + 2][t];
    float a21 = a[r + 2][t + 1];
    float a22 = a[r + 2][t + 2];
    if (Kernel.FUSED) {
      for (int j = from; j < to; j++) {
        float x = b0[j];
        float y = b1[j];
        float z = b2[j];
        out0[j] = Math.fma(a02, z, Math.fma(a01, y, Math.fma(a00, x, out0[j])));
        out1[j] = Math.fma(a12, z, Math.fma(a11, y, Math.fma(a10, x, out1[j])));
        out2[j] = Math.fma(a22, z, Math.fma(a21, y, Math.fma(a20, x, out2[j])));
      }
    } else {
      for (int j = from; j < to; j++) {
        out0[j] = out0[j] + a00 * b0[j] + a01 * b1[j] + a02 * b2[j];
        out1[j] = out1[j] + a10 * b0[j] + a11 * b1[j] + a12 * b2[j];
        out2[j] = out2[j] + a20 * b0[j] + a21 * b1[j] + a22 * b2[j];
      }
    }
  }
}
