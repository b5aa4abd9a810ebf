package econboot.records;

import com.google.gson.JsonObject;
import econboot.records.Differences.Difference;
import econboot.records.Differences.Tolerance;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Whether a fresh result agrees with a record and, if not, in what it differs. */
record Agreement(JsonObject stored, JsonObject fresh, String label) {
  /** Allows for another order of summation, and for where an optimiser stops. */
  private static final Tolerance NUMBERS = new Tolerance(1e-6, 1e-12);

  /** A fingerprint is a plain sum, and one changed entry moves it but little. */
  private static final Tolerance DATA = new Tolerance(1e-11, 1e-10);

  private static final int MOST_SHOWN = 5;
  private static final String ROLE = "data$fingerprint$";

  /**
   * How a result differs from a record.
   *
   * @param kinds "procedure", "data", "options" or "numbers"; none if the two agree
   * @param lines the same in words, with the rule first
   */
  record Verdict(List<String> kinds, List<String> lines) {
    boolean agrees() {
      return kinds.isEmpty();
    }
  }

  /** Gives the first cause alone: other numbers follow from other data or options. */
  static Verdict check(JsonObject stored, JsonObject fresh, String label) {
    return new Agreement(stored, fresh, label).verdict();
  }

  private Verdict verdict() {
    List<Difference> procedure = differences("procedure", "procedure");
    if (!procedure.isEmpty()) {
      return verdict(List.of("procedure"), sentences(procedure));
    }
    List<Difference> data =
        Differences.between("data", stored.get("data"), fresh.get("data"), DATA);
    List<Difference> options = joined(differences("options", ""), differences("seed", "seed"));
    if (!data.isEmpty() || !options.isEmpty()) {
      return verdict(
          joined(kindOf(data, "data"), kindOf(options, "options")),
          joined(sentences(options), dataSentences(data)));
    }
    List<Difference> numbers = differences("results", "");
    return verdict(kindOf(numbers, "numbers"), sentences(numbers));
  }

  private Verdict verdict(List<String> kinds, List<String> findings) {
    boolean numbers = kinds.contains("numbers");
    String causes = String.join(" and ", kinds);
    String ending = numbers ? ", although the data and options agree." : ".";
    List<String> lines = new ArrayList<>();
    lines.add("The result differs from " + label + " in its " + causes + ending);
    lines.addAll(findings.subList(0, Math.min(MOST_SHOWN, findings.size())));
    if (findings.size() > MOST_SHOWN) {
      lines.add("There are " + (findings.size() - MOST_SHOWN) + " more.");
    }
    if (numbers) {
      lines.addAll(sentences(differences("package_version", "package_version")));
    }
    return new Verdict(kinds, kinds.isEmpty() ? List.of() : lines);
  }

  private List<Difference> differences(String part, String path) {
    boolean named = path.isEmpty() && !stored.get(part).isJsonObject();
    return Differences.between(named ? part : path, stored.get(part), fresh.get(part), NUMBERS);
  }

  /** A fingerprint's numbers mean nothing to a reader, so only their roles are named. */
  private static List<String> dataSentences(List<Difference> data) {
    List<Difference> roles = data.stream().filter(each -> each.path().startsWith(ROLE)).toList();
    List<String> others = sentences(data.stream().filter(each -> !roles.contains(each)).toList());
    if (roles.isEmpty()) {
      return others;
    }
    String names = String.join(", ", roles(roles));
    return joined(
        others, List.of("Values, or the order of rows or columns, differ in: " + names + "."));
  }

  private static List<String> roles(List<Difference> found) {
    return found.stream()
        .map(each -> each.path().replace(ROLE, "").split("[$\\[]", 2)[0])
        .distinct()
        .toList();
  }

  private static List<String> kindOf(List<Difference> found, String kind) {
    return found.isEmpty() ? List.of() : List.of(kind);
  }

  private static List<String> sentences(List<Difference> found) {
    return found.stream().map(Difference::sentence).toList();
  }

  private static <T> List<T> joined(List<T> first, List<T> second) {
    return Stream.concat(first.stream(), second.stream()).toList();
  }
}
