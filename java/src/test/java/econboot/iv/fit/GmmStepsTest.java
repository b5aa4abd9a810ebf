package econboot.iv.fit;

import static econboot.iv.Sample.ROWS;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import econboot.data.Column;
import econboot.data.Effects;
import econboot.dependence.Related;
import econboot.iv.Sample;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.linalg.Literal;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.List;
import java.util.Optional;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.junit.jupiter.api.Test;

/** Both steps of GMM and Windmeijer's variance, whose derivative is here a numerical one. */
final class GmmStepsTest {
  private final Sample sample = Sample.random(1);
  private final RealMatrix x = sample.regressors();
  private final RealMatrix z = sample.allInstruments();

  @Test
  void windmeijerIsLiteralAfterTwoStageLeastSquares() {
    for (Related related : semidefinite()) {
      IvModel model = sample.model().under(related.dependence());
      assertSteps(model, related, MatrixUtils.inverse(z.transpose().multiply(z)));
    }
  }

  @Test
  void aGivenFirstWeightServesBothSteps() {
    RealMatrix band = MatrixUtils.createRealIdentityMatrix(ROWS).scalarMultiply(2);
    for (int i = 1; i < ROWS; i++) {
      band.setEntry(i, i - 1, -1);
      band.setEntry(i - 1, i, -1);
    }
    RealMatrix weight = MatrixUtils.inverse(z.transpose().multiply(band).multiply(z));
    Related related = semidefinite().get(0);
    assertSteps(new IvModel(weighted(related, List.of(), weight)), related, weight);
    assertThrows(IllegalArgumentException.class, () -> weighted(related, columns(x), weight));
  }

  /** The kinds whose weight always exists. */
  private static List<Related> semidefinite() {
    return Related.all(ROWS).stream().filter(each -> each.dependence().clusters() == 0).toList();
  }

  private void assertSteps(IvModel model, Related related, RealMatrix weight) {
    RealVector first = estimate(weight);
    RealMatrix s = variance(related, first);
    RealMatrix v1 = solver(weight).multiply(s).multiply(solver(weight).transpose());
    RealMatrix slopes = z.transpose().multiply(x);
    RealMatrix v2 =
        MatrixUtils.inverse(slopes.transpose().multiply(MatrixUtils.inverse(s)).multiply(slopes));
    RealMatrix d = MatrixUtils.createRealIdentityMatrix(first.getDimension());
    for (int c = 0; c < first.getDimension(); c++) {
      RealVector step = d.getColumnVector(c).mapMultiply(1e-5);
      RealVector change =
          second(related, first.add(step)).subtract(second(related, first.subtract(step)));
      d.setColumnVector(c, change.mapDivide(2e-5));
    }
    RealMatrix corrected =
        v2.add(d.multiply(v2))
            .add(v2.multiply(d.transpose()))
            .add(d.multiply(v1).multiply(d.transpose()));

    IvFit one = new IvFit(model, Estimator.ONESTEP, 1);
    IvFit two = new IvFit(model, Estimator.GMM, 1);
    assertArrayEquals(first.toArray(), one.coefficients(), 1e-9);
    assertArrayEquals(second(related, first).toArray(), two.coefficients(), 1e-9);
    Literal.assertClose(corrected, Literal.of(two.variance(Variance.WINDMEIJER)), 1e-7);
    if (model.data().firstWeight().isPresent()) {
      Literal.assertClose(v1, Literal.of(one.variance(Variance.CLUSTER)), 1e-9);
      Literal.assertClose(v2, Literal.of(two.variance(Variance.CLUSTER)), 1e-9);
    }
  }

  private IvData weighted(Related related, List<Column> controls, RealMatrix weight) {
    return new IvData(
        Column.dense("y", sample.y().toArray()),
        columns(x),
        controls,
        columns(z),
        Vectors.filled(ROWS, 1),
        related.dependence(),
        Effects.NONE,
        new int[0],
        Optional.of(new Matrix(weight.getData(), weight.getRowDimension())));
  }

  private static List<Column> columns(RealMatrix matrix) {
    return Column.numbered("column", matrix.transpose().getData());
  }

  private RealVector second(Related related, RealVector first) {
    return estimate(MatrixUtils.inverse(variance(related, first)));
  }

  private RealMatrix variance(Related related, RealVector at) {
    double[] residuals = sample.y().subtract(x.operate(at)).toArray();
    RealMatrix scores = MatrixUtils.createRealDiagonalMatrix(residuals).multiply(z);
    return related.sum(scores, scores);
  }

  private RealVector estimate(RealMatrix weight) {
    return solver(weight).operate(z.preMultiply(sample.y()));
  }

  private RealMatrix solver(RealMatrix weight) {
    RealMatrix weighted = x.transpose().multiply(z).multiply(weight);
    return MatrixUtils.inverse(weighted.multiply(z.transpose()).multiply(x)).multiply(weighted);
  }
}
