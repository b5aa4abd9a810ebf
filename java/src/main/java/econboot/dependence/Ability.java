package econboot.dependence;

/** What a procedure may need of a {@link Dependence}. */
public enum Ability {
  /** To treat each row as its own unit, as the methods without a robust form do. */
  EXCHANGE_ROWS("assumes independent rows, so it cannot use clusters or other dependence"),
  /** To leave out or simulate one unit at a time, which needs units that are unrelated. */
  LEAVE_OUT_UNITS("needs independent rows or one-way clusters"),
  DRAW_WILD_WEIGHTS("needs independent rows or clusters"),
  RESAMPLE_BLOCKS("needs independent rows, one-way clusters or a series");

  /** The rule, to follow the name of a procedure. */
  final String rule;

  Ability(String rule) {
    this.rule = rule;
  }
}
