package econboot.resample;

import econboot.dependence.Clusters;
import econboot.dependence.Dependence;
import econboot.dependence.DependenceCalls;
import econboot.edge.Call;
import econboot.edge.Values;
import java.util.Arrays;
import java.util.Optional;

/** Regenerates the random numbers of one draw for R's {@code resamples()}. */
public final class ResampleCalls {
  private ResampleCalls() {}

  /** The plan in any call's inputs. */
  public static Plan plan(Values in) {
    Optional<Clusters> shared =
        in.has("shared_places")
            ? Optional.of(
                new Clusters(
                    Arrays.stream(in.integers("shared_places")).map(place -> place - 1).toArray(),
                    in.integer("shared_count"),
                    0))
            : Optional.empty();
    return new Plan(in.integer("B"), (long) in.number("seed"), 0, shared);
  }

  /** The row numbers of each stream, counted from 1. */
  public static void rows(Call call) {
    Values in = call.in();
    Draw draw = plan(in).draw(in.integer("b") - 1);
    String[] fields = in.texts("fields");
    for (int stream = 0; stream < fields.length; stream++) {
      int[] rows = draw.rows(stream, in.integer("n"));
      call.out().put(fields[stream], fromOne(rows));
    }
  }

  /** The {@link RowBlocks} and their rows, counted from 1. */
  public static void blocks(Call call) {
    Values in = call.in();
    RowBlocks blocks = new RowBlocks(DependenceCalls.read(in, in.integer("n")));
    int[] drawn = blocks.of(plan(in).draw(in.integer("b") - 1));
    call.out().put("rows", fromOne(blocks.rows(drawn))).put("blocks", fromOne(drawn));
  }

  private static int[] fromOne(int[] indices) {
    return Arrays.stream(indices).map(index -> index + 1).toArray();
  }

  /** The wild weight of each row. */
  public static void weights(Call call) {
    Values in = call.in();
    Plan plan = plan(in);
    Dependence dependence = DependenceCalls.read(in, in.integer("n"));
    Wild wild = Wild.of(in.choice("wild_weights", Wild.Law.class), dependence, plan);
    call.out().put("weights", wild.weights(plan.draw(in.integer("b") - 1)));
  }
}
