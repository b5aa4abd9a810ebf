package econboot.data;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Fixed effects: a dummy for each level of some factors, and any slopes that vary by level.
 *
 * @param reused whether the projection will serve draws or leverages, and so repays a factorisation
 *     that would be too slow for one fit
 */
public record Effects(List<Grouping> factors, List<EffectTerm> slopes, boolean reused) {
  /** No effects. */
  public static final Effects NONE = new Effects(List.of(), false);

  /** Dummies alone. */
  public Effects(List<Grouping> factors, boolean reused) {
    this(factors, List.of(), reused);
  }

  /** Whether there are none. */
  public boolean isEmpty() {
    return factors.isEmpty() && slopes.isEmpty();
  }

  /** Whether they are the dummies of one factor. */
  public boolean isOneFactor() {
    return factors.size() == 1 && slopes.isEmpty();
  }

  /** The dummies of each factor, then the slopes. */
  public List<EffectTerm> terms() {
    return Stream.concat(factors.stream().map(EffectTerm::dummies), slopes.stream()).toList();
  }

  /** The number of columns: one for each level of each term. */
  public int levels() {
    int levels = 0;
    for (EffectTerm term : terms()) {
      levels += term.factor().levels();
    }
    return levels;
  }

  /** A column for each level of each term, each row times its scale. */
  public double[][] columns(double[] scale) {
    List<double[]> columns = new ArrayList<>();
    for (EffectTerm term : terms()) {
      Grouping factor = term.factor();
      double[] entries = term.times(scale);
      double[][] own = new double[factor.levels()][scale.length];
      for (int i = 0; i < scale.length; i++) {
        own[factor.levelOf()[i]][i] = entries[i];
      }
      columns.addAll(List.of(own));
    }
    return columns.toArray(double[][]::new);
  }

  /** The effects on some rows. */
  public Effects select(int[] rows) {
    return new Effects(
        factors.stream().map(factor -> factor.select(rows)).toList(),
        slopes.stream().map(slope -> slope.select(rows)).toList(),
        reused);
  }

  /** Those that are nested in any of these groupings of the rows. */
  public Effects nestedIn(int[]... groupings) {
    return where(factor -> Stream.of(groupings).anyMatch(factor::isNestedIn));
  }

  /** Those that are not nested in these groups. */
  public Effects crossing(int[] groups) {
    return where(factor -> !factor.isNestedIn(groups));
  }

  /** The same with the factors by falling number of levels. */
  public Effects bySize() {
    return new Effects(
        factors.stream().sorted(Comparator.comparingInt(factor -> -factor.levels())).toList(),
        slopes,
        reused);
  }

  /**
   * The positions among {@link #terms} of the dummies and slopes of the factor that has the most
   * columns. After {@link OrthonormalSlopes} those are orthogonal, and so cheap to take out.
   */
  public List<Integer> largest() {
    List<EffectTerm> terms = terms();
    List<Integer> largest = List.of();
    long most = -1;
    for (int first = 0; first < terms.size(); first++) {
      List<Integer> own = new ArrayList<>(List.of(first));
      for (int t = Math.max(first + 1, factors.size()); t < terms.size(); t++) {
        if (terms.get(t).sharesFactor(terms.get(first))) {
          own.add(t);
        }
      }
      long columns = (long) own.size() * terms.get(first).factor().levels();
      if (columns > most) {
        most = columns;
        largest = own;
      }
    }
    return largest;
  }

  /** Their part of the fingerprint of a replication record, if there are any. */
  public Map<String, double[]> fingerprint() {
    return isEmpty() ? Map.of() : Map.of("effects", Fingerprint.ofTerms(terms()));
  }

  private Effects where(Predicate<Grouping> holds) {
    return new Effects(
        factors.stream().filter(holds).toList(),
        slopes.stream().filter(slope -> holds.test(slope.factor())).toList(),
        false);
  }
}
