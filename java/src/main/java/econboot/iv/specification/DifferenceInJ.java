package econboot.iv.specification;

import econboot.data.Column;
import econboot.inference.TestResult;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.model.RobustMoments;
import econboot.iv.strength.Strength;
import econboot.linalg.Cholesky;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.DenseProjection;
import econboot.projection.Projections;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.List;

/**
 * The C statistic of some suspect moments: Hansen's J with them, less J without them. Both use one
 * variance, from the 2SLS residuals of the model with them. A suspect endogenous regressor is
 * tested for exogeneity: it joins the instruments.
 */
public final class DifferenceInJ {
  private DifferenceInJ() {}

  /** For the instruments and endogenous regressors with these names. */
  public static TestResult test(IvModel model, List<String> suspects, boolean robust) {
    IvChecks.endogenous(model);
    IvData data = model.data();
    List<Column> trusted =
        data.instruments().stream().filter(column -> !suspects.contains(column.name())).toList();
    List<Column> suspect =
        Column.concat(data.instruments(), data.endogenous()).stream()
            .filter(column -> suspects.contains(column.name()))
            .toList();
    DenseProjection basis = model.exogenous().beyondControls(Column.concat(trusted, suspect));
    int smaller = Projections.select(trusted, basis.kept(), true).size();
    Matrix slopes = basis.coordinates(model.endogenous());
    check(model, slopes, smaller, basis.rank());
    double[] sums = basis.coordinates(model.olsResiduals());
    double[] residuals = model.residuals(slopes.regress(sums));
    Matrix variance =
        robust
            ? model.dependence().requireSemidefinite(model.dependence().variance(basis, residuals))
            : Matrix.identity(basis.rank())
                .scaled(Vectors.dot(residuals, residuals) / model.rows());
    // The factor is triangular, so the first whitened moments are those of the smaller model.
    Cholesky factor = RobustMoments.factorise(variance, RobustMoments.noise(model));
    double[] white = factor.whiten(sums);
    Matrix whiteSlopes = new Matrix(Vectors.map(slopes.rows(), factor::whiten), factor.rank());
    double value =
        factor.isFullRank()
            ? Math.max(0, j(white, whiteSlopes, basis.rank()) - j(white, whiteSlopes, smaller))
            : Double.NaN;
    return new TestResult()
        .addChiSquared("C", value, basis.rank() - smaller)
        .with(Strength.Weakest.of(model));
  }

  private static void check(IvModel model, Matrix slopes, int smaller, int larger) {
    Matrix left = slopes.block(0, 0, slopes.height(), smaller);
    if (smaller < slopes.height()
        || !(Eigen.of(left.times(left.transpose())).values()[0] > IvChecks.CANCELLED)) {
      throw new Refusal(
          "The instruments that are not suspect must identify the model.",
          "There are "
              + smaller
              + " for "
              + slopes.height()
              + " endogenous regressor(s), or they explain nothing.",
          "Suspect fewer, or use `hansen_test()` for all of them together.");
    }
    if (larger == smaller) {
      throw new Refusal(
          "`suspect` must add a moment.",
          "Its columns are collinear with the other instruments and the controls.");
    }
    IvChecks.moreClustersThan(model, larger, "moments", "The C test");
  }

  /** J of the first so many whitened moments. */
  private static double j(double[] moments, Matrix slopes, int count) {
    double[] used = Arrays.copyOf(moments, count);
    Matrix own = slopes.block(0, 0, slopes.height(), count);
    double[] left = Vectors.minus(used, own.transposeTimes(own.regress(used)));
    return Vectors.dot(left, left);
  }
}
