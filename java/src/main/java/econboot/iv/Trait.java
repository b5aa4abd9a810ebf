package econboot.iv;

/** The designs in which a test is valid, and then what it needs. */
enum Trait {
  WEAK_INSTRUMENTS,
  MANY_INSTRUMENTS,
  /** Even with heteroskedasticity. */
  MANY_CONTROLS,
  HETEROSKEDASTICITY,
  CLUSTERS,
  /** It runs without the rows of leverage one. */
  LEAVES_OUT,
  /** It is about columns that the user names, so a size check cannot run it. */
  NAMES_COLUMNS,
  /** A size check runs it only when asked to, so that stored checks keep their tests. */
  ON_REQUEST,
  /** It inverts the variance of all moments, which is slow and costs power if they are many. */
  INVERTS_MOMENTS
}
