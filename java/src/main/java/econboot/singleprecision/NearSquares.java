package econboot.singleprecision;

import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.projection.SquaredProjection;
import econboot.run.Heap;
import econboot.run.Lazy;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.Optional;

/**
 * F(s, s) of a {@link SquaredProjection} for vectors s = c + d near a fixed centre c. It is 2 F(c,
 * s) - F(c, c) + F(d, d). The first two terms cost a dot product; the last is small, so single
 * precision does for it.
 *
 * <p>The jackknife J with many dense instruments gains 1.5 to 1.8 times. At 500 rows it would lose.
 */
public final class NearSquares {
  /** In smaller models too many draws are far from the centre for any gain. */
  private static final int FEW_ROWS = 1000;

  private static final int FEW_COLUMNS = 12;
  private static final int PANEL = 12;

  private final double[] centre;
  private final double[] gradient;
  private final double atCentre;
  private final double unit;
  private final double mostRough;
  private final Lazy<SingleSquares> single;

  /** For each lane, F(s, s) and its part in single precision. */
  public record Forms(double[] whole, double[] rough) {}

  private NearSquares(Projection projection, double[][] basis, double[] centre) {
    this.centre = centre;
    gradient = gradient(projection.gram(centre), basis);
    atCentre = Vectors.dot(gradient, centre);
    unit = Vectors.mean(centre);
    boolean byPairs = centre.length < (long) basis.length * basis.length;
    mostRough = byPairs ? 0.0025 * Math.sqrt(basis.length) : 0.4 / Math.sqrt(centre.length);
    single = new Lazy<>(() -> byPairs ? new SinglePairs(basis) : new SingleMoments(basis));
  }

  /** For a positive centre, if the projection is dense and large enough to gain. */
  public static Optional<NearSquares> of(Projection projection, double[] centre) {
    if (projection.rows() < FEW_ROWS || projection.rank() < FEW_COLUMNS) {
      return Optional.empty();
    }
    return projection.wholeBasis().map(basis -> new NearSquares(projection, basis, centre));
  }

  /** F(c, c). */
  public double atCentre() {
    return atCentre;
  }

  /**
   * The share of a sum that may be rough, if the jackknife statistic is to keep nine digits. Errors
   * average out over pairs of rows, but pile up in moments that run over all rows.
   */
  public double mostRough() {
    return mostRough;
  }

  /** How many doubles one lane holds. The first call prepares what all lanes share. */
  public long doublesPerLane() {
    return single.get().doublesPerLane();
  }

  /** Starts a sum over every row, in the tiles of {@link Lanes#sweep}, for some of their lanes. */
  public Lanes.Sum<Forms> open(int[] chosen, int lanes) {
    SingleSquares.Sum small = single.get().open(chosen.length);
    double[] linear = Lanes.allocate(1, lanes)[0];
    return new Lanes.Sum<>(
        (first, tile) -> {
          for (int r = 0; r < tile.length; r++) {
            Lanes.addScaled(linear, gradient[first + r], tile[r], lanes);
            narrow(small.row(first + r), tile[r], chosen, centre[first + r], 1 / unit);
          }
          small.add(first, tile.length);
        },
        () -> {
          double[] rough = Vectors.scaled(small.finish(), unit * unit);
          double[] whole = new double[chosen.length];
          Arrays.setAll(whole, k -> 2 * linear[chosen[k]] - atCentre + rough[k]);
          return new Forms(whole, rough);
        });
  }

  private static void narrow(
      float[] out, double[] row, int[] chosen, double centre, double factor) {
    for (int k = 0; k < chosen.length; k++) {
      out[k] = (float) (factor * (row[chosen[k]] - centre));
    }
  }

  /** Row i has q_i'M q_i, where M is Q' diag(c) Q. */
  private static double[] gradient(Matrix moments, double[][] basis) {
    int rows = basis[0].length;
    double[][] parts = new double[Math.min(4, (basis.length - 1) / PANEL + 1)][rows];
    Heap.require((1.0 + PANEL) * parts.length * rows, "the jackknife variance");
    Workers.forEach(
        parts.length,
        part -> {
          double[][] image = new double[PANEL][rows];
          for (int first = part * PANEL; first < basis.length; first += parts.length * PANEL) {
            int end = Math.min(basis.length, first + PANEL);
            double[][] own = Arrays.copyOf(image, end - first);
            Lanes.clear(own);
            Kernel.addProduct(
                own,
                Factor.rows(Arrays.copyOfRange(moments.rows(), first, end), 0),
                basis,
                0,
                rows);
            Lanes.addDots(parts[part], own, Arrays.copyOfRange(basis, first, end), rows);
          }
        });
    return new Matrix(parts, rows).transposeTimes(Vectors.filled(parts.length, 1));
  }
}
