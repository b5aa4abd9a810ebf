package econboot.run;

import java.util.List;

/** Input that the engine will not work on. The message goes to the user as it stands. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final Kind kind;

  /** The causes that some caller treats on their own. */
  public enum Kind {
    OTHER,
    MEMORY,
    PERFECT_FIT
  }

  /** Takes one line for the rule, then lines for what was found and for a way out. */
  public Refusal(String... lines) {
    this(Kind.OTHER, lines);
  }

  /** The same for a cause of its own. */
  public Refusal(Kind kind, String... lines) {
    super(String.join("\n", lines), null, false, false);
    this.kind = kind;
  }

  static Refusal forMemory(String... lines) {
    return new Refusal(Kind.MEMORY, lines);
  }

  public Kind kind() {
    return kind;
  }

  /** Whether the heap was too small, which says nothing about the data. */
  public boolean isForMemory() {
    return kind == Kind.MEMORY;
  }

  /** The same refusal with one more line. */
  public Refusal with(String line) {
    return new Refusal(kind, getMessage(), line);
  }

  /** Names in backticks, cut short when there are many. */
  public static String quote(List<String> names) {
    int shown = Math.min(names.size(), 5);
    String rest = names.size() > shown ? " and " + (names.size() - shown) + " more" : "";
    return "`" + String.join("`, `", names.subList(0, shown)) + "`" + rest;
  }
}
