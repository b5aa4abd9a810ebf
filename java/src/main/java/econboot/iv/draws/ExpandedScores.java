package econboot.iv.draws;

import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.SignTables;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The variance of factorised {@link ScoreMaps} under signs, with its squares multiplied out. A
 * drawn column is a mix of <em>parts</em>: the errors, which are flipped, the controls and the
 * fixed columns. A product of two parts' sums in a cluster is then constant, or has the cluster's
 * sign.
 *
 * <p>The variance is averaged over the two orders of the left vectors. So it serves only the score
 * of one mix of those times one mix of the right ones. The wild t of the bail cases gains 2 times.
 */
final class ExpandedScores implements ScoreVariances.Source {
  /** What a term of the {@link SignTables} costs, and one along the lanes, beside the kernel's. */
  private static final double TABLE_COST = 0.5;

  private static final double LANE_COST = 3;

  /** With fewer clusters a draw may tie with the data, which rounding could then undo. */
  private static final int FEW_CLUSTERS = 64;

  private final int lefts;
  private final int errors;
  private final int controls;
  private final int fixed;

  /**
   * For each pair of parts, the sum over clusters for each pair of left vectors; null if signed.
   */
  private final double[][] constant;

  /** The terms of each column's coordinates in the controls, and then of the signed pairs. */
  private final SignTables signed;

  private ExpandedScores(ScoreMaps maps, int fixed) {
    ScoreMaps.Factors factors = maps.factors().orElseThrow();
    errors = maps.errors();
    lefts = factors.own().length / errors;
    controls = factors.coordinates()[0].height();
    this.fixed = fixed;
    double[][][] sums = new double[lefts][][];
    Arrays.setAll(sums, i -> sumsOfParts(maps, i));
    List<double[]> terms = new ArrayList<>();
    for (Matrix coordinates : factors.coordinates()) {
      terms.addAll(Arrays.asList(coordinates.rows()));
    }
    constant = new double[DrawnForms.length(parts())][];
    for (int u = 0; u < parts(); u++) {
      for (int v = 0; v <= u; v++) {
        List<double[]> products = products(sums, u, v);
        if (u >= errors && v < errors) {
          terms.addAll(products);
        } else {
          constant[DrawnForms.at(u, v)] =
              products.stream().mapToDouble(own -> Vectors.mean(own) * own.length).toArray();
        }
      }
    }
    signed = new SignTables(terms.toArray(double[][]::new), factors.own()[0].length);
  }

  /** For columns of which so many have a fixed part, if that is quicker than the maps are. */
  static Optional<ScoreVariances.Source> of(ScoreMaps maps, int fixed) {
    return maps.factors().isPresent() && pays(maps.factors().get(), fixed)
        ? Optional.of(new ExpandedScores(maps, fixed))
        : Optional.empty();
  }

  private static boolean pays(ScoreMaps.Factors factors, int fixed) {
    double errors = factors.coordinates().length;
    double lefts = factors.own().length / errors;
    double controls = factors.coordinates()[0].height();
    double clusters = factors.own()[0].length;
    double pairs = lefts * (lefts + 1) / 2;
    double terms = errors * (controls + fixed) * pairs;
    double scores = errors * errors;
    double mixing = scores * Math.pow(errors + controls + fixed, 2) * (pairs / 4 + errors);
    double direct = lefts * errors * (controls + 2) + LANE_COST * scores * (lefts + scores / 2);
    return clusters >= FEW_CLUSTERS
        && TABLE_COST * terms * clusters + LANE_COST * mixing < direct * clusters
        && WildBasis.fits(2 * terms * clusters);
  }

  @Override
  public long doublesPerLane(int scores) {
    return signed.doublesPerLane() + (long) parts() * parts() + (long) scores * scores;
  }

