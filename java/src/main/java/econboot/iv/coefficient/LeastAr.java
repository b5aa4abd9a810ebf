package econboot.iv.coefficient;

import econboot.gmm.search.LinearS;
import econboot.gmm.search.SummedMoments;
import econboot.inference.Inversion;
import econboot.inference.JointSet;
import econboot.inference.Prepared;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.RobustMoments;
import econboot.iv.model.ScoreForm;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The Anderson-Rubin test of some endogenous regressors' coefficients: the least statistic over the
 * others' (Stock and Wright 2000). The moments' terms are those of Y, the OLS residuals and the
 * basis of the endogenous regressors, each of length one.
 */
public record LeastAr(LinearS criterion, int[] tested, int degrees) implements Prepared {
  /** Up to so many numbers in the blocks, a set takes a few hundredths of a second. */
  private static final int CHEAP_SET = 600;

  private static final String NAME = "The robust Anderson-Rubin test";

  /** Whether the variance had no inverse at some values of the other coefficients. */
  private record Gaps(boolean passedOver) {}

  /** The test under the model's dependence. Each row of the hypothesis names one regressor. */
  public static TestResult robust(IvModel model, Hypothesis hypothesis, ScoreForm form) {
    IvChecks.endogenous(model);
    IvChecks.moreClustersThan(model, model.excludedRank(), "excluded instruments", NAME);
    RobustMoments moments = RobustMoments.of(model).in(form);
    double[] outcome = Vectors.scaled(model.olsResiduals(), 1 / unit(model));
    Matrix columns = new Matrix(Vectors.prepend(outcome, model.endogenous()), model.rows());
    Matrix sums = new Matrix(Vectors.map(columns.rows(), moments::sums), model.excludedRank());
    return test(
        model,
        hypothesis,
        SummedMoments.of(sums, weights -> moments.variance(columns.transposeTimes(weights))));
  }

  /** The homoskedastic test. Any root of Y'P Y serves as the sums, however many they are. */
  public static TestResult homoskedastic(IvModel model, Hypothesis hypothesis) {
    int size = model.endogenousCount() + 1;
    Matrix scales = Matrix.identity(size);
    scales.set(0, 0, 1 / unit(model));
    Eigen explained = Eigen.of(scales.sandwich(model.moments().explained()));
    double[] roots =
        Arrays.stream(explained.values()).map(v -> Math.sqrt(Math.max(0, v))).toArray();
    double[][] sums = new double[size][];
    Arrays.setAll(sums, a -> Vectors.times(roots, explained.vectors().column(a)));
    Matrix errors =
        scales.sandwich(model.moments().residual()).scaled(1.0 / model.residualDegrees());
    return test(
        model,
        hypothesis,
        SummedMoments.of(
            new Matrix(sums, size),
            weights -> Matrix.identity(size).scaled(errors.quadraticForm(weights))));
  }

  private static TestResult test(IvModel model, Hypothesis hypothesis, SummedMoments moments) {
    int count = model.endogenousCount();
    double[] beta0 = hypothesis.values();
    int[] tested = new int[beta0.length];
    Arrays.setAll(tested, row -> position(model, hypothesis.row(row)));
    double[] ols = model.coefficients(new double[count]);
    Matrix weights = new Matrix(count + 1, count + 1);
    weights.set(0, 0, unit(model));
    weights.setBlock(1, 1, model.shiftMap().inverse().transpose().scaled(-1));
    for (int k = 0; k < tested.length; k++) {
      IvChecks.noOverflow(Math.pow(beta0[k] * Vectors.norm(weights.row(tested[k] + 1)), 2));
    }
    LinearS criterion = new LinearS(moments, weights, ols);
    double statistic = criterion.least(tested, beta0);
    if (Double.isNaN(statistic)) {
      throw model
          .dependence()
          .whenIndefinite()
          .orElseGet(
              () ->
                  new Refusal(
                      "A test needs moments whose variance is positive in every direction.",
                      "Theirs is singular at this `beta0`, whatever the other coefficients are.",
                      "Use fewer instruments."));
    }
    int degrees = model.excludedRank() - count + tested.length;
    return new TestResult()
        .addChiSquared("AR", statistic, degrees)
        .with(new Gaps(!criterion.existsEverywhere(tested, beta0)))
        .preparedAs(new LeastAr(criterion, tested, degrees));
  }

  private static double unit(IvModel model) {
    return Vectors.norm(model.olsResiduals());
  }

  private static int position(IvModel model, Hypothesis row) {
    double[] weights = row.weightsOf(model.data().endogenous());
    int[] named = IntStream.range(0, weights.length).filter(j -> weights[j] != 0).toArray();
    if (named.length != 1 || weights[named[0]] != 1) {
      throw new Refusal("The subvector Anderson-Rubin test takes endogenous regressors by name.");
    }
    return named[0];
  }

  @Override
  public Inversion under(String reference) {
    return criterion.inversion(tested[0], References.chiSquared(degrees));
  }

  @Override
  public Optional<JointSet> joint() {
    return tested.length == 2
        ? Optional.of(criterion.joint(tested, References.chiSquared(degrees)))
        : Optional.empty();
  }

  @Override
  public boolean carriesSet() {
    Matrix blocks = criterion.moments().blocks();
    return tested.length == 1 && blocks.height() * blocks.width() <= CHEAP_SET;
  }
}
