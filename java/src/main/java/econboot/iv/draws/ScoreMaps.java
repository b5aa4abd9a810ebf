package econboot.iv.draws;

import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.LaneGram;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Scores that are linear in the clusters' weights: a fixed left vector times what the controls
 * leave of a drawn column. Least squares and 2SLS have no others. Their sums by cluster are fixed
 * matrices times the weights, so a draw never meets the rows, whatever the effects and the ways.
 *
 * @param errors how many drawn columns there are
 * @param parts the variance is the signed sum of their rows' squares
 * @param factors if present, the one part's rows multiply coordinates in place of the weights
 */
record ScoreMaps(int errors, List<Part> parts, Optional<Factors> factors)
    implements ScoreVariances.Source {
  /** So few clusters at a time stay in the cache, which gains 1.8 times over whole tiles. */
  private static final int STEP = 6;

  /**
   * @param maps for each left vector and drawn column, the latter changing fastest, a matrix whose
   *     last column is the constant
   */
  record Part(int sign, Matrix[] maps) {}

  /**
   * The cheaper form for one way with more clusters than controls.
   *
   * @param coordinates for each drawn column, the map from weights to its coordinates in the
   *     controls
   * @param own for each score, the sums before those controls are taken out
   */
  record Factors(Matrix[] coordinates, double[][] own) {}

  @Override
  public long doublesPerLane(int scores) {
    Matrix[] maps = parts.get(0).maps;
    return (long) (maps.length + scores) * (Lanes.TILE_ROWS + scores)
        + (long) errors * maps[0].width();
  }

  @Override
  public ScoreVariances under(double[][] weights, int lanes) {
    return (left, right) -> {
      List<List<Term>> scores = new ArrayList<>();
      for (Combination a : left) {
        for (Combination b : right) {
          scores.add(terms(a, b, lanes));
        }
      }
      double[][][] inputs = inputs(weights, lanes);
      List<LaneGram> grams =
          parts.stream().map(part -> gram(part, scores, inputs, weights, lanes)).toList();
      return lane -> {
        Matrix total = grams.get(0).lane(lane);
        for (int p = 1; p < parts.size(); p++) {
          total = total.plus(parts.get(p).sign, grams.get(p).lane(lane));
        }
        return total;
      };
    };
  }

  /** One of the maps, with its coefficient in every lane. */
  private record Term(int map, double[] coefficients) {}

  private List<Term> terms(Combination left, Combination right, int lanes) {
    List<Term> terms = new ArrayList<>();
    double[][] mix = left.ofLeft(parts.get(0).maps.length / errors, lanes);
    for (int i = 0; i < mix.length; i++) {
      for (int j = 0; j < errors; j++) {
        double[] coefficients = Lanes.allocate(1, lanes)[0];
        Lanes.multiply(coefficients, mix[i], right.ofErrors()[j], lanes);
        if (Vectors.dot(coefficients, coefficients) != 0) {
          terms.add(new Term(i * errors + j, coefficients));
        }
      }
    }
    return terms;
  }

  /** What the maps of each drawn column multiply. */
  private double[][][] inputs(double[][] weights, int lanes) {
    double[][] ones = Lanes.allocate(1, lanes);
    Arrays.fill(ones[0], 1);
    double[][][] out = new double[errors][][];
    for (int j = 0; j < errors; j++) {
      double[][] own = weights;
      if (factors.isPresent()) {
        Matrix map = factors.get().coordinates[j];
        own = Lanes.allocate(map.height(), lanes);
        Kernel.addProduct(own, Factor.rows(map.rows(), 0).negated(), weights, 0, lanes);
      }
      out[j] = Vectors.concat(own, ones);
    }
    return out;
  }

  private LaneGram gram(
      Part part, List<List<Term>> scores, double[][][] inputs, double[][] weights, int lanes) {
    LaneGram gram = new LaneGram(scores.size(), lanes);
    int count = part.maps.length;
    int[] used = scores.stream().flatMap(List::stream).mapToInt(Term::map).distinct().toArray();
    double[][][] mapped = new double[count][][];
    double[][][] tiles = new double[scores.size()][][];
    int rows = part.maps[0].height();
    for (int first = 0; first < rows; first += STEP) {
      Workers.checkpoint();
      int height = Math.min(STEP, rows - first);
      if (first == 0 || height < STEP) {
        Arrays.setAll(mapped, m -> Lanes.allocate(height, lanes));
        Arrays.setAll(tiles, k -> Lanes.allocate(height, lanes));
      }
      double[][] own =
          factors.isPresent() ? Arrays.copyOfRange(weights, first, first + height) : null;
      for (int m : used) {
        if (own == null) {
          Lanes.clear(mapped[m]);
        } else {
          Lanes.scaleRows(mapped[m], factors.get().own[m], first, own, lanes);
        }
        double[][] map = Arrays.copyOfRange(part.maps[m].rows(), first, first + height);
        Kernel.addProduct(mapped[m], Factor.rows(map, 0), inputs[m % errors], 0, lanes);
      }
      for (int k = 0; k < tiles.length; k++) {
        mix(tiles[k], scores.get(k), mapped, lanes);
      }
      gram.add(tiles);
    }
    return gram;
  }

  private static void mix(double[][] out, List<Term> terms, double[][][] mapped, int lanes) {
    double[][] coefficients = new double[terms.size()][];
    double[][] values = new double[terms.size()][];
    Lanes.clear(out);
    for (int r = 0; r < out.length; r++) {
      for (int t = 0; t < values.length; t++) {
        coefficients[t] = terms.get(t).coefficients;
        values[t] = mapped[terms.get(t).map][r];
      }
      Lanes.addDots(out[r], coefficients, values, lanes);
    }
  }
}
