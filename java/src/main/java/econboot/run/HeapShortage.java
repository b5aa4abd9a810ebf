package econboot.run;

import java.util.List;

/**
 * Too little memory. It says nothing about the data, so no answer may be put in the work's place.
 */
public final class HeapShortage extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final String[] lines;

  HeapShortage(String... lines) {
    super(String.join("\n", lines), null, false, false);
    this.lines = lines;
  }

  /** What did not fit, and then the way out. */
  public List<String> lines() {
    return List.of(lines);
  }
}
