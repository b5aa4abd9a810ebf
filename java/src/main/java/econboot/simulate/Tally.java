package econboot.simulate;

import econboot.simulate.Findings.Finding;
import econboot.simulate.Findings.Line;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** The p-values of some replications. Each has its own place, so they may arrive in any order. */
final class Tally {
  private final Map<Line, double[]> found = new TreeMap<>(Comparator.comparingInt(Line::position));
  private final int replications;
  private String failure = "";

  Tally(int replications) {
    this.replications = replications;
  }

  synchronized void add(int replication, Findings findings) {
    for (Finding finding : findings.found()) {
      found.computeIfAbsent(finding.line(), line -> untested())[replication] = finding.pValue();
    }
    if (failure.isEmpty()) {
      failure = findings.failure();
    }
  }

  synchronized String failure() {
    return failure;
  }

  record Lines(int[] position, List<String> test, List<String> statistic, List<String> reference) {}

  synchronized Lines lines() {
    Set<Line> lines = found.keySet();
    return new Lines(
        lines.stream().mapToInt(Line::position).toArray(),
        lines.stream().map(Line::test).toList(),
        lines.stream().map(Line::statistic).toList(),
        lines.stream().map(Line::reference).toList());
  }

  /** Every replication of one line, then of the next. NaN stands where nothing was tested. */
  synchronized double[] pValues() {
    return found.values().stream().flatMapToDouble(Arrays::stream).toArray();
  }

  private double[] untested() {
    double[] values = new double[replications];
    Arrays.fill(values, Double.NaN);
    return values;
  }
}
