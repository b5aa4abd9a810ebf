package econboot.inference;

import econboot.edge.Call;
import econboot.edge.Values;
import econboot.inference.TestResult.Row;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Gives R the results of tests, and their confidence sets. */
public final class ResultCalls {
  private static final int CURVE_POINTS = 101;

  private ResultCalls() {}

  /** Writes a result in the form that R's {@code new_test()} reads. */
  public static void write(TestResult result, Call call) {
    double alpha = call.in().number("alpha");
    List<Row> rows = result.rows();
    call.out()
        .group("table")
        .put("statistic", rows.stream().map(Row::statistic).toList())
        .put("reference", rows.stream().map(Row::reference).toList())
        .put("value", rows.stream().mapToDouble(Row::value).toArray())
        .put(
            "critical",
            rows.stream().mapToDouble(row -> row.distribution().critical(alpha)).toArray())
        .put("p_value", rows.stream().mapToDouble(Row::pValue).toArray())
        .put(
            "simulated",
            rows.stream()
                .mapToInt(row -> row.distribution() instanceof Empirical ? 1 : 0)
                .toArray());
    call.out()
        .put("draw_names", List.copyOf(result.draws().keySet()))
        .putColumns("draws", result.draws().values().toArray(new double[0][]));
    writeDensities(rows, call.out().group("density"));
    result.details().forEach(call.out()::write);
  }

  /**
   * Answers with "p_values" if the inputs have a "grid", and otherwise with the "set" at "alpha".
   */
  public static void answer(Inversion inversion, Call call) {
    double alpha = call.in().number("alpha");
    if (call.in().has("grid")) {
      double[] grid = call.in().numbers("grid");
      double[] heights = new double[grid.length];
      Workers.forEach(grid.length, k -> heights[k] = inversion.pValue(grid[k]));
      call.out().put("p_values", heights);
    } else {
      call.out().putColumns("set", inversion.set().apply(alpha).bounds());
    }
  }

  /** The same under a reference; a joint set has "statistics" on a grid, or else its "extent". */
  public static void answer(Prepared prepared, String reference, Call call) {
    prepared
        .joint()
        .ifPresentOrElse(
            joint -> answer(joint, call), () -> answer(prepared.under(reference), call));
  }

  private static void answer(JointSet joint, Call call) {
    double alpha = call.in().number("alpha");
    if (call.in().has("grid")) {
      double[][] grid = call.in().columns("grid");
      double[] heights = new double[grid[0].length];
      Workers.forEach(
          heights.length,
          k -> heights[k] = joint.statistic().applyAsDouble(grid[0][k], grid[1][k]));
      call.out().put("statistics", heights);
    } else {
      call.out()
          .group("extent")
          .putColumns("first", joint.first().set().apply(alpha).bounds())
          .putColumns("second", joint.second().set().apply(alpha).bounds());
    }
  }

  /** The adjusted p-values of {@code stepdown_test()}. */
  public static void stepDown(Call call) {
    call.out().write(StepDown.of(call.in().numbers("statistics"), call.in().columns("draws")));
  }

  /** For each asymptotic line, its density over the bulk of its distribution. */
  private static void writeDensities(List<Row> rows, Values out) {
    List<double[]> points = new ArrayList<>();
    List<double[]> heights = new ArrayList<>();
    for (Row row : rows) {
      Reference reference = row.distribution();
      if (!(reference instanceof Empirical)) {
        double high = reference.critical(1e-3);
        // Only a two-sided reference finds a large negative value extreme.
        double low = reference.pValue(-high) < 0.5 && high > 0 ? -high : reference.critical(0.999);
        double[] x = new double[CURVE_POINTS];
        Arrays.setAll(x, k -> low + (high - low) * (k + 0.5) / CURVE_POINTS);
        points.add(x);
        heights.add(Arrays.stream(x).map(reference::density).toArray());
      }
    }
    out.putColumns("x", points.toArray(new double[0][]));
    out.putColumns("y", heights.toArray(new double[0][]));
  }
}
