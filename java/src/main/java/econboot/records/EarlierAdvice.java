package econboot.records;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/**
 * The advice of {@code iv_diagnose()} may improve from one release to the next. So what only the
 * advice brought into a record is not compared with another release's result.
 */
final class EarlierAdvice {
  private EarlierAdvice() {}

  /** Takes it out of both. */
  static void remove(JsonObject stored, JsonObject fresh) {
    if (fresh.get("package_version").equals(stored.get("package_version"))) {
      return;
    }
    Optional<JsonObject> before = member(stored, "results");
    Optional<JsonObject> now = member(fresh, "results");
    if (before.isEmpty() || now.isEmpty()) {
      return;
    }
    if (holds(fresh, "procedure", "size_check")) {
      for (JsonObject results : List.of(before.get(), now.get())) {
        rows(results, "rates").removeIf(row -> holds(row, "test", "advice"));
      }
    } else if (holds(fresh, "procedure", "iv_diagnose")) {
      boolean advisedOnly = holds(fresh.get("options"), "tests", "advised");
      if (!(measures(now.get()).get("leave_out_f") instanceof JsonPrimitive)) {
        measures(now.get()).remove("leave_out_f");
        measures(before.get()).remove("leave_out_f");
      }
      fromDiagnosis(before.get(), now.get(), advisedOnly);
      fromDiagnosis(now.get(), before.get(), advisedOnly);
      Predicate<JsonElement> drew =
          row ->
              row instanceof JsonObject cells && cells.get("p.bootstrap") instanceof JsonPrimitive;
      if (rows(now.get(), "table").stream().noneMatch(drew)
          && rows(before.get(), "table").stream().noneMatch(drew)) {
        // Only the advice drew, if anything did.
        fresh.add("seed", stored.get("seed"));
        for (JsonObject record : List.of(stored, fresh)) {
          member(record, "options").ifPresent(options -> options.remove("B"));
        }
      }
    }
  }

  private static void fromDiagnosis(JsonObject results, JsonObject other, boolean advisedOnly) {
    results.remove("added");
    if (!advisedOnly) {
      return;
    }
    for (String table : List.of("estimates", "table", "sets")) {
      String key = table.equals("estimates") ? "estimator" : "test";
      List<JsonElement> shared = rows(other, table).stream().map(row -> cell(row, key)).toList();
      rows(results, table).removeIf(row -> !shared.contains(cell(row, key)));
    }
  }

  private static JsonObject measures(JsonObject results) {
    return member(results, "strength")
        .flatMap(own -> member(own, "added"))
        .orElseGet(JsonObject::new);
  }

  /** A view that changes the record. */
  private static List<JsonElement> rows(JsonObject results, String name) {
    return (results.get(name) instanceof JsonArray array ? array : new JsonArray()).asList();
  }

  private static Optional<JsonObject> member(JsonObject parent, String name) {
    return parent.get(name) instanceof JsonObject child ? Optional.of(child) : Optional.empty();
  }

  private static JsonElement cell(JsonElement row, String name) {
    return row instanceof JsonObject cells && cells.has(name) ? cells.get(name) : new JsonObject();
  }

  private static boolean holds(JsonElement row, String name, String text) {
    return cell(row, name).equals(new JsonPrimitive(text));
  }
}
