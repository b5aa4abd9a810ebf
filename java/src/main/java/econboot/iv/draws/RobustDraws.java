package econboot.iv.draws;

import econboot.dependence.Ability;
import econboot.dependence.Clusters;
import econboot.dependence.Dependence;
import econboot.dependence.LaneVariance;
import econboot.iv.model.IvModel;
import econboot.iv.model.RobustMoments;
import econboot.iv.model.ScoreForm;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import econboot.resample.Plan;
import econboot.resample.Runner;
import econboot.resample.Wild;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * Wild draws of a statistic of {@link RobustMoments}: those of some columns, with the controls
 * partialled out again, and the variances of those of some combinations of the columns.
 */
public final class RobustDraws {
  /** Where no more fit in the heap, lanes only cost memory. */
  private static final int FEW_LANES = 32;

  private final IvModel model;
  private final RobustMoments moments;
  private final NullColumns columns;
  private final Statistic statistic;
  private final Plan plan;
  private final Optional<InLanes> inLanes;

  /**
   * The two steps of a statistic. The moments have a row for each column.
   *
   * @param count how many numbers it has
   * @param variances how many combinations it needs
   * @param contrasts from the moments to the combinations whose variances it needs, one to a row
   * @param of from the moments and those variances to its numbers
   */
  public record Statistic(
      int count,
      int variances,
      Function<Matrix, double[][]> contrasts,
      BiFunction<Matrix, Matrix[], double[]> of) {}

  /** The controls must be partialled out of the columns' fixed parts. */
  public RobustDraws(
      IvModel model, RobustMoments moments, NullColumns columns, Statistic statistic, Plan plan) {
    this.model = model;
    this.moments = moments;
    this.columns = columns;
    this.statistic = statistic;
    this.plan = plan;
    boolean gains =
        plan.draws() > 0
            && model.dependence().can(Ability.DRAW_WILD_WEIGHTS)
            && model.excludedRank() < RobustMoments.MANY_INSTRUMENTS
            && (WildBasis.goesByCluster(model) || gainsByRow(model, moments));
    inLanes = gains ? Optional.of(new InLanes()) : Optional.empty();
  }

  private static boolean gainsByRow(IvModel model, RobustMoments moments) {
    double lane =
        LaneVariance.doublesPerLane(model.dependence(), model.excludedRank())
            + model.controls().doublesPerLane();
    return (moments.isFormed() || WildBasis.hasFewInstruments(model))
        && WildBasis.fits(FEW_LANES * lane);
  }

  /** The statistic of the data, by the draws' own arithmetic. */
  public double[] observed() {
    return inLanes.map(InLanes::observed).orElseGet(() -> one(Vectors.filled(model.rows(), 1)));
  }

  /** One array of draws for each of its numbers. */
  public double[][] draws(Wild.Law law) {
    if (inLanes.isPresent()) {
      return inLanes.get().draws(law, inLanes.get().prepared.units(), plan);
    }
    if (plan.draws() > 0 && !model.dependence().can(Ability.DRAW_WILD_WEIGHTS)) {
      Optional<double[][]> flipped = flipScores(law);
      if (flipped.isPresent()) {
        return flipped.get();
      }
    }
    Wild wild = Wild.of(law, model.dependence(), plan);
    return Runner.run(
        Bootstrap.oneByOne(statistic.count, draw -> one(wild.weights(draw))), wild.limit(plan));
  }

  private double[] one(double[] weights) {
    double[][] drawn =
        Vectors.map(columns.errors(), e -> model.controls().residuals(Vectors.times(e, weights)));
    int firstFixed = drawn.length - columns.fixed().length;
    for (int c = firstFixed; c < drawn.length; c++) {
      drawn[c] = Vectors.plus(drawn[c], 1, columns.fixed()[c - firstFixed]);
    }
    Matrix sums = new Matrix(Vectors.map(drawn, moments::sums), model.excludedRank());
    return statistic.of.apply(sums, variances(drawn, sums));
  }

  private Matrix[] variances(double[][] drawn, Matrix sums) {
    return Arrays.stream(statistic.contrasts.apply(sums))
        .map(new Matrix(drawn, model.rows())::transposeTimes)
        .map(moments::variance)
        .toArray(Matrix[]::new);
  }

