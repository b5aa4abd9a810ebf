package econboot.linalg;

import com.sun.management.HotSpotDiagnosticMXBean;
import econboot.run.Workers;
import java.lang.management.ManagementFactory;

/**
 * The matrix product on which every hot loop runs.
 *
 * <p>The JIT vectorises a loop only if it indexes whole arrays by the bare counter, hence arrays of
 * rows. Three rows added into three is the largest block that Java 17 still vectorises. Each entry
 * of the result is summed in one fixed order, so for finite factors it does not depend on the width
 * of the product.
 */
public final class Kernel {
  /** Without hardware support {@link Math#fma} runs a thousand times slower. */
  public static final boolean FUSED = hasFusedMultiplyAdd();

  /** Blocks of this depth and width stay in the second-level cache. */
  private static final int DEPTH = 48;

  private static final int WIDTH = 512;

  /**
   * The JIT will not vectorise a loop whose first runs were short, so rows shorter than this take
   * loops of their own, with the same arithmetic.
   */
  private static final int NARROW = 16;

  private Kernel() {}

  /** a b + c. */
  public static double multiplyAdd(double a, double b, double c) {
    return FUSED ? Math.fma(a, b, c) : a * b + c;
  }

  /** out[r][j] += sum over t of a(r, t) b[t][j], for j in [from, to). */
  public static void addProduct(double[][] out, Factor a, double[][] b, int from, int to) {
    double[] strip = new double[3 * DEPTH];
    for (int left = from; left < to; left += WIDTH) {
      int right = Math.min(to, left + WIDTH);
      for (int first = 0; first < b.length; first += DEPTH) {
        Workers.checkpoint();
        int depth = Math.min(DEPTH, b.length - first);
        for (int r = 0; r < out.length; r += 3) {
          a.pack(strip, r, Math.min(3, out.length - r), first, depth);
          if (right - left < NARROW) {
            addNarrowStrip(out, r, strip, b, first, left, right);
          } else {
            addStrip(out, r, strip, b, first, left, right);
          }
        }
      }
    }
  }

  private static void addStrip(
      double[][] out, int r, double[] strip, double[][] b, int first, int from, int to) {
    int last = Math.min(b.length, first + DEPTH) - 1;
    for (int t = first; t <= last; t += 3) {
      int at = 3 * (t - first);
      if (isZero(strip, at)) {
        continue;
      }
      // Past the end, the last row stands in with a zero coefficient.
      double[] b1 = b[Math.min(t + 1, last)];
      double[] b2 = b[Math.min(t + 2, last)];
      if (r + 3 <= out.length) {
        threeIntoThree(out, r, strip, at, b[t], b1, b2, from, to);
      } else {
        for (int s = r; s < out.length; s++) {
          threeIntoOne(out[s], strip, at + s - r, b[t], b1, b2, from, to);
        }
      }
    }
  }

  private static boolean isZero(double[] strip, int at) {
    for (int k = at; k < at + 9; k++) {
      if (strip[k] != 0) {
        return false;
      }
    }
    return true;
  }

  /**
   * Java 17 vectorises this loop only if it is not inlined, which a method of over 325 bytes never
   * is. Writing out both kinds of arithmetic keeps it that long; one loop would run at a third of
   * the speed.
   */
  private static void threeIntoThree(
      double[][] out,
      int r,
      double[] a,
      int at,
      double[] b0,
      double[] b1,
      double[] b2,
      int from,
      int to) {
    double[] out0 = out[r];
    double[] out1 = out[r + 1];
    double[] out2 = out[r + 2];
    double a00 = a[at];
    double a10 = a[at + 1];
    double a20 = a[at + 2];
    double a01 = a[at + 3];
    double a11 = a[at + 4];
    double a21 = a[at + 5];
    double a02 = a[at + 6];
    double a12 = a[at + 7];
    double a22 = a[at + 8];
    if (FUSED) {
      for (int j = from; j < to; j++) {
        double x = b0[j];
        double y = b1[j];
        double z = b2[j];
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

  private static void threeIntoOne(
      double[] out, double[] a, int at, double[] b0, double[] b1, double[] b2, int from, int to) {
    double a0 = a[at];
    double a1 = a[at + 3];
    double a2 = a[at + 6];
    for (int j = from; j < to; j++) {
      out[j] = multiplyAdd(a2, b2[j], multiplyAdd(a1, b1[j], multiplyAdd(a0, b0[j], out[j])));
    }
  }

  private static void addNarrowStrip(
      double[][] out, int r, double[] strip, double[][] b, int first, int from, int to) {
    int depth = Math.min(DEPTH, b.length - first);
    double[] out1 = out[Math.min(r + 1, out.length - 1)];
    double[] out2 = out[Math.min(r + 2, out.length - 1)];
    for (int j = from; j < to; j++) {
      double s0 = out[r][j];
      double s1 = out1[j];
      double s2 = out2[j];
      for (int t = 0; t < depth; t++) {
        double x = b[first + t][j];
        s0 = multiplyAdd(strip[3 * t], x, s0);
        s1 = multiplyAdd(strip[3 * t + 1], x, s1);
        s2 = multiplyAdd(strip[3 * t + 2], x, s2);
      }
      // Backwards, so that a real row overwrites one that stands in past the end.
      out2[j] = s2;
      out1[j] = s1;
      out[r][j] = s0;
    }
  }

  private static boolean hasFusedMultiplyAdd() {
    try {
      HotSpotDiagnosticMXBean bean =
          ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return bean != null && Boolean.parseBoolean(bean.getVMOption("UseFMA").getValue());
    } catch (IllegalArgumentException | LinkageError notHotSpot) {
      return false;
    }
  }
}
