package econboot;

import econboot.inference.References;
import econboot.linalg.Eigen;
import econboot.linalg.Kernel;
import econboot.linalg.Matrix;
import econboot.run.Workers;
import java.util.stream.IntStream;

/**
 * Loads, on a spare core, the libraries that a first call will need. Loading and linking classes is
 * most of a small first call, which meanwhile reads its model.
 */
final class Preload implements Runnable {
  private Preload() {}

  static void start() {
    if (Runtime.getRuntime().availableProcessors() > 1) {
      Workers.launch(new Preload());
    }
  }

  @Override
  public void run() {
    double[] values = IntStream.range(1, 4).mapToDouble(k -> Kernel.multiplyAdd(k, k, 1)).toArray();
    Matrix matrix = Matrix.identity(values.length);
    Eigen.of(matrix);
    matrix.solve(values);
    References.chiSquared(values.length).critical(0.05);
  }
}