  /** Draws that flip a kind's {@link Dependence#symmetricScores} and keep the data's variances. */
  private Optional<double[][]> flipScores(Wild.Law law) {
    double[][] errors = columns.errors();
    int size = model.excludedRank();
    Matrix sums = new Matrix(Vectors.map(errors, moments::sums), size);
    List<double[]> terms = new ArrayList<>();
    for (int c = 0; c < errors.length; c++) {
      Optional<Matrix> scores =
          model.dependence().symmetricScores(moments.instruments(), errors[c]);
      if (scores.isEmpty() || columns.fixed().length > 0) {
        return Optional.empty();
      }
      for (int k = 0; k < size; k++) {
        // Rounded inputs leave a remainder, without which the data's own signs would not tie.
        double[] own = scores.get().row(k);
        double remainder = sums.get(c, k) / own.length - Vectors.mean(own);
        terms.add(Arrays.stream(own).map(score -> score + remainder).toArray());
      }
    }
    int units = terms.get(0).length;
    Wild wild = Wild.of(law, new Clusters(Vectors.indices(units), units, 0), plan);
    Function<Batch, double[][]> signed = SignedSums.inLanes(terms.toArray(double[][]::new), wild);
    Matrix[] variances = variances(errors, sums);
    Bootstrap bootstrap =
        Bootstrap.of(
            statistic.count,
            terms.size() + Lanes.TILE_ROWS,
            batch -> {
              double[][] drawn = signed.apply(batch);
              return lane -> withVariances(Lanes.lane(drawn, lane), variances);
            });
    return Optional.of(Runner.run(bootstrap, wild.limit(plan)));
  }

  /** A statistic may overwrite its variances, so it gets copies. */
  private double[] withVariances(double[] sums, Matrix[] variances) {
    int size = model.excludedRank();
    double[][] rows = new double[sums.length / size][];
    Arrays.setAll(rows, c -> Arrays.copyOfRange(sums, c * size, (c + 1) * size));
    return statistic.of.apply(
        new Matrix(rows, size),
        Arrays.stream(variances).map(own -> own.block(0, 0, size, size)).toArray(Matrix[]::new));
  }

  /** With few instruments, this gains 6 times over draws that go one by one. */
  private final class InLanes implements WildStatistics {
    private final WildColumns prepared =
        moments.form() == ScoreForm.SCORE
                && !WildBasis.goesByCluster(model)
                && WildColumns.hasMaps(model, columns, 0, (long) statistic.variances * plan.draws())
            ? WildColumns.linear(model, columns)
            : new WildColumns(WildBasis.withExcluded(model), columns, model.dependence());

    @Override
    public int count() {
      return statistic.count;
    }

    @Override
    public long doublesPerLane() {
      return prepared.doublesPerLane(model.excludedRank()) + statistic.count;
    }

    @Override
    public IntFunction<double[]> compute(Lanes.Source weights, int lanes) {
      DrawnColumns drawn = prepared.draw(weights, lanes);
      Matrix[] sums = new Matrix[lanes];
      Arrays.setAll(sums, drawn::momentSums);
      List<double[][]> contrasts = Arrays.stream(sums).map(statistic.contrasts).toList();
      List<IntFunction<Matrix>> variances = new ArrayList<>();
      for (int k = 0; k < statistic.variances; k++) {
        double[][] mix = drawn.newMix();
        for (int lane = 0; lane < lanes; lane++) {
          Lanes.setLane(mix, lane, contrasts.get(lane)[k]);
        }
        Combination residuals = drawn.partialled(mix);
        if (moments.form() == ScoreForm.WALD) {
          residuals = residuals.plus(-1, drawn.explained(mix));
        }
        variances.add(drawn.momentVariance(residuals, model.exogenous().excluded().basis()));
      }
      return lane -> {
        Matrix[] own = new Matrix[variances.size()];
        Arrays.setAll(own, k -> variances.get(k).apply(lane));
        return statistic.of.apply(sums[lane], own);
      };
    }
  }
}
