package econboot.inference;

import econboot.run.Refusal;
import econboot.edge.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * What a test found: a row for each statistic and reference, the draws, and further details for R.
 * Add a statistic's asymptotic references from the least robust to the most, then its bootstraps.
 */
public final class TestResult {
  private static final int CURVE_POINTS = 101;

  private final List<Row> rows = new ArrayList<>();
  private final Map<String, double[]> draws = new LinkedHashMap<>();
  private final Values details = new Values();

  private final Map<Kind, Supplier<Inversion>> inversions = new EnumMap<>(Kind.class);

  /** Which reference a confidence set uses: the most robust asymptotic one, or the bootstrap. */
  public enum Kind {
    ASYMPTOTIC,
    BOOTSTRAP
  }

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

  /** Adds a statistic's draws and, if there are any, its line "bootstrap". */
  public TestResult addBootstrap(String statistic, double value, Empirical distribution) {
    return addDraws(statistic, distribution.draws())
        .add(statistic, "bootstrap", value, distribution);
  }

  /** Adds a column of draws. */
  public TestResult addDraws(String name, double[] column) {
    draws.put(name, column);
    return this;
  }

  /** Offers a way to invert the test that needs no further draws. */
  public TestResult invertedBy(Kind kind, Supplier<Inversion> inversion) {
    inversions.put(kind, inversion);
    return this;
  }

  /** The kind of reference that gives the headline p-value. */
  public Kind headline() {
    boolean drawn = rows.stream().anyMatch(row -> row.distribution instanceof Empirical);
    return drawn ? Kind.BOOTSTRAP : Kind.ASYMPTOTIC;
  }

  /** The line of the headline p-value: the last of the first statistic. */
  public Row headlineRow() {
    String statistic = rows.get(0).statistic;
    return rows.stream()
        .filter(row -> row.statistic.equals(statistic))
        .reduce((a, b) -> b)
        .orElseThrow();
  }

  /** The inversion under a kind of reference, if the test has that reference and offers it. */
  public Optional<Inversion> inversion(Kind kind) {
    boolean offered =
        inversions.containsKey(kind) && (kind == Kind.ASYMPTOTIC || kind == headline());
    return offered ? Optional.of(inversions.get(kind).get()) : Optional.empty();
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

  /** Further outputs, which go to R under their own names. */
  public Values details() {
    return details;
  }

  /** Writes everything in the form that R's {@code new_test()} reads. */
  public void write(Values out, double alpha) {
    int count = rows.size();
    String[][] labels = new String[2][count];
    double[][] numbers = new double[3][count];
    int[] simulated = new int[count];
    for (int r = 0; r < count; r++) {
      Row row = rows.get(r);
      labels[0][r] = row.statistic;
      labels[1][r] = row.reference;
      numbers[0][r] = row.value;
      numbers[1][r] = row.distribution.critical(alpha);
      numbers[2][r] = row.pValue();
      simulated[r] = row.distribution instanceof Empirical ? 1 : 0;
    }
    out.group("table")
        .put("statistic", labels[0])
        .put("reference", labels[1])
        .put("value", numbers[0])
        .put("critical", numbers[1])
        .put("p_value", numbers[2])
        .put("simulated", simulated);
    out.put("draw_names", List.copyOf(draws.keySet()));
    out.putColumns("draws", draws.values().toArray(new double[0][]));
    writeDensities(out.group("density"));
    out.putAll(details);
  }

  /** For each asymptotic line, its density over the bulk of its distribution. */
  private void writeDensities(Values out) {
    List<double[]> points = new ArrayList<>();
    List<double[]> heights = new ArrayList<>();
    for (Row row : rows) {
      Reference reference = row.distribution;
      if (!(reference instanceof Empirical)) {
        double high = reference.critical(1e-3);
        // Only a two-sided reference finds a large negative value extreme.
        double low = reference.pValue(-high) < 0.5 && high > 0 ? -high : reference.critical(0.999);
        double[] x = new double[CURVE_POINTS];
        double[] y = new double[CURVE_POINTS];
        for (int k = 0; k < CURVE_POINTS; k++) {
          x[k] = low + (high - low) * (k + 0.5) / CURVE_POINTS;
          y[k] = reference.density(x[k]);
        }
        points.add(x);
        heights.add(y);
      }
    }
    out.putColumns("x", points.toArray(new double[0][]));
    out.putColumns("y", heights.toArray(new double[0][]));
  }
}
