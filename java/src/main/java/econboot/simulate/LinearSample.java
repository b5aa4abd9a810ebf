package econboot.simulate;

import econboot.data.Column;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.linalg.Vectors;
import java.util.List;

/** A sample of y = x beta + u with x = Z pi + v, which has no controls. */
record LinearSample(double[] y, double[] x, double[][] instruments) {
  /** The sample in which every instrument has the same first-stage coefficient. */
  static LinearSample of(double beta, double pi, double[][] instruments, double[] u, double[] v) {
    double[] x = v;
    for (double[] instrument : instruments) {
      x = plus(x, pi, instrument);
    }
    return new LinearSample(plus(u, beta, x), x, instruments);
  }

  /** a + factor b, never fused, so that a seed gives the same data on every processor. */
  static double[] plus(double[] a, double factor, double[] b) {
    double[] sum = new double[a.length];
    for (int i = 0; i < sum.length; i++) {
      sum[i] = a[i] + factor * b[i];
    }
    return sum;
  }

  /** rho u plus as much of some independent errors as keeps a variance of one. */
  static double[] correlated(double rho, double[] u, double[] independent) {
    return plus(Vectors.scaled(u, rho), Math.sqrt(1 - rho * rho), independent);
  }

  /** The sample in which a column has a further effect on y. */
  LinearSample withEffect(double effect, double[] column) {
    return new LinearSample(plus(y, effect, column), x, instruments);
  }

  List<Column> columns() {
    return Column.concat(
        List.of(Column.dense("y", y), Column.dense("x", x)), Column.numbered("z", instruments));
  }

  IvModel model() {
    return new IvModel(IvData.of(y, x, List.of(), Column.numbered("z", instruments)));
  }
}
