package econboot.projection;

import econboot.data.DataCalls;
import econboot.data.EffectTerm;
import econboot.data.Effects;
import econboot.data.Grouping;
import econboot.edge.Call;
import econboot.edge.Values;
import econboot.linalg.Vectors;
import econboot.run.SplitMix;
import java.util.Arrays;
import java.util.Comparator;
import java.util.DoubleSummaryStatistics;
import java.util.List;

/** The call behind R's {@code fixef()} and {@code predict()}. */
public final class EffectsCalls {
  private EffectsCalls() {}

  /**
   * Splits each row's sum of effects among the terms, whose codes run from 1. Also gives random
   * effects that sum to zero in every row: a new row can be predicted only if they do so there too.
   */
  public static void split(Call call) {
    double[] sums = call.in().numbers("sums");
    Values given = call.in().group("effects");
    Effects effects = DataCalls.effects(call.in(), sums.length, false);
    List<EffectTerm> terms = effects.terms();
    Values variables = call.in().group("slopes");
    List<String> names =
        given.names().stream().sorted(Comparator.comparing(variables::has)).toList();
    Absorption absorption = new Absorption(effects, Vectors.filled(sums.length, 1));
    double[][] found = absorption.solve(sums);
    double[][] free = new double[found.length][];
    double[] probe = new double[sums.length];
    for (int f = 0; f < free.length; f++) {
      long key = SplitMix.word(2, f);
      double unit = 0x1p-63 / range(terms.get(f));
      free[f] = new double[found[f].length];
      Arrays.setAll(free[f], level -> SplitMix.word(key, level) * unit);
      probe = Vectors.plus(probe, 1, terms.get(f).expand(free[f]));
    }
    double[][] fitted = absorption.solve(probe);
    // From the last to the first, so that no move undoes another.
    for (int f = free.length - 1; f >= 0; f--) {
      String name = names.get(f);
      Grouping factor = terms.get(f).factor();
      int[] firstRows = firstRows(given.integers(name), factor.levels());
      if (f > 0 && !terms.get(f).isSlope()) {
        moveToFirst(found, effects.factors(), f, firstRows);
      }
      int[] byCode = Vectors.select(factor.levelOf(), firstRows);
      call.out().group("effects").put(name, Vectors.select(found[f], byCode));
      call.out().group("free").put(name, Vectors.select(Vectors.minus(free[f], fitted[f]), byCode));
    }
  }

  /** A slope's random effects are divided by this, so that its variable's units do not matter. */
  private static double range(EffectTerm term) {
    if (!term.isSlope()) {
      return 1;
    }
    DoubleSummaryStatistics values = Arrays.stream(term.values()).summaryStatistics();
    double range = values.getMax() - values.getMin();
    return range > 0 ? range : values.getMax() == 0 ? 1 : Math.abs(values.getMax());
  }

  private static int[] firstRows(int[] codes, int levels) {
    int[] rows = new int[levels];
    for (int i = codes.length - 1; i >= 0; i--) {
      rows[codes[i] - 1] = i;
    }
    return rows;
  }

  /** In each set of levels linked with the first factor's, the level of least code becomes zero. */
  private static void moveToFirst(
      double[][] effects, List<Grouping> factors, int f, int[] firstRows) {
    Grouping linked = factors.get(0).linkedWith(factors.get(f));
    double[] reference = new double[linked.levels()];
    for (int code = firstRows.length - 1; code >= 0; code--) {
      int row = firstRows[code];
      reference[linked.levelOf()[row]] = effects[f][factors.get(f).levelOf()[row]];
    }
    for (int moved : new int[] {0, f}) {
      double[] shift = new double[effects[moved].length];
      for (int i = 0; i < linked.levelOf().length; i++) {
        shift[factors.get(moved).levelOf()[i]] = reference[linked.levelOf()[i]];
      }
      effects[moved] = Vectors.plus(effects[moved], moved == 0 ? 1 : -1, shift);
    }
  }
}
