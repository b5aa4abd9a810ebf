package econboot.linalg;

import java.util.Arrays;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The combinations of some columns that are zero, each solved for its last column. Those are the
 * columns that lm drops, whichever a factorisation in another order skipped.
 */
public final class Relations {
  /** A term this much shorter than the longest of its relation is rounding. */
  private static final double ROUNDING = 1e-7;

  private final int hidden;
  private final double[] squares;
  private final NavigableMap<Integer, NavigableMap<Integer, Double>> byLast = new TreeMap<>();

  /**
   * Starts with none.
   *
   * @param hidden how many of the first columns are of no interest
   * @param squares each column's squared length
   */
  public Relations(int hidden, double[] squares) {
    this.hidden = hidden;
    this.squares = squares;
  }

  /** Takes a relation that is independent of those so far, and may change it. */
  public void add(NavigableMap<Integer, Double> relation) {
    double longest = 0;
    for (Map.Entry<Integer, Double> term : relation.entrySet()) {
      longest = Math.max(longest, length(term));
    }
    relation.headMap(hidden).clear();
    while (!relation.isEmpty()) {
      Map.Entry<Integer, Double> last = relation.pollLastEntry();
      if (length(last) < ROUNDING * longest) {
        continue;
      }
      NavigableMap<Integer, Double> earlier = byLast.get(last.getKey());
      if (earlier == null) {
        relation.replaceAll((column, value) -> value / last.getValue());
        byLast.put(last.getKey(), relation);
        return;
      }
      earlier.forEach(
          (column, value) -> relation.merge(column, -last.getValue() * value, Double::sum));
    }
  }

  /** Whether earlier columns reproduce this one. */
  public boolean drops(int column) {
    return byLast.containsKey(column);
  }

  /** Moves the coefficients of dropped columns, a row for each that is not hidden, to kept ones. */
  public void clearDropped(Matrix coefficients) {
    byLast
        .descendingMap()
        .forEach(
            (last, relation) -> {
              double[] moved = coefficients.row(last - hidden);
              relation.forEach(
                  (column, value) ->
                      Lanes.addScaled(
                          coefficients.row(column - hidden), -value, moved, coefficients.width()));
              Arrays.fill(moved, 0);
            });
  }

  private double length(Map.Entry<Integer, Double> term) {
    return Math.abs(term.getValue()) * Math.sqrt(squares[term.getKey()]);
  }
}
