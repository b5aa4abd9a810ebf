package econboot.iv.model;

import econboot.data.Cells;
import econboot.linalg.Dots;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.run.Heap;
import econboot.run.Refusal;
import econboot.run.Workers;
import java.util.Arrays;

/**
 * Sums over pairs of different rows, for the projection P on the excluded instruments with the
 * controls partialled out, and M = I - P. The cross-fit weights are not a product of a function of
 * each row, so every pair of distinct rows must be visited.
 */
public final class JackknifePairs {
  /** The most distinct rows: 200 million pairs, which take seconds. */
  static final int MAX_DISTINCT_ROWS = 20_000;

  private static final int BLOCK = 48;

  private final IvModel model;
  private final Cells cells;
  private final double[] leverages;

  /** Refuses a model with too many distinct rows. */
  JackknifePairs(IvModel model) {
    this.model = model;
    cells = distinctRows(model);
    leverages = Vectors.minus(model.instruments().leverages(), model.controls().leverages());
  }

  /** Refuses a model that has too many. */
  static Cells distinctRows(IvModel model) {
    return EqualRows.cells(model, Math.min(model.rows(), MAX_DISTINCT_ROWS))
        .orElseThrow(JackknifePairs::tooLarge);
  }

  /** The sum of a_i P_ij b_j, for vectors from which the controls are partialled out. */
  double offDiagonal(double[] a, double[] b) {
    return Vectors.dot(
        a, Vectors.minus(model.instruments().fitted(b), Vectors.times(leverages, b)));
  }

  /**
   * Between every two vectors, the sum of s_i w_ij t_j. The first matrix is for {@code crossFit},
   * with w_ij = P_ij^2 / (M_ii M_jj + P_ij^2); the second is for {@code plain}, with P_ij^2.
   */
  Matrix[] forms(double[][] crossFit, double[][] plain) {
    int[] rows = cells.firstRows();
    Heap.require((2.0 * BLOCK * Workers.threads() + 16) * rows.length, "the jackknife variance");
    double[] ones = Vectors.filled(rows.length, 1);
    Projection.Entries all = model.instruments().entries(rows, ones);
    Projection.Entries controls = model.controls().entries(rows, ones);
    double[] left = Vectors.minus(ones, Vectors.select(leverages, rows));
    PairSums first = new PairSums(crossFit);
    PairSums second = new PairSums(plain);
    Workers.forEachRange(
        rows.length,
        BLOCK,
        (from, to) -> {
          double[][] block = Lanes.allocate(to - from, to);
          double[][] part = Lanes.allocate(to - from, to);
          all.addTo(block, from, to);
          controls.addTo(part, from, to);
          for (int a = from; a < to; a++) {
            double[] squares = block[a - from];
            double[] weights = part[a - from];
            Lanes.addScaled(squares, -1, weights, a + 1);
            Lanes.multiply(squares, squares, squares, a + 1);
            for (int b = 0; b <= a; b++) {
              weights[b] = squares[b] / (left[a] * left[b] + squares[b]);
            }
            first.takeRow(a, weights);
            second.takeRow(a, squares);
          }
        });
    return new Matrix[] {first.total(), second.total()};
  }

  private static Refusal tooLarge() {
    return new Refusal(
        "The cross-fit variance visits every pair of distinct rows, and takes at most "
            + MAX_DISTINCT_ROWS
            + " such rows.",
        "The instruments, controls and weights have more.",
        "Use `ar_test()`, with `bootstrap = \"wild\"` if the errors are heteroskedastic.");
  }

  /** The form of some vectors, from the rows of the lower triangle of weights between cells. */
  private final class PairSums {
    private final double[][] vectors;
    private final double[][] byCell;
    private final double[][] products;
    private final double[] diagonal = new double[cells.count()];

    PairSums(double[][] vectors) {
      this.vectors = vectors;
      byCell = Vectors.map(vectors, v -> Vectors.sumsBy(v, cells.cellOf(), cells.count()));
      products = new double[vectors.length][cells.count()];
    }

    void takeRow(int cell, double[] weights) {
      double[] earlier = Arrays.copyOf(weights, cell);
      diagonal[cell] = weights[cell];
      for (int k = 0; k < vectors.length; k++) {
        products[k][cell] = 2 * Vectors.dot(earlier, byCell[k]) + weights[cell] * byCell[k][cell];
      }
    }

    Matrix total() {
      double[] own = Vectors.select(diagonal, cells.cellOf());
      Matrix sums =
          Dots.between(byCell, products)
              .minus(Dots.between(vectors, Vectors.map(vectors, v -> Vectors.times(v, own))));
      return sums.plus(sums.transpose()).scaled(0.5);
    }
  }
}
