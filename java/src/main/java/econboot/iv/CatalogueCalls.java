package econboot.iv;

import econboot.edge.Call;
import econboot.edge.Values;
import econboot.inference.Prepared;
import econboot.inference.ResultCalls;
import econboot.inference.TestResult;
import econboot.iv.model.Hypothesis;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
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
          ResultCalls.answer(
              prepared(entry.get(), call.in()).under(call.in().text("reference")), call);
      default ->
          throw new IllegalArgumentException("The engine has no procedure \"" + procedure + "\".");
    }
  }

  /** R's {@code iv_diagnose()}. */
  public static void diagnose(Call call) {
    Values in = call.in().put("resampled", 0);
    IvModel model = ModelCalls.read(call);
    boolean advisedOnly = in.has("tests") && in.text("tests").equals("advised");
    call.out()
        .write(
            new Diagnosis(
                    model,
                    request(in, model, Double.POSITIVE_INFINITY),
                    in.number("alpha"),
                    advisedOnly)
                .run());
  }

  private static void test(Catalogue entry, Call call) {
    boolean reused = ModelCalls.draws(call) || entry.has(Trait.LEAVES_OUT);
    IvModel model = ModelCalls.read(call, reused, IvData::withoutDummies);
    TestResult result =
        entry.test(
            model,
            request(call.in(), model, ROOM),
            whole -> ModelCalls.writeDropped(whole, call.out()));
    ResultCalls.write(result, call);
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

  private static Request request(Values in, IvModel model, double room) {
    double[] beta0 = in.has("beta0") ? in.numbers("beta0") : new double[0];
    return new Request(
        in.has("parm")
            ? Hypothesis.of(List.of(in.texts("parm")), beta0)
            : Hypothesis.ofEndogenous(model, beta0),
        ResampleCalls.plan(in).withRoom(room),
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
