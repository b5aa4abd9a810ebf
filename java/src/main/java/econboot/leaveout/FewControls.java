package econboot.leaveout;

import econboot.linalg.Eigen;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The T of {@link LeaveOut} where the controls are few beside a cluster's rows, and no cluster
 * holds much of them. Leave-out tests by firm gain 3 times over the general iteration.
 *
 * <p>A cluster's rows Q of the controls' basis have Q'Q = V diag(d) V', and Y = Q V. Let G be the
 * sum of all clusters' Q'T Q. Then entry (a, b) of a cluster's O = Y'T Y is that of Y'H Y - d d'
 * V'G V, over 1 - d(a) - d(b). So G solves equations of the size of the controls, and gives T
 * outright.
 */
final class FewControls {
  /** With no larger eigenvalue, each round at least halves the error in G. */
  private static final double LARGEST = 0.25;

  private static final double TOLERANCE = 1e-12;

  /** Smaller blocks are quicker in the flat arrays of the general iteration. */
  private static final int LEAST_ROWS = 4;

  private final BlockDiagonal shape;
  private final int width;
  private final Eigen[] spectra;

  /** Each cluster's Y'. */
  private final Matrix[] turned;

  private FewControls(double[][] basis, BlockDiagonal shape) {
    this.shape = shape;
    width = basis.length;
    spectra = new Eigen[shape.blocks()];
    turned = new Matrix[shape.blocks()];
    shape.forEachBlock(
        c -> {
          Matrix own = shape.rowsOf(c, basis);
          spectra[c] = Eigen.of(own.times(own.transpose()).mirrorLower());
          turned[c] = spectra[c].vectors().times(own);
        });
  }

  /** For controls on the rows of some blocks, if they are such. */
  static Optional<FewControls> of(Projection controls, BlockDiagonal shape) {
    double cubes =
        IntStream.range(0, shape.blocks()).mapToDouble(c -> Math.pow(shape.size(c), 3)).sum();
    if (controls.rank() == 0
        || Math.pow(Math.max(controls.width(), LEAST_ROWS), 3) * shape.blocks() > cubes
        || (double) controls.width() * controls.rows() > 2.0 * shape.values().length) {
      return Optional.empty();
    }
    return Optional.of(new FewControls(controls.columns(), shape))
        .filter(
            few ->
                Arrays.stream(few.spectra).allMatch(own -> own.values()[few.width - 1] <= LARGEST));
  }

  /** blk(Mw)^-1/2 less the identity. */
  BlockDiagonal rescaling() {
    return shape.filled(
        c -> {
          double[] factors =
              Arrays.stream(spectra[c].values())
                  .map(value -> Math.sqrt(1 - value))
                  .map(root -> 1 / (root * (1 + root)))
                  .toArray();
          return scaledRows(turned[c], factors).transposeTimes(turned[c]);
        });
  }

  /** T, from blk(H). */
  BlockDiagonal correction(BlockDiagonal excluded) {
    Matrix[] images = each(c -> turned[c].times(excluded.block(c)));
    Matrix[] squares = each(c -> images[c].times(turned[c].transpose()));
    Matrix total = new Matrix(width, width);
    for (double change = 1; change > TOLERANCE * length(total); ) {
      Matrix last = total;
      total =
          Arrays.stream(
                  each(c -> unturned(c, own(c, squares[c], spectra[c].vectors().sandwich(last)))))
              .reduce(Matrix::plus)
              .orElseThrow();
      change = length(total.minus(last));
    }
    Matrix found = total;
    return shape.filled(c -> block(c, excluded.block(c), images[c], squares[c], found));
  }

  /** With N = 1 / (1 - d), T is H + X Y' + Y X' for X = H Y N + Y N (Y'H Y - V'G V + O) N / 2. */
  private Matrix block(int c, Matrix excluded, Matrix image, Matrix square, Matrix total) {
    double[] factors = Arrays.stream(spectra[c].values()).map(value -> 1 / (1 - value)).toArray();
    Matrix all = spectra[c].vectors().sandwich(total);
    Matrix middle = square.minus(all).plus(own(c, square, all));
    Matrix half =
        scaledRows(image.plus(0.5, middle.times(scaledRows(turned[c], factors))), factors)
            .transposeTimes(turned[c]);
    return excluded.plus(half.plus(half.transpose()));
  }

  private Matrix own(int c, Matrix square, Matrix all) {
    double[] values = spectra[c].values();
    Matrix out = new Matrix(width, width);
    for (int a = 0; a < width; a++) {
      for (int b = 0; b <= a; b++) {
        double left = square.get(a, b) - values[a] * values[b] * all.get(a, b);
        out.set(a, b, left / (1 - values[a] - values[b]));
      }
    }
    return out.mirrorLower();
  }

  private Matrix unturned(int c, Matrix own) {
    return spectra[c].vectors().transposeTimes(own.times(spectra[c].vectors()));
  }

  private Matrix[] each(IntFunction<Matrix> ofCluster) {
    Matrix[] out = new Matrix[shape.blocks()];
    shape.forEachBlock(c -> out[c] = ofCluster.apply(c));
    return out;
  }

  private static Matrix scaledRows(Matrix matrix, double[] factors) {
    Matrix out = new Matrix(matrix.height(), matrix.width());
    Lanes.scaleRows(out.rows(), factors, 0, matrix.rows(), matrix.width());
    return out;
  }

  private static double length(Matrix matrix) {
    return Vectors.norm(Arrays.stream(matrix.rows()).mapToDouble(Vectors::norm).toArray());
  }
}
