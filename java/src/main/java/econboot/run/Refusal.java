package econboot.run;

import java.util.List;
import java.util.stream.Stream;

/**
 * Input that the engine will not work on. The message goes to the user as it stands. A lack of
 * memory is a {@link HeapShortage}, and any other exception is a fault of ours.
 */
public class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String[] lines;

  /** Takes one line for the rule, then lines for what was found and for a way out. */
  public Refusal(String... lines) {
    super(String.join("\n", lines), null, false, false);
    this.lines = lines;
  }

  /** The rule, and then the other lines. */
  public List<String> lines() {
    return List.of(lines);
  }

  /** The same refusal with one more line. */
  public Refusal with(String line) {
    return new Refusal(Stream.concat(Stream.of(lines), Stream.of(line)).toArray(String[]::new));
  }

  /** Names in backticks, cut short when there are many. */
  public static String quote(List<String> names) {
    int shown = Math.min(names.size(), 5);
    String rest = names.size() > shown ? " and " + (names.size() - shown) + " more" : "";
    return "`" + String.join("`, `", names.subList(0, shown)) + "`" + rest;
  }
}
