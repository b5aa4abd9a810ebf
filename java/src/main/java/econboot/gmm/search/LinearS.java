package econboot.gmm.search;

import econboot.inference.Profile;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The least S of moments that are linear in unbounded parameters. Holding some of those leaves a
 * span of weights, which has the infinite values of the others in it.
 *
 * @param weights those of the terms at the origin, and then their change for a unit of each
 *     parameter
 */
public record LinearS(SummedMoments moments, Matrix weights, double[] origin) implements LeastS {
  @Override
  public List<Minimum> minima(int[] held, double[] values) {
    SummedSurface surface = surface(held, values);
    Matrix readout = readout();
    List<Minimum> minima = new ArrayList<>();
    for (Minimum minimum : surface.minima()) {
      double[] shares = readout.times(surface.weights(minimum.point()));
      double[] theta = new double[origin.length];
      Arrays.setAll(theta, j -> origin[j] + shares[j + 1] / shares[0]);
      minima.add(new Minimum(theta, minimum.value()));
    }
    return minima;
  }

  /** Even angles of this axis are even angles of the weights. */
  @Override
  public Profile.Axis axis(int parameter) {
    Matrix readout = readout();
    double[] below = readout.row(0);
    double[] above = readout.row(parameter + 1);
    double centre = Vectors.dot(above, below) / Vectors.dot(below, below);
    double scale = Vectors.norm(Vectors.plus(above, -centre, below)) / Vectors.norm(below);
    return Profile.Axis.unbounded(origin[parameter] + centre, scale);
  }

  /** Whether S exists at every value of the other parameters that a survey tries. */
  public boolean existsEverywhere(int[] held, double[] values) {
    SummedSurface surface = surface(held, values);
    return surface.size() == 1
        || Arrays.stream(surface.heights(Directions.of(surface.size()).points()))
            .allMatch(Double::isFinite);
  }

  /** Takes weights to a multiple of (1, theta - origin). */
  private Matrix readout() {
    return weights.transpose().inverse();
  }

  private SummedSurface surface(int[] held, double[] values) {
    List<double[]> basis = new ArrayList<>();
    IntStream.range(0, origin.length)
        .filter(j -> Arrays.stream(held).noneMatch(k -> k == j))
        .forEach(j -> extend(basis, weights.row(j + 1)));
    double[] own = weights.row(0);
    for (int k = 0; k < held.length; k++) {
      own = Vectors.plus(own, values[k] - origin[held[k]], weights.row(held[k] + 1));
    }
    extend(basis, own);
    return new SummedSurface(
        moments, new Matrix(basis.toArray(double[][]::new), weights.width()), false);
  }

  private static void extend(List<double[]> basis, double[] row) {
    double[] rest = row;
    for (double[] earlier : basis) {
      rest = Vectors.plus(rest, -Vectors.dot(rest, earlier), earlier);
    }
    basis.add(Vectors.scaled(rest, 1 / Vectors.norm(rest)));
  }
}
