package econboot.inference;

import java.util.Optional;

/**
 * A test of one coefficient that has made its pass over the data. It answers at any null value, and
 * gives the set at any level, without the rows and without a draw. If it is a record, R's result
 * keeps its components as plain arrays.
 */
@FunctionalInterface
public interface Prepared {
  /** The name of the reference that the draws give. */
  String BOOTSTRAP = "bootstrap";

  /** The test under one of the references in its table. */
  Inversion under(String reference);

  /** The set of a test of two coefficients, which then answers in place of {@link #under}. */
  default Optional<JointSet> joint() {
    return Optional.empty();
  }

  /** Whether a result should carry its set; otherwise that is found when it is asked for. */
  default boolean carriesSet() {
    return true;
  }
}
