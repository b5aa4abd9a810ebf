package econboot.gmm.moments;

import econboot.gmm.search.Box;
import econboot.gmm.search.Monomials;
import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A polynomial that stands in for every row's moments within a few standard errors of the estimate,
 * where nearly all draws of a well-identified model have their minima. It interpolates R's values,
 * so one evaluation at each node serves every draw. The bootstrap of an exponential model gains 3.7
 * times.
 */
final class Patch {
  /** In standard errors, along each principal axis. */
  private static final double REACH = 4;

  /** Against the standard error of a moment's mean, so that J keeps seven digits. */
  private static final double TOLERANCE = 1e-6;

  static final int MAX_NODES = 500;
  private static final double MAX_DOUBLES = 1e7;

  /** Leja's points, of which every beginning is good for interpolation; one for each power. */
  private static final double[] NODES = {
    0, 1, -1, 0.577, -0.659, 0.839, -0.870, -0.306, 0.322, 0.943, -0.953, -0.479, 0.713
  };

  private final double[] centre;
  private final Matrix toCube;
  private final Monomials basis;

  /** Turns values at the nodes into coefficients. */
  private final Matrix inverse;

  /** The moments' columns, as {@code [moment][node][row]}. */
  private final double[][][] values;

  private Patch(double[] centre, Matrix toCube, Monomials basis, List<double[][]> atNodes) {
    this.centre = centre;
    this.toCube = toCube;
    this.basis = basis;
    double[][] powers = nodes(basis).stream().map(basis::at).toArray(double[][]::new);
    inverse = new Matrix(powers, basis.size()).inverse();
    values = new double[atNodes.get(0).length][][];
    Arrays.setAll(values, h -> atNodes.stream().map(at -> at[h]).toArray(double[][]::new));
  }

  /**
   * Raises the degree until the last one foretells every entry at the new nodes. There is no patch
   * if that is unaffordable, or if it would cross a bound.
   *
   * @param axes a row for each principal axis of the estimate's variance, one standard error long
   */
  static Optional<Patch> around(Frame frame, double[] centre, Matrix axes) {
    Matrix edges = axes.scaled(REACH);
    if (!fitsIn(frame.box(), centre, edges)) {
      return Optional.empty();
    }
    Matrix toCube = edges.transpose().inverse();
    List<double[][]> atNodes = new ArrayList<>(frame.at(List.of(centre)));
    Patch patch = new Patch(centre, toCube, new Monomials(centre.length, 0), atNodes);
    for (int degree = 1; affords(frame, degree); degree++) {
      Monomials basis = new Monomials(centre.length, degree);
      List<double[]> added =
          nodes(basis).stream()
              .skip(atNodes.size())
              .map(node -> Vectors.plus(centre, 1, edges.transposeTimes(node)))
              .toList();
      List<double[][]> actual = frame.at(added);
      boolean foretold = true;
      for (int k = 0; k < added.size() && foretold; k++) {
        foretold = patch.agrees(frame, added.get(k), actual.get(k));
      }
      atNodes.addAll(actual);
      patch = new Patch(centre, toCube, basis, atNodes);
      if (foretold && degree > 2) {
        return Optional.of(patch);
      }
    }
    return Optional.empty();
  }

  private static boolean fitsIn(Box box, double[] centre, Matrix edges) {
    for (int j = 0; j < centre.length; j++) {
      double reach = Arrays.stream(edges.column(j)).map(Math::abs).sum();
      if (centre[j] - reach < box.lower()[j] || centre[j] + reach > box.upper()[j]) {
        return false;
      }
    }
    return true;
  }

  private static boolean affords(Frame frame, int degree) {
    double nodes = Monomials.count(frame.box().size(), degree);
    double doubles = nodes * frame.rows() * frame.conditions();
    return degree < NODES.length
        && nodes <= MAX_NODES
        && doubles <= MAX_DOUBLES
        && Heap.fits(2 * doubles);
  }

  /** A node in the cube for each monomial; those of a lower degree come first. */
  private static List<double[]> nodes(Monomials basis) {
    double[][] nodes = new double[basis.size()][basis.variables()];
    for (int k = 0; k < nodes.length; k++) {
      for (int j = 0; j < basis.variables(); j++) {
        nodes[k][j] = NODES[basis.exponent(k, j)];
      }
    }
    return List.of(nodes);
  }

  /** The root mean square of a column's errors bounds the error of its mean. */
  private boolean agrees(Frame frame, double[] point, double[][] actual) {
    double[][] foretold = at(point);
    for (int h = 0; h < actual.length; h++) {
      if (!(Vectors.norm(Vectors.minus(foretold[h], actual[h])) <= TOLERANCE * frame.size(h))) {
        return false;
      }
    }
    return true;
  }

  boolean covers(double[] point) {
    return Arrays.stream(inCube(point)).allMatch(share -> Math.abs(share) <= 1);
  }

  /** The columns of the moments at a point. */
  double[][] at(double[] point) {
    Factor weights = Factor.rows(new double[][] {inverse.transposeTimes(powers(point))}, 0);
    int rows = values[0][0].length;
    double[][] columns = new double[values.length][rows];
    for (int h = 0; h < columns.length; h++) {
      Kernel.addProduct(new double[][] {columns[h]}, weights, values[h], 0, rows);
    }
    return columns;
  }

  /** For each sample, the matrix that turns {@link #powers} into its mean. */
  List<Matrix> coefficients(Counts counts) {
    double[][][] rows = new double[counts.lanes()][values.length][];
    for (int h = 0; h < values.length; h++) {
      double[][] means = counts.means(values[h]);
      for (int lane = 0; lane < rows.length; lane++) {
        rows[lane][h] = inverse.times(means[lane]);
      }
    }
    return Arrays.stream(rows).map(own -> new Matrix(own, basis.size())).toList();
  }

  double[] powers(double[] point) {
    return basis.at(inCube(point));
  }

  private double[] inCube(double[] point) {
    return toCube.times(Vectors.minus(point, centre));
  }
}
