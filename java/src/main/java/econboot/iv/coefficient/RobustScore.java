package econboot.iv.coefficient;

import econboot.dependence.Dependence;
import econboot.inference.Angles;
import econboot.inference.Empirical;
import econboot.inference.Inversion;
import econboot.inference.LazyDraws;
import econboot.inference.Prepared;
import econboot.inference.Reference;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.inference.Verdict;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.ReducedForm;
import econboot.iv.model.ScoreForm;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.function.Function;

/**
 * The K and conditional likelihood ratio tests under any {@link Dependence} (Kleibergen 2005). A
 * wild draw flips the scores that sum to the moments of u, and keeps all else as it is.
 */
public enum RobustScore {
  K,
  LR;

  private static final int ANGLES = 128;

  /** Tests that the coefficients of the endogenous regressors are beta0. */
  public TestResult test(IvModel model, double[] beta0, ScoreForm form, Wild.Law law, Plan plan) {
    ScoreBlocks blocks = checked(model, form);
    IvChecks.nullValue(model, beta0);
    double[] direction = blocks.direction(model.shift(beta0));
    model
        .dependence()
        .requireSemidefinite(
            this == LR ? blocks.variance() : blocks.covariance(direction, direction));
    double[][] sums = ScoreBlocks.draws(model, law, plan);
    At at = at(blocks, direction);
    TestResult result =
        new TestResult()
            .add(name(), this == K ? "chisq" : "conditional", at.value(), at.reference)
            .addBootstrap(name(), at.value(), new Empirical(at.drawn.apply(sums), false));
    if (this == LR && blocks.instruments() > 1) {
      result.with(new ConditionalLikelihoodRatio.Given(at.strength));
    }
    return beta0.length == 1
        ? result.preparedAs(new Sums(this, ReducedForm.of(model), blocks, sums))
        : result;
  }

  /** The test at every null value; the draws are {@link ScoreBlocks#draws}. */
  public record Sums(RobustScore statistic, ReducedForm form, ScoreBlocks blocks, double[][] draws)
      implements Prepared {
    @Override
    public Inversion under(String reference) {
      return form.search(
          shift -> {
            At at = statistic.at(blocks, blocks.direction(new double[] {shift}));
            return new Verdict(
                at.value(), reference.equals(BOOTSTRAP) ? at.draws(draws) : at.reference);
          },
          turningPoints(blocks));
    }
  }

  private ScoreBlocks checked(IvModel model, ScoreForm form) {
    IvChecks.endogenous(model);
    if (this == K) {
      IvChecks.moreClustersThan(
          model, model.excludedRank(), "excluded instruments", "The robust K test");
    } else {
      String name = "The robust conditional likelihood ratio test";
      IvChecks.oneEndogenous(model, name);
      IvChecks.moreClustersThan(
          model,
          model.excludedRank() == 1 ? 1 : 2 * model.excludedRank(),
          "moments of the reduced form",
          name);
    }
    return ScoreBlocks.of(model, form);
  }

  private At at(ScoreBlocks blocks, double[] direction) {
    RobustParts parts = new RobustParts(blocks, direction);
    if (this == K) {
      return new At(
          Double.NaN,
          parts.observed().k(),
          parts::drawnK,
          References.chiSquared(direction.length - 1));
    }
    // With one instrument LR is AR, whatever the strength.
    double strength = blocks.instruments() == 1 ? 1 : parts.strength();
    return new At(
        strength,
        ConditionalLikelihoodRatio.ratio(parts.observed(), strength),
        sums -> ratios(parts.drawnK(sums), parts.drawnAr(sums), strength),
        ConditionalLikelihoodRatio.conditional(strength, blocks.instruments()));
  }

  private static double[] ratios(double[] k, double[] ar, double strength) {
    double[] out = new double[k.length];
    for (int b = 0; b < out.length; b++) {
      out[b] = ConditionalLikelihoodRatio.ratio(new KleibergenK.Parts(k[b], ar[b]), strength);
    }
    return out;
  }

  /** The shifts where AR is least or most. K is zero there, so narrow pieces lie about them. */
  private static double[] turningPoints(ScoreBlocks blocks) {
    DoubleUnaryOperator ar =
        angle ->
            new RobustParts(blocks, new double[] {StrictMath.cos(angle), -StrictMath.sin(angle)})
                .observed()
                .ar();
    return Arrays.stream(Angles.turningPoints(ar, ANGLES))
        .map(angle -> blocks.unit() * StrictMath.tan(angle))
        .toArray();
  }

  /** The test at one null value. */
  private record At(
      double strength, double value, Function<double[][], double[]> drawn, Reference reference) {
    LazyDraws draws(double[][] sums) {
      return new LazyDraws(
          sums[0].length,
          Empirical.Tails.UPPER,
          some -> drawn.apply(Vectors.map(sums, row -> Vectors.select(row, some))));
    }
  }
}
