package econboot.iv;

/** What a test's null hypothesis is about. */
public enum Question {
  COEFFICIENT,
  OVERIDENTIFICATION,
  EXOGENEITY
}
