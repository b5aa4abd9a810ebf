package econboot.simulate;

import econboot.inference.TestResult;
import econboot.resample.Plan;
import econboot.run.Refusal;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * What the tests of one replication found. A test that refuses the data leaves the others alone.
 */
final class Findings {
  /** More than the lines in any test's table. */
  private static final int LINES_PER_TEST = 100;

  private final double alpha;
  private final List<Finding> found = new ArrayList<>();
  private int tests;
  private String failure = "";

  /**
   * One line of a test's table.
   *
   * @param position orders the lines of a design, whichever of its tests failed
   */
  record Line(int position, String test, String statistic, String reference) {}

  record Finding(Line line, double pValue) {}

  private Findings(double alpha) {
    this.alpha = alpha;
  }

  /** Runs one replication of a design, with B draws in each bootstrap. */
  static Findings of(Design design, Replication replication, int draws, double alpha) {
    Findings findings = new Findings(alpha);
    Plan plan = new Plan(draws, replication.bootstrapSeed());
    findings.attempt(() -> design.replicate(replication.noise(), plan, findings));
    return findings;
  }

  /** The level of the tests. */
  double alpha() {
    return alpha;
  }

  /** Runs a test and keeps its p-values. */
  void add(String test, Supplier<TestResult> result) {
    addLines(test, () -> result.get().rows());
  }

  /** The same for some lines of a table. */
  void addLines(String test, Supplier<List<TestResult.Row>> lines) {
    List<TestResult.Row> rows = new ArrayList<>();
    attempt(() -> rows.addAll(lines.get()));
    addRows(test, rows);
  }

  /** Keeps the p-values of a test that has run. */
  void addRows(String test, List<TestResult.Row> rows) {
    int position = LINES_PER_TEST * tests++;
    for (TestResult.Row row : rows) {
      Line line = new Line(position++, test, row.statistic(), row.reference());
      found.add(new Finding(line, row.pValue()));
    }
  }

  /** A p-value is NaN if no bootstrap draw could be computed. */
  List<Finding> found() {
    return found;
  }

  /** Why a test refused the data, or nothing. */
  String failure() {
    return failure;
  }

  private void attempt(Runnable work) {
    try {
      work.run();
    } catch (Refusal refusal) {

      failure = refusal.getMessage();
    }
  }
}
