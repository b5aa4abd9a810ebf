package econboot.data;

import econboot.linalg.Lanes;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * The passes over the rows of least squares on fixed effects. The terms of the largest factor are
 * swept out exactly, by fits within its levels. The others' effects, the smallest factor first, are
 * the <em>unknowns</em> of the {@link SweptEquations}.
 */
public final class Sweep {
  /** A pass over so many repays a second thread. */
  private static final int MANY_ROWS = 200_000;

  private final List<Part> swept = new ArrayList<>();
  private final List<Part> others = new ArrayList<>();
  private final double[][] inverseSquares;
  private final int unknowns;

  /**
   * A term's weighted entries. The column of a row is {@code first} plus its level.
   *
   * @param term its position among the effects' terms
   */
  record Part(int term, Grouping factor, double[] entries, int first) {
    /** Many rows are summed in two halves whatever the threads, so that those change nothing. */
    void addProducts(double[] sums, double[] vector) {
      if (vector.length < MANY_ROWS) {
        addProducts(sums, vector, 0, vector.length);
        return;
      }
      double[] late = new double[sums.length];
      Workers.both(
          () -> addProducts(sums, vector, 0, vector.length / 2),
          () -> addProducts(late, vector, vector.length / 2, vector.length));
      Lanes.addScaled(sums, 1, late, sums.length);
    }

    private void addProducts(double[] sums, double[] vector, int from, int to) {
      int[] levelOf = factor.levelOf();
      for (int i = from; i < to; i++) {
        sums[first + levelOf[i]] += entries[i] * vector[i];
      }
    }

    /** Adds the products of its columns, in the rows, with another's. */
    void addProducts(double[][] sums, Part other) {
      int[] levelOf = factor.levelOf();
      int[] otherOf = other.factor.levelOf();
      for (int i = 0; i < entries.length; i++) {
        sums[first + levelOf[i]][other.first + otherOf[i]] += entries[i] * other.entries[i];
      }
    }

    /** The column after its last. */
    int end() {
      return first + factor.levels();
    }

    void subtract(double[] vector, double[] effects) {
      int[] levelOf = factor.levelOf();
      Workers.forEachRange(
          vector.length,
          MANY_ROWS / 2,
          (from, to) -> {
            for (int i = from; i < to; i++) {
              vector[i] -= entries[i] * effects[first + levelOf[i]];
            }
          });
    }
  }

  /** For effects whose slopes are {@link OrthonormalSlopes}, each row times its scale. */
  public Sweep(Effects effects, double[] scale) {
    Heap.require((2.0 + effects.slopes().size()) * scale.length, "the fixed effects");
    List<EffectTerm> terms = effects.terms();
    List<Integer> largest = effects.largest();
    int count = 0;
    for (int t : largest) {
      swept.add(new Part(t, terms.get(t).factor(), terms.get(t).times(scale), 0));
    }
    List<Integer> rest =
        IntStream.range(0, terms.size())
            .boxed()
            .filter(t -> !largest.contains(t))
            .sorted(Comparator.comparingInt(t -> terms.get(t).factor().levels()))
            .toList();
    for (int t : rest) {
      others.add(new Part(t, terms.get(t).factor(), terms.get(t).times(scale), count));
      count += terms.get(t).factor().levels();
    }
    unknowns = count;
    inverseSquares = new double[swept.size()][swept.get(0).factor.levels()];
    for (int t = 0; t < inverseSquares.length; t++) {
      swept.get(t).addProducts(inverseSquares[t], swept.get(t).entries);
      inverseSquares[t] = inverses(inverseSquares[t]);
    }
  }

  /** n. */
  public int rows() {
    return swept.get(0).entries.length;
  }

  /** The rank of the largest factor's terms. */
  public int sweptRank() {
    return (int)
        Arrays.stream(inverseSquares).flatMapToDouble(Arrays::stream).filter(x -> x > 0).count();
  }

  /**
   * Turns a weighted vector into its residuals, and returns each term's effects. It returns nothing
   * if the solver, which gets the right side of the equations, finds no unknowns.
   */
  public Optional<double[][]> fit(double[] vector, Function<double[], Optional<double[]>> solver) {
    double[][] effects = new double[swept.size() + others.size()][];
    sweep(vector, effects);
    if (others.isEmpty()) {
      return Optional.of(effects);
    }
    double[] right = new double[unknowns];
    others.forEach(other -> other.addProducts(right, vector));
    return solver
        .apply(right)
        .map(
            found -> {
              if (Vectors.norm(found) > 0) {
                subtract(vector, found);
                sweep(vector, effects);
              }
              for (Part other : others) {
                effects[other.term] = Arrays.copyOfRange(found, other.first, other.end());
              }
              return effects;
            });
  }

  /** Takes from a vector the other terms' columns times these unknowns. */
  public void subtract(double[] vector, double[] found) {
    others.forEach(other -> other.subtract(vector, found));
  }

  List<Part> swept() {
    return swept;
  }

  List<Part> others() {
    return others;
  }

  int unknowns() {
    return unknowns;
  }

  /** One over the length of each column of a swept term. */
  double[] inverseLengths(int term) {
    return Arrays.stream(inverseSquares[term]).map(Math::sqrt).toArray();
  }

  /** A level without a slope has a column of zeros, whose effect stays zero. */
  static double[] inverses(double[] squares) {
    return Arrays.stream(squares).map(square -> square > 0 ? 1 / square : 0).toArray();
  }

  private void sweep(double[] vector, double[][] effects) {
    for (int t = 0; t < inverseSquares.length; t++) {
      Part part = swept.get(t);
      double[] own = new double[inverseSquares[t].length];
      part.addProducts(own, vector);
      Lanes.multiply(own, own, inverseSquares[t], own.length);
      part.subtract(vector, own);
      effects[part.term] =
          effects[part.term] == null ? own : Vectors.plus(effects[part.term], 1, own);
    }
  }
}
