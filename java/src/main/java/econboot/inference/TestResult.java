package econboot.inference;

import econboot.run.Refusal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * What a test found: a row for each statistic and reference, the draws, and further details for R.
 * Add a statistic's asymptotic references from the least robust to the most, then its bootstraps.
 */
public final class TestResult {

  private final List<Row> rows = new ArrayList<>();
  private final Map<String, double[]> draws = new LinkedHashMap<>();
  private final List<Record> details = new ArrayList<>();
  private Optional<Prepared> prepared = Optional.empty();

  private record Estimate(double[] estimate) {}

  private record Degrees(int degrees) {}

  /** One line of the table. */
  public record Row(String statistic, String reference, double value, Reference distribution) {
    /** The p-value of the observed statistic. */
    public double pValue() {
      return distribution.pValue(value);
    }
  }

  /** Adds a line. Refuses a statistic that is not finite, so that none reaches a user. */
  public TestResult add(String statistic, String reference, double value, Reference distribution) {
    if (!Double.isFinite(value)) {
      throw new Refusal(
          "The statistic " + statistic + " cannot be computed for these data.",
          "A variance that it divides by is zero, or a matrix that it inverts is singular.",
          "Look for variables with few distinct values, or for instruments unrelated to the regressors.");
    }
    if (!(distribution instanceof Empirical empirical && empirical.draws().length == 0)) {
      rows.add(new Row(statistic, reference, value, distribution));
    }
    return this;
  }

  /** Adds the line "chisq", and tells R its degrees of freedom. */
  public TestResult addChiSquared(String statistic, double value, int degrees) {
    return add(statistic, "chisq", value, References.chiSquared(degrees)).withDegrees(degrees);
  }

  /** Tells R the degrees of freedom of a reference. */
  public TestResult withDegrees(int degrees) {
    return with(new Degrees(degrees));
  }

  /** Adds a statistic's draws and, if there are any, its line "bootstrap". */
  public TestResult addBootstrap(String statistic, double value, Empirical distribution) {
    return addDraws(statistic, distribution.draws())
        .add(statistic, Prepared.BOOTSTRAP, value, distribution);
  }

  /** Adds a column of draws. */
  public TestResult addDraws(String name, double[] column) {
    draws.put(name, column);
    return this;
  }

  /** Adds further findings, which go to R under the names of their components. */
  public TestResult with(Record findings) {
    details.add(findings);
    return this;
  }

  /** Adds the estimate at which the test was made. */
  public TestResult withEstimate(double... estimate) {
    return with(new Estimate(estimate));
  }

  /** Adds the same test at every other null value. */
  public TestResult preparedAs(Prepared test) {
    prepared = Optional.of(test);
    return this;
  }

  /** The line of the headline p-value: the last of the first statistic. */
  public Row headlineRow() {
    String statistic = rows.get(0).statistic;
    return rows.stream()
        .filter(row -> row.statistic.equals(statistic))
        .reduce((a, b) -> b)
        .orElseThrow();
  }

  /** The test at every null value, if it is of one coefficient and its plan had the room. */
  public Optional<Prepared> prepared() {
    return prepared;
  }

  /** The table. */
  public List<Row> rows() {
    return Collections.unmodifiableList(rows);
  }

  /** The first line with these labels. */
  public Row row(String statistic, String reference) {
    for (Row row : rows) {
      if (row.statistic.equals(statistic) && row.reference.equals(reference)) {
        return row;
      }
    }
    throw new Refusal("The test has no reference \"" + reference + "\" for " + statistic + ".");
  }

  /** One column of draws. */
  public double[] draws(String name) {
    return draws.get(name);
  }

  /** Every column of draws, by its name. */
  public Map<String, double[]> draws() {
    return Collections.unmodifiableMap(draws);
  }

  /** The further findings. */
  public List<Record> details() {
    return Collections.unmodifiableList(details);
  }
}
