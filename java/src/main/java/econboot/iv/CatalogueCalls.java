package econboot.iv;

import econboot.inference.TestResult;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.model.ModelCalls;
import econboot.edge.Call;
import econboot.run.Refusal;
import java.util.List;
import java.util.Locale;
import java.util.Optional;

/** R's calls of the tests in the {@link Catalogue}. */
public final class CatalogueCalls {
  private CatalogueCalls() {}

  /** Runs the procedure "name_test" or "name_set". */
  public static void run(String procedure, Call call) {
    int cut = Math.max(0, procedure.lastIndexOf('_'));
    Optional<Catalogue> entry = Catalogue.named(procedure.substring(0, cut));
    Request request = new Request(call.in(), false);
    switch (entry.isPresent() ? procedure.substring(cut) : "") {
      case "_test" -> {
        boolean reused = entry.get().has(Trait.LEAVES_OUT) || ModelCalls.draws(call);
        IvModel model = ModelCalls.read(call, reused, IvData::withoutDummies);
        TestResult result = entry.get().test(model, request, call.out());
        result.write(call.out(), call.in().number("alpha"));
        result.inversion(result.headline()).ifPresent(inversion -> inversion.answer(call));
      }
      case "_set" -> Dispatch.inversion(entry.get(), request).answer(call);
      default -> throw new Refusal("The engine has no procedure \"" + procedure + "\".");
    }
  }

  /** The catalogue as columns. */
  public static void list(Call call) {
    List<Catalogue> all = List.of(Catalogue.values());
    call.out()
        .put("test", all.stream().map(Catalogue::toString).toList())
        .put("question", all.stream().map(entry -> lowerCase(entry.question())).toList())
        .put("label", all.stream().map(Catalogue::label).toList());
    for (Trait trait : Trait.values()) {
      call.out()
          .put(
              lowerCase(trait), all.stream().mapToInt(entry -> entry.has(trait) ? 1 : 0).toArray());
    }
  }

  private static String lowerCase(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }
}
