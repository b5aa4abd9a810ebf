package econboot.iv.clusters;

import econboot.dependence.Ability;
import econboot.iv.model.Contrasts;
import econboot.iv.model.IvModel;
import econboot.leaveout.ClusterRows;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projections;
import java.util.Arrays;

/** The residuals of WCR-S: each cluster's are those of the restricted fit that leaves it out. */
public final class JackknifeErrors {
  private static final double LEVERAGE_ONE = 1 - 1e-9;

  private JackknifeErrors() {}

  /**
   * For any restricted residuals of a model of least squares, under restrictions on its contrasts.
   */
  public static double[][] of(Contrasts tested, double[]... residuals) {
    IvModel model = tested.model();

    double[][] duals =
        Projections.orthonormal(Vectors.map(tested.duals(), double[]::clone), model.rows());
    return model.dependence().can(Ability.EXCHANGE_ROWS)
        ? byRow(model, duals, residuals)
        : byCluster(model, duals, residuals);
  }

  private static double[][] byRow(IvModel model, double[][] duals, double[][] residuals) {
    double[] leverages = model.controls().leverages();
    for (double[] dual : duals) {
      leverages = Vectors.minus(leverages, Vectors.times(dual, dual));
    }
    double[] factors =
        Arrays.stream(leverages).map(h -> h < LEVERAGE_ONE ? 1 / (1 - h) : 0).toArray();
    return Vectors.map(residuals, column -> Vectors.times(column, factors));
  }

  private static double[][] byCluster(IvModel model, double[][] duals, double[][] residuals) {
    double[][] basis = ClusterDesign.of(model).controls();
    int size = basis.length;
    Matrix tested = Dots.between(duals, basis);
    Matrix free = Matrix.identity(size).minus(tested.transposeTimes(tested));
    ClusterRows rows = ClusterRows.of(model.dependence());
    double[][] columns = Vectors.concat(basis, residuals);
    double[][] out = Vectors.map(residuals, double[]::clone);
    rows.forEach(
        cluster -> {
          double[][] own = rows.own(cluster, columns);
          int[] positions = rows.rows(cluster);
          Matrix reduced = ClusterRows.reduced(own);
          Matrix restricted = free.times(reduced.block(0, 0, size, reduced.width()));
          Matrix gain = restricted.times(Spectrum.ofResiduals(restricted).power());
          for (int c = 0; c < out.length; c++) {
            double[] added =
                new Matrix(Arrays.copyOf(own, size), positions.length)
                    .transposeTimes(gain.times(reduced.row(size + c)));
            for (int r = 0; r < positions.length; r++) {
              out[c][positions[r]] += added[r];
            }
          }
        });
    return out;
  }
}
