package econboot.gmm;

import econboot.dependence.Ability;
import econboot.gmm.moments.Counts;
import econboot.gmm.moments.MomentModel;
import econboot.gmm.moments.Recentring;
import econboot.gmm.moments.Samples;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Batch;
import econboot.resample.Bootstrap;
import econboot.resample.RowBlocks;
import econboot.run.Refusal;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.IntFunction;

/**
 * Each draw repeats both steps on its recentred moments, and the kinds share their resamples. With
 * dependent rows the model's rows are the sums of {@link RowBlocks}. So the recentring is at the
 * mean over all blocks, and a draw's S is the sum of its blocks' outer products.
 */
final class JBootstrap implements Bootstrap {
  /** With so many rows beyond twice the moments, no draw has fewer different ones than moments. */
  private static final int AMPLE = 100;

  private final MomentModel model;
  private final Optional<RowBlocks> blocks;
  private final Matrix firstWhitener;
  private final int kinds;
  private final Function<Counts, List<Samples>> resampler;

  JBootstrap(MomentModel sample, Weighting weighting, TwoStep fit, List<Recentring> kinds) {
    blocks =
        Optional.of(weighting.dependence())
            .filter(d -> !d.can(Ability.EXCHANGE_ROWS))
            .map(RowBlocks::new);
    blocks.ifPresent(drawn -> drawn.requireMoreThan(sample.conditions()));
    if (!weighting.dependence().can(Ability.LEAVE_OUT_UNITS)
        && !kinds.equals(List.of(Recentring.STANDARD))) {
      throw new Refusal(
          "With `hac`, `bootstrap` must be \"standard\".",
          "No theory covers the corrected bootstraps of a series' blocks.",
          "With `B = 0`, the references `mixture` and `bound` allow for a Jacobian of zero.");
    }
    model = blocks.map(drawn -> sample.mapped(drawn::averages)).orElse(sample);
    firstWhitener = weighting.firstWhitener(sample);
    this.kinds = kinds.size();
    resampler = model.resampler(model.tangent(fit.second().point()), kinds);
  }

  @Override
  public int statistics() {
    return kinds;
  }

  @Override
  public long doublesPerDraw() {
    long matrices = 4L * model.conditions() * model.conditions();
    return model.rows() / Double.BYTES + matrices + model.doublesPerDraw();
  }

  @Override
  public IntFunction<double[]> compute(Batch batch) {
    Counts counts =
        blocks.isEmpty() ? Counts.of(batch, model.rows()) : Counts.of(batch, blocks.get());
    int size = blocks.map(RowBlocks::drawn).orElse(model.rows());
    List<List<TwoStep>> byKind =
        resampler.apply(counts).stream()
            .map(samples -> TwoStep.fit(samples, firstWhitener))
            .toList();
    // Too few different rows give a singular weight, which rounding could hide.
    boolean small = size < 2 * model.conditions() + AMPLE;
    return lane ->
        small && counts.distinct(lane) < model.conditions()
            ? Vectors.filled(kinds, Double.NaN)
            : byKind.stream().mapToDouble(fits -> size * fits.get(lane).second().value()).toArray();
  }
}
