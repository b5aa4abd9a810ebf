package econboot.iv.clusters;

import econboot.data.Effects;
import econboot.data.Grouping;
import econboot.data.OrthonormalSlopes;
import econboot.iv.model.IvModel;
import econboot.leaveout.ClusterRows;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.projection.TallMatrix;
import econboot.run.Heap;
import econboot.run.Refusal;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;

/**
 * CV2 with each combination's degrees of freedom (Bell and McCaffrey 2002). As in estimatr, the
 * working model gives the unweighted rows equal variances. Their residuals are N y, with N = I - A
 * B', where A is the basis Q over the roots of the weights and B is Q times them.
 */
public final class BellMcCaffrey {
  /** With weights that vary within them, each nested level adds two rows to an eigenproblem. */
  private static final int MOST_LEVELS = 1000;

  private final IvModel model;
  private final Matrix combinations;
  private final ClusterRows rows;
  private final double[][] columns;
  private final int size;
  private final boolean weighted;
  private final Effects nested;

  /** B'B. */
  private final Matrix products;

  private final Part[] parts;

  /**
   * One cluster on its reduced rows. The product of N'a with that of another cluster is minus the
   * sum of each one's {@code left} a times the other's {@code right} a.
   *
   * @param adjusted a, the adjusted influence of each combination
   * @param squares the squared length of each N'a
   */
  private record Part(
      Matrix adjusted, Matrix left, Matrix right, double[] scores, double[] squares) {}

  /** For a fit with these residuals, and combinations as in {@link ClusterDesign#combinations}. */
  public BellMcCaffrey(ClusterDesign design, double[] residuals, double[][] inBasis) {
    model = design.model();
    combinations = design.combinations(inBasis);
    rows = ClusterRows.of(model.dependence());
    double[][] basis = design.fitted();
    double[] scale = model.data().scale();
    size = basis.length;
    columns = Vectors.concat(basis, new double[][] {residuals});
    weighted = Arrays.stream(scale).anyMatch(root -> root != 1);
    Heap.require(
        3.0 * size * Math.min(model.rows(), (2.0 * size + 1) * rows.clusters())
            + (weighted ? (double) size * model.rows() : 0),
        "CV2");
    products = weighted ? TallMatrix.of(basis).scaled(scale).gram() : Matrix.identity(size);
    Effects within = ClusterDesign.nested(model);
    nested =
        within.terms().stream().allMatch(term -> isConstant(scale, term.factor()))
            ? Effects.NONE
            : within;
    parts = new Part[rows.clusters()];
    rows.forEach(cluster -> parts[cluster] = part(cluster));
  }

  /** The variance of the combinations. */
  public Matrix variance() {
    Matrix scores =
        new Matrix(
            Stream.of(parts).map(Part::scores).toArray(double[][]::new), combinations.height());
    return scores.transposeTimes(scores);
  }

  /** Satterthwaite's degrees of freedom for each of them. */
  public double[] degrees() {
    double[] out = new double[combinations.height()];
    Workers.forEach(
        out.length,
        c -> {
          double[] own = Stream.of(parts).mapToDouble(part -> part.squares[c]).toArray();
          out[c] =
              Math.pow(Arrays.stream(own).sum(), 2)
                  / (Vectors.dot(own, own) + 2 * squaresBetween(c));
        });
    return out;
  }

  private Part part(int cluster) {
    double[][] own = rows.own(cluster, columns);
    double[] roots = rows.own(cluster, model.data().scale())[0];
    double[][] local = localBasis(cluster, roots);
    if (weighted) {
      double[] inverse = Arrays.stream(roots).map(root -> 1 / root).toArray();
      double[][] both = Vectors.concat(own, local);
      own =
          Vectors.concat(
              Vectors.map(both, column -> Vectors.times(column, inverse)),
              Vectors.map(both, column -> Vectors.times(column, roots)));
    }
    Matrix reduced = ClusterRows.reduced(own);
    int length = reduced.width();
    int second = weighted ? own.length / 2 : 0;
    Matrix a = reduced.block(0, 0, size, length);
    Matrix b = reduced.block(second, 0, size, length);
    Matrix beyond =
        Matrix.identity(length)
            .minus(
                reduced
                    .block(second + size + 1, 0, local.length, length)
                    .transposeTimes(reduced.block(size + 1, 0, local.length, length)));
    Matrix right = b.times(beyond).plus(-0.5, products.times(a));
    Matrix cross = a.transposeTimes(right);
    Matrix block = beyond.transposeTimes(beyond).minus(cross).minus(cross.transpose());
    Matrix adjusted = combinations.times(b).times(Spectrum.of(block, -0.5).power());
    return new Part(
        adjusted,
        a,
        right,
        adjusted.times(reduced.row(size)),
        Stream.of(adjusted.rows()).mapToDouble(block::quadraticForm).toArray());
  }

  /** An orthonormal basis of the cluster's nested effects, where they do not drop out. */
  private double[][] localBasis(int cluster, double[] roots) {
    Effects own = nested.select(rows.rows(cluster));
    if (own.levels() > MOST_LEVELS) {
      throw new Refusal(
          "With weights that vary within fixed effects, CV2 allows "
              + MOST_LEVELS
              + " of their levels in a cluster.",
          "A cluster has " + own.levels() + ".",
          "Use `vcov = \"CV3\"`, or `wild_t_test()`.");
    }
    Heap.require(4.0 * own.levels() * roots.length * Workers.threads(), "CV2");
    return own.isEmpty()
        ? new double[0][]
        : Projections.dense(
                new OrthonormalSlopes(own, roots).effects().columns(roots), RankRule.TOLERANCE)
            .basis();
  }

  /** The sum over pairs of clusters of their squared products, which has no term to cancel. */
  private double squaresBetween(int combination) {
    boolean byPairs = parts.length <= 8 * size;
    List<double[]> earlier = new ArrayList<>();
    Matrix summed = byPairs ? new Matrix(0, 0) : new Matrix(2 * size, 2 * size);
    double total = 0;
    for (Part part : parts) {
      Workers.checkpoint();
      double[] left = part.left.times(part.adjusted.row(combination));
      double[] right = part.right.times(part.adjusted.row(combination));
      double[] own = Vectors.concat(left, right);
      double[] swapped = Vectors.concat(right, left);
      if (byPairs) {
        total += earlier.stream().mapToDouble(other -> Math.pow(Vectors.dot(own, other), 2)).sum();
        earlier.add(swapped);
      } else {
        total += summed.quadraticForm(own);
        for (int r = 0; r < swapped.length; r++) {
          Lanes.addScaled(summed.row(r), swapped[r], swapped, swapped.length);
        }
      }
    }
    return total;
  }

  private static boolean isConstant(double[] values, Grouping factor) {
    double[] last = new double[factor.levels()];
    for (int i = 0; i < values.length; i++) {
      last[factor.levelOf()[i]] = values[i];
    }
    return Arrays.equals(values, Vectors.select(last, factor.levelOf()));
  }
}