  @Override
  public ScoreVariances under(double[][] signs, int lanes) {
    double[][] sums = signed.sums(signs, lanes);
    return (left, right) -> {
      double[][][] mixes = new double[right.length][][];
      Arrays.setAll(mixes, c -> ofParts(right[c].ofErrors(), sums, lanes));
      List<double[]> totals = new ArrayList<>();
      for (int p = 0; p < left.length; p++) {
        for (int q = 0; q <= p; q++) {
          double[][][] between = between(pairs(left[p], left[q], lanes), sums, lanes);
          for (int c = 0; c < right.length; c++) {
            double[][] own = mixes[c];
            double[][] half = new double[parts()][];
            Arrays.setAll(half, u -> Lanes.dots(between[u], own, lanes));
            for (int d = 0; d <= c; d++) {
              totals.add(Lanes.dots(half, mixes[d], lanes));
            }
          }
        }
      }
      return DrawnForms.ofPairs(totals.toArray(double[][]::new), left.length, right.length);
    };
  }

  private int parts() {
    return errors + controls + fixed;
  }

  /** Each cluster's sum of a left vector times each part. */
  private double[][] sumsOfParts(ScoreMaps maps, int left) {
    Matrix[] own =
        Arrays.copyOfRange(maps.parts().get(0).maps(), left * errors, (left + 1) * errors);
    double[][] out = new double[parts()][];
    System.arraycopy(maps.factors().orElseThrow().own(), left * errors, out, 0, errors);
    for (int k = 0; k < controls; k++) {
      out[errors + k] = own[0].column(k);
    }
    for (int f = 0; f < fixed; f++) {
      out[errors + controls + f] = own[errors - fixed + f].column(controls);
    }
    return out;
  }

  /** Of two parts, for each pair of left vectors in both orders. */
  private static List<double[]> products(double[][][] sums, int u, int v) {
    List<double[]> out = new ArrayList<>();
    for (int i = 0; i < sums.length; i++) {
      for (int k = 0; k <= i; k++) {
        double[] both = Vectors.times(sums[i][u], sums[k][v]);
        Lanes.addProducts(both, sums[k][u], sums[i][v], both.length);
        out.add(Vectors.scaled(both, i == k ? 0.25 : 0.5));
      }
    }
    return out;
  }

  /** The coefficients of those pairs in the product of two mixes. */
  private double[][] pairs(Combination first, Combination second, int lanes) {
    double[][] a = first.ofLeft(lefts, lanes);
    double[][] b = second.ofLeft(lefts, lanes);
    double[][] out = Lanes.allocate(DrawnForms.length(lefts), lanes);
    for (int i = 0; i < lefts; i++) {
      for (int k = 0; k <= i; k++) {
        Lanes.addProducts(out[DrawnForms.at(i, k)], a[i], b[k], lanes);
        Lanes.addProducts(out[DrawnForms.at(i, k)], a[k], b[i], lanes);
      }
    }
    return out;
  }

  /** For each two parts, the sum over clusters under those coefficients. */
  private double[][][] between(double[][] pairs, double[][] sums, int lanes) {
    double[][][] out = new double[parts()][parts()][];
    int next = errors * controls;
    for (int u = 0; u < parts(); u++) {
      for (int v = 0; v <= u; v++) {
        double[][] own = Lanes.allocate(1, lanes);
        double[][] known = {constant[DrawnForms.at(u, v)]};
        if (known[0] == null) {
          Lanes.addDots(own[0], pairs, Arrays.copyOfRange(sums, next, next + pairs.length), lanes);
          next += pairs.length;
        } else {
          Kernel.addProduct(own, Factor.rows(known, 0), pairs, 0, lanes);
        }
        out[u][v] = own[0];
        out[v][u] = own[0];
      }
    }
    return out;
  }

  /** What the controls leave of a mix of the columns, as a mix of the parts. */
  private double[][] ofParts(double[][] mix, double[][] sums, int lanes) {
    double[][] inControls = Lanes.allocate(controls, lanes);
    for (int j = 0; j < errors; j++) {
      double[] negated = Vectors.scaled(mix[j], -1);
      for (int k = 0; k < controls; k++) {
        Lanes.addProducts(inControls[k], negated, sums[j * controls + k], lanes);
      }
    }
    return Vectors.concat(
        Vectors.concat(mix, inControls), Arrays.copyOfRange(mix, errors - fixed, errors));
  }
}
