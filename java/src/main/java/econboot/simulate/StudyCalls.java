package econboot.simulate;

import econboot.data.Column;
import econboot.data.DataCalls;
import econboot.data.Effects;
import econboot.dependence.Dependence;
import econboot.dependence.DependenceCalls;
import econboot.edge.Call;
import econboot.edge.Values;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.resample.ResampleCalls;
import econboot.resample.Wild;
import econboot.run.Workers;
import econboot.series.Basis;
import econboot.series.SeriesCalls;
import econboot.series.SeriesLookalike;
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

  /** As {@link #sizeCheck}, for a partially linear fit. */
  public static void seriesCheck(Call call) {
    Values in = call.in();
    SeriesLookalike lookalike = seriesLookalike(call);
    int rows = DataCalls.response(in).length();
    Effects effects = DataCalls.effects(in, rows, true);
    Dependence dependence = DependenceCalls.read(in, rows);
    Wild weights = Lookalike.weights(dependence);
    boolean choosesSize = in.flag("chooses_size");
    List<String> tests = List.of(in.texts("tests"));
    replicate(
        (noise, plan, findings) -> {
          SeriesLookalike.Sample sample = lookalike.sample(noise.weights(weights), choosesSize);
          for (String test : tests) {
            findings.add(test, () -> sample.test(test, effects, dependence, plan));
          }
        },
        call);
  }

  /** The size of the basis that {@link #seriesCheck} will simulate from. */
  public static void seriesCheckDesign(Call call) {
    Lookalike.weights(DependenceCalls.read(call.in(), DataCalls.response(call.in()).length()));
    call.out().put("larger_size", seriesLookalike(call).largerSize());
  }

  private static SeriesLookalike seriesLookalike(Call call) {
    return new SeriesLookalike(
        SeriesCalls.read(call, true),
        call.in().choice("basis", Basis.class),
        call.in().integer("size"));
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
