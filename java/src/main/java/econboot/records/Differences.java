package econboot.records;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The places where a fresh tree departs from a stored one by more than rounding. */
final class Differences {
  private static final int LONGEST_TEXT = 60;

  /** Entries that name the row that they stand in. */
  private static final List<String> LABELS =
      List.of("test", "estimator", "term", "statistic", "reference");

  /** Results that later releases added count only if the record has them. */
  private static final String ADDED = "added";

  private final Tolerance tolerance;
  private final List<Difference> found = new ArrayList<>();

  /** Numbers agree if they are no further apart than {@code absolute + relative * size}. */
  record Tolerance(double relative, double absolute) {}

  /** One place, with its two values in words. */
  record Difference(String path, String stored, String fresh) {
    String sentence() {
      return "`" + path + "` is " + stored + " in the record, and " + fresh + " now.";
    }
  }

  private Differences(Tolerance tolerance) {
    this.tolerance = tolerance;
  }

  /** Either tree may be null, for one that is absent. */
  static List<Difference> between(
      String path, JsonElement stored, JsonElement fresh, Tolerance tolerance) {
    Differences differences = new Differences(tolerance);
    differences.compare(path, stored, fresh);
    return differences.found;
  }

  static String describe(JsonElement value) {
    if (value == null) {
      return "absent";
    }
    if (value instanceof JsonArray array) {
      return "of length " + array.size();
    }
    String text = value.isJsonObject() ? "present" : value.isJsonNull() ? "NA" : value.toString();
    return text.length() > LONGEST_TEXT ? text.substring(0, LONGEST_TEXT) + "..." : text;
  }

  private void compare(String path, JsonElement stored, JsonElement fresh) {
    if (stored instanceof JsonObject before && fresh instanceof JsonObject now) {
      Set<String> names = new LinkedHashSet<>(now.keySet());
      names.remove(ADDED);
      names.addAll(before.keySet());
      for (String name : names) {
        compare(path.isEmpty() ? name : path + "$" + name, before.get(name), now.get(name));
      }
    } else if (stored instanceof JsonArray before
        && fresh instanceof JsonArray now
        && before.size() == now.size()) {
      for (int k = 0; k < now.size(); k++) {
        compare(path + "[" + label(now.get(k), k) + "]", before.get(k), now.get(k));
      }
    } else if (!agree(stored, fresh)) {
      found.add(new Difference(path, describe(stored), describe(fresh)));
    }
  }

  private boolean agree(JsonElement stored, JsonElement fresh) {
    if (!(stored instanceof JsonPrimitive before && fresh instanceof JsonPrimitive now)) {
      return stored != null && stored.equals(fresh);
    }
    if (before.isString() && now.isString()) {
      return composed(before).equals(composed(now));
    }
    if (!before.isNumber() || !now.isNumber()) {
      return before.equals(now);
    }
    // Counts and seeds do not round.
    double slack =
        now.getAsNumber() instanceof Integer
            ? 0
            : tolerance.absolute + tolerance.relative * Math.abs(now.getAsDouble());
    return Math.abs(before.getAsDouble() - now.getAsDouble()) <= slack;
  }

  /** Systems differ in whether an accent is a character of its own. */
  private static String composed(JsonPrimitive text) {
    return Normalizer.normalize(text.getAsString(), Normalizer.Form.NFC);
  }

  private static String label(JsonElement row, int index) {
    List<String> labels = new ArrayList<>();
    for (String name : LABELS) {
      if (row instanceof JsonObject cells
          && cells.get(name) instanceof JsonPrimitive cell
          && cell.isString()) {
        labels.add(cell.getAsString());
      }
    }
    return labels.isEmpty() ? String.valueOf(index + 1) : String.join(", ", labels);
  }
}
