package econboot.data;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Fixed effects: a dummy for each level of some factors.
 *
 * @param reused whether the projection will serve draws or leverages, and so repays a factorisation
 *     that would be too slow for one fit
 */
public record Effects(List<Grouping> factors, boolean reused) {
  /** No effects. */
  public static final Effects NONE = new Effects(List.of(), false);

  /** Whether there are none. */
  public boolean isEmpty() {
    return factors.isEmpty();
  }

  /** The number of dummies. */
  public int levels() {
    int levels = 0;
    for (Grouping factor : factors) {
      levels += factor.levels();
    }
    return levels;
  }

  /** The effects on some rows. */
  public Effects select(int[] rows) {
    return new Effects(factors.stream().map(factor -> factor.select(rows)).toList(), reused);
  }

  /** Those that are nested in any of these groupings of the rows. */
  public Effects nestedIn(int[]... groupings) {
    return new Effects(
        factors.stream()
            .filter(factor -> Stream.of(groupings).anyMatch(factor::isNestedIn))
            .toList(),
        false);
  }

  /** The factors by falling number of levels. */
  public List<Grouping> bySize() {
    return factors.stream().sorted(Comparator.comparingInt(factor -> -factor.levels())).toList();
  }

  /** Their part of the fingerprint of a replication record, if there are any. */
  public Map<String, double[]> fingerprint() {
    return isEmpty()
        ? Map.of()
        : Map.of("effects", Fingerprint.of(factors.stream().map(Grouping::asColumn).toList()));
  }
}
