package econboot.gmm.search;

import java.util.stream.IntStream;

/**
 * The monomials in some variables up to a degree, lowest degrees first. The list for a lower degree
 * is the beginning of that for a higher one.
 */
public final class Monomials {
  private final int variables;
  private final int degree;
  private final int[] sizes;
  private final int[][] exponents;
  private final int[][] raised;
  private final int[] parents;
  private final int[] lastVariables;

  public Monomials(int variables, int degree) {
    this.variables = variables;
    this.degree = degree;
    sizes = IntStream.rangeClosed(0, degree).map(d -> (int) count(variables, d)).toArray();
    exponents = new int[size()][variables];
    raised = new int[sizeUpTo(degree - 1)][variables];
    parents = new int[size()];
    lastVariables = new int[size()];
    int next = 1;
    for (int k = 0; k < raised.length; k++) {
      for (int j = lastVariables[k]; j < variables; j++) {
        exponents[next] = exponents[k].clone();
        exponents[next][j]++;
        parents[next] = k;
        lastVariables[next] = j;
        raised[k][j] = next++;
      }
    }
    for (int k = 0; k < raised.length; k++) {
      for (int j = 0; j < lastVariables[k]; j++) {
        raised[k][j] = raised[raised[parents[k]][j]][lastVariables[k]];
      }
    }
  }

  /** How many monomials there would be. */
  public static double count(int variables, int degree) {
    double count = 1;
    for (int d = 1; d <= degree; d++) {
      count = count * (variables + d) / d;
    }
    return count;
  }

  public int variables() {
    return variables;
  }

  public int degree() {
    return degree;
  }

  public int size() {
    return sizes[degree];
  }

  /** The number of monomials of at most this degree. */
  public int sizeUpTo(int lowerDegree) {
    return lowerDegree < 0 ? 0 : sizes[lowerDegree];
  }

  /** The power of variable j in monomial k. */
  public int exponent(int k, int j) {
    return exponents[k][j];
  }

  /** The index of monomial k times variable j. */
  public int raise(int k, int j) {
    return raised[k][j];
  }

  /** The index of the product of two monomials. */
  public int product(int a, int b) {
    return b == 0 ? a : raised[product(a, parents[b])][lastVariables[b]];
  }

  /** Every monomial's value at a point. */
  public double[] at(double[] point) {
    double[] values = new double[size()];
    evaluate(values, point);
    return values;
  }

  /** As {@link #at}, into an array. */
  void evaluate(double[] values, double[] point) {
    values[0] = 1;
    for (int k = 1; k < values.length; k++) {
      values[k] = values[parents[k]] * point[lastVariables[k]];
    }
  }
}
