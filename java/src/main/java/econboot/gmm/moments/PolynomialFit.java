package econboot.gmm.moments;

import econboot.gmm.search.Box;
import econboot.gmm.search.Monomials;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/** Finds out whether a user's moments are polynomials of a low degree, and which. */
public final class PolynomialFit {
  private static final int MAX_DEGREE = 4;
  private static final int MAX_MONOMIALS = 250;
  private static final double MAX_DOUBLES = 3e7;

  /** Where an axis is sampled for each power, as shares of its range: both ends, then between. */
  private static final double[] NODES = {0, 1, 0.5, 0.15, 0.85};

  private static final double ROUNDING = 1e-11;
  private static final double LARGEST_ERROR = 1e-6;
  private static final double NEAR = 4;
  private static final double FAR = 128;

  private final Frame frame;
  private final Box box;
  private final List<double[]> nodes = new ArrayList<>();
  private final List<double[][]> values = new ArrayList<>();

  private PolynomialFit(Frame frame) {
    this.frame = frame;
    box = frame.box();
  }

  /**
   * Interpolates the moments with each degree in turn, and takes the first that also reproduces
   * every entry at further points: some near, some far, and the hints.
   */
  public static Optional<PolynomialMoments> detect(Frame frame, List<double[]> hints) {
    PolynomialFit fit = new PolynomialFit(frame);
    List<double[]> near = fit.box.spread(2, 0.1, NEAR);
    List<double[][]> nearValues = frame.at(near);
    List<double[]> far = new ArrayList<>(hints);
    far.addAll(fit.box.spread(6, NEAR, FAR));
    for (int degree = 1; fit.affords(degree); degree++) {
      PolynomialMoments model = fit.interpolate(new Monomials(fit.box.size(), degree), hints);
      if (fit.reproduces(model, near, nearValues)
          && far.stream()
              .map(List::of)
              .allMatch(one -> fit.reproduces(model, one, frame.at(one)))) {
        return Optional.of(model);
      }
    }
    return Optional.empty();
  }

  private boolean affords(int degree) {
    double count = Monomials.count(box.size(), degree);
    return degree <= MAX_DEGREE
        && count <= MAX_MONOMIALS
        && count * frame.rows() * frame.conditions() <= MAX_DOUBLES;
  }

  /** A node for each monomial determines the polynomial, and serves the higher degrees too. */
  private PolynomialMoments interpolate(Monomials basis, List<double[]> hints) {
    int size = basis.size();
    Heap.require(2.0 * size * frame.rows() * frame.conditions(), "the terms of the moments");
    Box range = box.near(new double[box.size()], 1);
    for (int k = nodes.size(); k < size; k++) {
      double[] node = range.lower().clone();
      for (int j = 0; j < node.length; j++) {
        node[j] += NODES[basis.exponent(k, j)] * (range.upper()[j] - node[j]);
      }
      nodes.add(node);
    }
    values.addAll(frame.at(nodes.subList(values.size(), size)));
    Matrix inverse =
        new Matrix(nodes.stream().map(basis::at).toArray(double[][]::new), size).inverse();
    double[][][] features = new double[frame.conditions()][][];
    Arrays.setAll(features, h -> inverse.times(new Matrix(atNodes(h), frame.rows())).rows());
    return new PolynomialMoments(basis, features, box, hints);
  }

  private double[][] atNodes(int moment) {
    return values.stream().map(columns -> columns[moment]).toArray(double[][]::new);
  }

  private boolean reproduces(
      PolynomialMoments model, List<double[]> points, List<double[][]> actual) {
    double rounding = ROUNDING + 100 * frame.rounding();
    for (int k = 0; k < points.size(); k++) {
      double[][] predicted = model.at(points.get(k));
      // Extrapolation magnifies the rounding at the nodes.
      double growth = StrictMath.pow(1 + Vectors.norm(points.get(k)), model.degree());
      for (int h = 0; h < predicted.length; h++) {
        double[] column = actual.get(k)[h];
        double size = Vectors.norm(column) + Vectors.norm(values.get(0)[h]);
        double error = Vectors.norm(Vectors.minus(predicted[h], column));
        if (!Double.isFinite(error) || error > Math.min(LARGEST_ERROR, rounding * growth) * size) {
          return false;
        }
      }
    }
    return true;
  }
}
