package econboot.linalg;

import econboot.run.Workers;
import java.util.Arrays;
import java.util.function.Supplier;

/**
 * Many vectors of length n side by side, one to a lane. They never exist whole: they pass through
 * in tiles, where {@code tile[r][lane]} is row {@code first + r} of that lane's vector. The loops
 * here run along the lanes, each in a method of its own so that the JIT vectorises it.
 */
public final class Lanes {
  /** The height of a tile: one depth block of the kernel. */
  public static final int TILE_ROWS = 48;

  private Lanes() {}

  /** Zeroed rows. With its header each fills whole cache lines, so that all are aligned alike. */
  public static double[][] allocate(int rows, int lanes) {
    return new double[rows][(lanes + 9) / 8 * 8 - 2];
  }

  /** Visits rows 0 to n - 1 tile by tile, lending {@code buffers} scratch tiles of that height. */
  public static void sweep(int n, int lanes, int buffers, Visitor visitor) {
    double[][][] tiles = new double[buffers][][];
    for (int k = 0; k < buffers; k++) {
      tiles[k] = allocate(Math.min(n, TILE_ROWS), lanes);
    }
    for (int first = 0; first < n; first += TILE_ROWS) {
      Workers.checkpoint();
      for (int k = 0; k < buffers && first + TILE_ROWS > n; k++) {
        tiles[k] = Arrays.copyOf(tiles[k], n - first);
      }
      visitor.visit(first, tiles);
    }
  }

  /** A vector in the only lane. */
  public static Source single(double[] vector) {
    return (first, tile) -> {
      for (int r = 0; r < tile.length; r++) {
        tile[r][0] = vector[first + r];
      }
    };
  }

  /** Sets a tile to zero. */
  public static void clear(double[][] tile) {
    for (double[] row : tile) {
      Arrays.fill(row, 0);
    }
  }

  /** One lane's vector. */
  public static double[] lane(double[][] rows, int lane) {
    double[] out = new double[rows.length];
    for (int r = 0; r < out.length; r++) {
      out[r] = rows[r][lane];
    }
    return out;
  }

  /** Stores a vector in one lane. */
  public static void setLane(double[][] rows, int lane, double[] values) {
    for (int r = 0; r < values.length; r++) {
      rows[r][lane] = values[r];
    }
  }

  /** Each row of a tile times its entry of a vector. */
  public static void scaleRows(
      double[][] out, double[] factors, int first, double[][] tile, int lanes) {
    for (int r = 0; r < tile.length; r++) {
      scale(out[r], factors[first + r], tile[r], lanes);
    }
  }

  /** For each lane, adds the inner product of its vectors in a and b. */
  public static void addDots(double[] out, double[][] a, double[][] b, int lanes) {
    int r = 0;
    for (; r + 2 < a.length; r += 3) {
      addThreeProducts(out, a, b, r, lanes);
    }
    for (; r < a.length; r++) {
      addProducts(out, a[r], b[r], lanes);
    }
  }

  private static void addThreeProducts(double[] out, double[][] a, double[][] b, int r, int lanes) {
    double[] a0 = a[r];
    double[] a1 = a[r + 1];
    double[] a2 = a[r + 2];
    double[] b0 = b[r];
    double[] b1 = b[r + 1];
    double[] b2 = b[r + 2];
    for (int j = 0; j < lanes; j++) {
      double sum = Kernel.multiplyAdd(a1[j], b1[j], Kernel.multiplyAdd(a0[j], b0[j], out[j]));
      out[j] = Kernel.multiplyAdd(a2[j], b2[j], sum);
    }
  }

  /** For each lane, the inner product of its vectors in a and b. */
  public static double[] dots(double[][] a, double[][] b, int lanes) {
    double[] out = new double[lanes];
    addDots(out, a, b, lanes);
    return out;
  }

  /** out += factor x. */
  public static void addScaled(double[] out, double factor, double[] x, int lanes) {
    for (int j = 0; j < lanes; j++) {
      out[j] = Kernel.multiplyAdd(factor, x[j], out[j]);
    }
  }

  /** out += a x + b y. */
  public static void addScaled(
      double[] out, double a, double[] x, double b, double[] y, int lanes) {
    for (int j = 0; j < lanes; j++) {
      out[j] = Kernel.multiplyAdd(b, y[j], Kernel.multiplyAdd(a, x[j], out[j]));
    }
  }

  /** out += x y. */
  public static void addProducts(double[] out, double[] x, double[] y, int lanes) {
    for (int j = 0; j < lanes; j++) {
      out[j] = Kernel.multiplyAdd(x[j], y[j], out[j]);
    }
  }

  /** out = factor x. */
  public static void scale(double[] out, double factor, double[] x, int lanes) {
    for (int j = 0; j < lanes; j++) {
      out[j] = factor * x[j];
    }
  }

  /** out = x y. */
  public static void multiply(double[] out, double[] x, double[] y, int lanes) {
    for (int j = 0; j < lanes; j++) {
      out[j] = x[j] * y[j];
    }
  }

  /** One step of a sweep. */
  @FunctionalInterface
  public interface Visitor {
    /** Handles the rows from {@code first} on. The tiles hold whatever the last step left. */
    void visit(int first, double[][][] tiles);
  }

  /** Vectors that can be written into tiles. */
  @FunctionalInterface
  public interface Source {
    /** Overwrites the tile with the rows from {@code first} on. */
    void fill(int first, double[][] tile);
  }

  /** Vectors that can be added to tiles. */
  @FunctionalInterface
  public interface Addend {
    /** Adds the rows from {@code first} on to the tile. */
    void addTo(int first, double[][] tile);
  }

  /** A sum over rows, for every lane at once. */
  public record Sum<T>(Addend step, Supplier<T> result) {
    /** Takes the rows from {@code first} on, and leaves the tile as it is. */
    public void add(int first, double[][] tile) {
      step.addTo(first, tile);
    }

    /** The result, to be asked for once. A row that was not added counts as zero. */
    public T finish() {
      return result.get();
    }
  }
}
