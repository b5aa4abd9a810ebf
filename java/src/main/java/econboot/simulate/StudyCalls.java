package econboot.simulate;

import econboot.data.Column;
import econboot.edge.Call;
import econboot.edge.Values;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.resample.ResampleCalls;
import econboot.run.Workers;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The calls behind R's {@code rejection_rates()}, {@code simulate_design()} and {@code
 * size_check()}.
 */
public final class StudyCalls {
  private StudyCalls() {}

  /** Runs {@code count} replications of a paper's design, from number {@code first} on. */
  public static void study(Call call) {
    replicate(study(call.in()), call);
  }

  /** The data of replication number {@code first}, and the seed of its bootstraps. */
  public static void data(Call call) {
    Replication replication = replication(call.in(), 0);
    List<Column> columns = study(call.in()).data(replication.noise());
    call.out()
        .put("names", Column.names(columns))
        .putColumns("values", columns.stream().map(Column::values).toArray(double[][]::new))
        .put("bootstrap_seed", replication.bootstrapSeed());
  }

  /** As {@link #study}, for the design of a user's model. */
  public static void sizeCheck(Call call) {
    Values in = call.in();
    Lookalike lookalike = new Lookalike(ModelCalls.reread(in), in.numbers("beta0"));
    replicate(new SizeCheck(lookalike, List.of(in.texts("tests"))), call);
  }

  /** What {@link #sizeCheck} will simulate, and which tests apply. */
  public static void sizeCheckDesign(Call call) {
    Values in = call.in();
    IvModel model = ModelCalls.read(call);
    call.out()
        .write(
            "design",
            SizeCheck.describe(
                model, in.has("beta0") ? Optional.of(in.numbers("beta0")) : Optional.empty()))
        .put(
            "objections",
            Stream.of(in.texts("tests"))
                .map(test -> SizeCheck.objection(test, model, in.number("alpha")))
                .toList());
  }

  private static void replicate(Design design, Call call) {
    Values in = call.in();
    int draws = ResampleCalls.plan(in).draws();
    double alpha = in.number("alpha");
    Tally tally = new Tally(in.integer("count"));
    Workers.forEachTracked(
        in.integer("count"),
        offset -> tally.add(offset, Findings.of(design, replication(in, offset), draws, alpha)));
    call.out()
        .put("failure", tally.failure())
        .write("lines", tally.lines())
        .put("p_values", tally.pValues());
  }

  private static Study study(Values in) {
    double distance = in.has("distance") ? in.number("distance") : 0;
    return Study.of(in.text("study"), in.numbers("parameters"), distance);
  }

  private static Replication replication(Values in, int offset) {
    return Replication.of(
        (long) in.number("seed"),
        Study.seededAs(in.text("study")),
        in.has("parameters") ? in.numbers("parameters") : new double[0],
        in.integer("first") - 1 + offset);
  }
}
