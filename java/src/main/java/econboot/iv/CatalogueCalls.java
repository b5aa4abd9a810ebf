package econboot.iv;

import econboot.dependence.Ability;
import econboot.edge.Call;
import econboot.edge.Values;
import econboot.inference.Prepared;
import econboot.inference.ResultCalls;
import econboot.inference.TestResult;
import econboot.iv.clusters.Carriers;
import econboot.iv.clusters.ClusterDesign;
import econboot.iv.clusters.LeftOutFits;
import econboot.iv.model.Contrasts;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvChecks;
import econboot.iv.model.IvModel;
import econboot.iv.model.LeaveOutMemory;
import econboot.iv.model.ModelCalls;
import econboot.iv.specification.ErrorSpread;
import econboot.iv.strength.Assessment;
import econboot.linalg.Matrix;
import econboot.resample.Plan;
import econboot.resample.ResampleCalls;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** R's calls of the tests in the {@link Catalogue}. */
public final class CatalogueCalls {
  /** The most doubles that a result keeps of its prepared test: 10 MB. */
  private static final double ROOM = 1.25e6;

  private CatalogueCalls() {}

  /** Runs the procedure "name_test" or "name_set". */
  public static void run(String procedure, Call call) {
    int cut = Math.max(0, procedure.lastIndexOf('_'));
    Optional<Catalogue> entry = Catalogue.named(procedure.substring(0, cut));
    switch (entry.isPresent() ? procedure.substring(cut) : "") {
      case "_test" -> test(entry.get(), call);
      case "_set" ->
          ResultCalls.answer(prepared(entry.get(), call.in()), call.in().text("reference"), call);
      default ->
          throw new IllegalArgumentException("The engine has no procedure \"" + procedure + "\".");
    }
  }

  /** R's {@code iv_diagnose()}. */
  public static void diagnose(Call call) {
    Values in = call.in().put("resampled", 0);
    IvModel model = ModelCalls.read(call);
    call.out()
        .write(
            new Diagnosis(
                    model,
                    request(in, model, Double.POSITIVE_INFINITY),
                    in.number("alpha"),
                    in.choice("extent", Assessment.Extent.class))
                .run());
  }

  /** R's {@code cluster_leverage()}. */
  public static void leverage(Call call) {
    IvModel model = ModelCalls.read(call);
    model
        .dependence()
        .require(
            Ability.LEAVE_OUT_UNITS, "`cluster_leverage()`", "Give the fit one cluster variable.");
    IvChecks.relevant(model);
    Contrasts fit = Contrasts.of(model, hypothesis(call.in(), model), 0);
    List<LeftOutFits.Part> parts =
        new LeftOutFits(ClusterDesign.of(model), fit.residuals(), fit.inBasis()).parts();
    call.out()
        .put("estimate", fit.estimates())
        .put("leverage", parts.stream().mapToDouble(LeftOutFits.Part::leverage).toArray())
        .put("partial", parts.stream().mapToDouble(part -> part.partial()[0]).toArray())
        .put("changes", parts.stream().mapToDouble(part -> part.changes()[0]).toArray())
        .write(Carriers.of(parts));
  }

  private static void test(Catalogue entry, Call call) {
    boolean reused = ModelCalls.draws(call) || entry.has(Trait.LEAVES_OUT);
    IvModel model =
        ModelCalls.read(
            call,
            reused,
            data ->
                entry.has(Trait.LEAVES_OUT) && entry.suits(data.dependence())
                    ? LeaveOutMemory.checked(data.withoutDummies())
                    : data.withoutDummies());
    TestResult result =
        entry.test(
            model,
            request(call.in(), model, ROOM),
            whole -> ModelCalls.writeDropped(whole, call.out()));
    ResultCalls.write(result, call);
    call.out().put("inflation", inflation(entry, model));
    result
        .prepared()
        .ifPresent(
            prepared -> {
              if (prepared.carriesSet() && !result.rows().isEmpty()) {
                ResultCalls.answer(prepared.under(result.headlineRow().reference()), call);
              }
              if (prepared instanceof Record sums && new Values().write(sums).size() <= ROOM) {
                call.out().write("prepared", sums);
              }
            });
  }

  /** Only R's note needs it, so the diagnosis and the studies do not pay for it. */
  private static double[] inflation(Catalogue entry, IvModel model) {
    return switch (entry) {
      case AR, SARGAN -> new double[] {ErrorSpread.ofInstruments(model)};
      case DWH -> new double[] {ErrorSpread.ofExogeneity(model)};
      case PRETEST_T -> ErrorSpread.ofEstimates(model);
      default -> new double[0];
    };
  }

  /** From the sums that a result kept or, if it has none, from its model. */
  private static Prepared prepared(Catalogue entry, Values in) {
    if (in.has("model.y")) {
      IvModel model = ModelCalls.reread(in);
      return entry
          .test(model, request(in, model, Double.POSITIVE_INFINITY), whole -> {})
          .prepared()
          .orElseThrow();
    }
    Values sums = in.group("prepared");
    return (Prepared)
        sums.read(entry.method().sums().stream().filter(sums::holds).findFirst().orElseThrow());
  }

  private static Hypothesis hypothesis(Values in, IvModel model) {
    double[] beta0 = in.has("beta0") ? in.numbers("beta0") : new double[0];
    if (!in.has("parm")) {
      return Hypothesis.ofEndogenous(model, beta0);
    }
    List<String> names = List.of(in.texts("parm"));
    return in.has("combinations")
        ? new Hypothesis(names, new Matrix(in.columns("combinations"), names.size()), beta0)
        : Hypothesis.of(names, beta0);
  }

  private static Request request(Values in, IvModel model, double room) {
    Plan plan = ResampleCalls.plan(in);
    // A step-down test wants no set.
    return new Request(
        hypothesis(in, model),
        plan.shared().isPresent() ? plan : plan.withRoom(room),
        in.read(Request.Options.class, Request.Options.usual(in.number("alpha"))));
  }

  /** The catalogue as columns. */
  public static void list(Call call) {
    List<Catalogue> all = List.of(Catalogue.values());
    call.out()
        .put("test", all.stream().map(Catalogue::toString).toList())
        .put("question", all.stream().map(entry -> entry.question().toString()).toList())
        .put("label", all.stream().map(Catalogue::label).toList());
    for (Trait trait : Trait.values()) {
      call.out()
          .put(
              trait.name().toLowerCase(Locale.ROOT),
              all.stream().mapToInt(entry -> entry.has(trait) ? 1 : 0).toArray());
    }
  }
}
