package econboot.iv;

import java.util.Locale;

/** What a test's null hypothesis is about. */
public enum Question {
  COEFFICIENT,
  OVERIDENTIFICATION,
  EXOGENEITY;

  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
