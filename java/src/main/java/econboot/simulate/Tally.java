package econboot.simulate;

import econboot.simulate.Findings.Finding;
import econboot.simulate.Findings.Line;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Counts of rejections. Being whole numbers, they add up to the same in any order. */
final class Tally {
  private final Map<Line, Count> counts = new TreeMap<>(Comparator.comparingInt(Line::position));
  private String failure = "";

  private record Count(int rejected, int tested) {
    Count plus(Count other) {
      return new Count(rejected + other.rejected, tested + other.tested);
    }
  }

  synchronized void add(Findings findings) {
    for (Finding finding : findings.found()) {
      double p = finding.pValue();
      Count count = new Count(p < findings.alpha() ? 1 : 0, Double.isNaN(p) ? 0 : 1);
      counts.merge(finding.line(), count, Count::plus);
    }
    if (failure.isEmpty()) {
      failure = findings.failure();
    }
  }

  synchronized String failure() {
    return failure;
  }

  record Columns(
      int[] position,
      List<String> test,
      List<String> statistic,
      List<String> reference,
      int[] rejected,
      int[] tested) {}

  synchronized Columns columns() {
    Set<Line> lines = counts.keySet();
    return new Columns(
        lines.stream().mapToInt(Line::position).toArray(),
        lines.stream().map(Line::test).toList(),
        lines.stream().map(Line::statistic).toList(),
        lines.stream().map(Line::reference).toList(),
        counts.values().stream().mapToInt(Count::rejected).toArray(),
        counts.values().stream().mapToInt(Count::tested).toArray());
  }
}
