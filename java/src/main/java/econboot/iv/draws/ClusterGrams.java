package econboot.iv.draws;

import econboot.dependence.Dependence;
import econboot.dependence.LaneVariance;
import econboot.leaveout.ClusterRows;
import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Each cluster's own products of the columns that a {@link Combination} is made of. A wild weight
 * is constant within a cluster, so these give every sum of scores, and a draw never meets the rows.
 *
 * <p>Clustered wild tests gain 3 to 4 times.
 */
final class ClusterGrams {

  private static final int FURTHER = 1;
  private static final int ERRORS = 3;

  /** The lower triangle by rows; each entry has one value for each cluster. */
  private final double[][] entries;

  /** Where the columns of each part of a combination start, and then their number. */
  private final int[] start = new int[ERRORS + 2];

  /** The same dependence with one row for each cell. */
  private final Dependence ofCells;

  ClusterGrams(WildBasis basis, NullColumns drawn, Dependence clusters) {
    double[][][] parts = {
      basis.controls().columns(), basis.further().columns(), drawn.fixed(), drawn.errors()
    };
    for (int p = 0; p < parts.length; p++) {
      start[p + 1] = start[p] + parts[p].length;
    }
    double[][] all = Arrays.stream(parts).flatMap(Arrays::stream).toArray(double[][]::new);
    ClusterRows rows = ClusterRows.of(cells(clusters));
    entries = new double[DrawnForms.length(all.length)][rows.clusters()];
    ofCells =
        clusters.select(
            Vectors.select(
                rows.members().rows(), Arrays.copyOf(rows.members().start(), rows.clusters())));
    rows.forEach(
        cluster ->
            Lanes.setLane(
                entries, cluster, DrawnForms.pack(ClusterRows.gram(rows.own(cluster, all)))));
  }

  /** The finest clusters: those of one way, or the cells of two. */
  static Dependence cells(Dependence dependence) {
    return dependence.terms().get(dependence.terms().size() - 1).part();
  }

  /** Under each lane's weights of the clusters. */
  ScoreVariances under(double[][] weights, int lanes) {
    return new Variances(
        Arrays.stream(ofCells.unitOf()).mapToObj(unit -> weights[unit]).toArray(double[][]::new),
        lanes);
  }

  private double[] entry(int a, int b) {
    return entries[DrawnForms.length(Math.max(a, b)) + Math.min(a, b)];
  }

  /** How many doubles a lane holds for each score. */
  long doublesPerScore() {
    return entries.length + LaneVariance.doublesPerLane(ofCells, 1);
  }

  /** A vector's coefficient of each column; null where it is zero in every lane. */
  private double[][] byColumn(Combination vector, int lanes) {
    double[][][] parts = {
      vector.inControls(), vector.inFurther(), vector.ofFixed(), vector.ofErrors()
    };
    double[][] out = new double[start[ERRORS + 1]][];
    for (int p = 0; p < parts.length; p++) {
      for (int r = 0; r < parts[p].length; r++) {
        boolean isZero = Arrays.stream(parts[p][r], 0, lanes).allMatch(value -> value == 0);
        out[start[p] + r] = isZero ? null : parts[p][r];
      }
    }
    return out;
  }

  /**
   * One power of the weight in the clusters' products of two vectors.
   *
   * @param entries for each pair of columns, their product in every cluster
   * @param coefficients for each pair, its coefficient in every lane
   */
  private record Power(List<double[]> entries, List<double[]> coefficients) {
    void addTo(int first, double[][] tile, int lanes) {
      Factor left = Factor.columns(entries.toArray(double[][]::new), first);
      Kernel.addProduct(tile, left, coefficients.toArray(double[][]::new), 0, lanes);
    }
  }

  private final class Variances implements ScoreVariances.OfMoments {
    private final double[][] weights;
    private final int lanes;

    Variances(double[][] weights, int lanes) {
      this.weights = weights;
      this.lanes = lanes;
    }

    @Override
    public IntFunction<Matrix> ofProducts(Combination[] left, Combination[] right) {
      List<List<Power>> products = new ArrayList<>();
      for (Combination a : left) {
        for (Combination b : right) {
          products.add(powers(byColumn(a, lanes), byColumn(b, lanes)));
        }
      }
      LaneVariance variance =
          new LaneVariance(
              ofCells.terms().size() > 1 ? ofCells : Dependence.none(weights.length),
              products.size(),
              lanes);
      Lanes.sweep(
          weights.length,
          lanes,
          products.size(),
          (first, tiles) -> {
            for (int k = 0; k < tiles.length; k++) {
              evaluate(products.get(k), first, tiles[k]);
            }
            variance.add(first, tiles);
          });
      return variance.finish();
    }

    @Override
    public IntFunction<Matrix> ofMoments(Combination vector, double[][] basis) {
      double[][] own = byColumn(vector, lanes);
      int[] used = IntStream.range(0, own.length).filter(c -> own[c] != null).toArray();
      double[][] scratch = Lanes.allocate(used.length, lanes);
      double[][] coefficients = new double[used.length][];
      double[][] products = new double[basis.length][used.length];
      double[][] sums = Lanes.allocate(basis.length, lanes);
      LaneGram variance = new LaneGram(basis.length, lanes);
      for (int cluster = 0; cluster < weights.length; cluster++) {
        for (int t = 0; t < used.length; t++) {
          coefficients[t] = own[used[t]];
          if (used[t] >= start[ERRORS]) {
            Lanes.multiply(scratch[t], coefficients[t], weights[cluster], lanes);
            coefficients[t] = scratch[t];
          }
          for (int k = 0; k < basis.length; k++) {
            products[k][t] = entry(start[FURTHER] + k, used[t])[cluster];
          }
        }
        Lanes.clear(sums);
        Kernel.addProduct(sums, Factor.rows(products, 0), coefficients, 0, lanes);
        ScoreVariances.addCluster(variance, sums);
      }
      return variance::lane;
    }

    /** The product of two vectors within a cluster is a quadratic in its weight. */
    private List<Power> powers(double[][] a, double[][] b) {
      List<Power> powers =
          Stream.generate(() -> new Power(new ArrayList<>(), new ArrayList<>())).limit(3).toList();
      for (int i = 0; i < a.length; i++) {
        for (int j = 0; j <= i; j++) {
          boolean below = a[i] != null && b[j] != null;
          boolean above = j < i && a[j] != null && b[i] != null;
          if (!below && !above) {
            continue;
          }
          double[] coefficient = Lanes.allocate(1, lanes)[0];
          if (below) {
            Lanes.addProducts(coefficient, a[i], b[j], lanes);
          }
          if (above) {
            Lanes.addProducts(coefficient, a[j], b[i], lanes);
          }
          Power power = powers.get((i < start[ERRORS] ? 0 : 1) + (j < start[ERRORS] ? 0 : 1));
          power.entries.add(entry(i, j));
          power.coefficients.add(coefficient);
        }
      }
      return powers;
    }

    private void evaluate(List<Power> powers, int first, double[][] tile) {
      Lanes.clear(tile);
      for (int p = powers.size() - 1; p >= 0; p--) {
        powers.get(p).addTo(first, tile, lanes);
        for (int r = 0; p > 0 && r < tile.length; r++) {
          Lanes.multiply(tile[r], tile[r], weights[first + r], lanes);
        }
      }
    }
  }
}
