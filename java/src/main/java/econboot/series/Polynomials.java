package econboot.series;

import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.RankRule;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Polynomials that are orthonormal on the data, by Arnoldi's method: each term is a variable times
 * an earlier term, orthogonalised twice. They span what raw powers do, but on 100 points raw powers
 * of degree 70 have a numerical rank of only 38.
 */
final class Polynomials {
  /** A term, and the first variable in its leading monomial. */
  private record Term(double[] values, int firstVariable) {}

  private final double[] weights;
  private final double[][] variables;
  private final List<double[]> basis = new ArrayList<>();
  private List<Term> parents = new ArrayList<>();

  /** Starts with the constant. Only the rows that {@code scale} covers shape the terms. */
  Polynomials(double[][] variables, double[] scale) {
    weights = Vectors.times(scale, scale);
    this.variables = Vectors.map(variables, this::centred);
    add(Vectors.filled(variables[0].length, 1))
        .ifPresent(constant -> parents.add(new Term(constant, variables.length)));
  }

  /** The terms up to a total degree. */
  static double[][] of(double[][] variables, int degree, double[] scale) {
    Polynomials series = new Polynomials(variables, scale);
    for (int d = 0; d < degree; d++) {
      series.nextDegree();
    }
    return series.basis.toArray(new double[0][]);
  }

  /**
   * Adds the terms of the next degree and returns them. Each monomial is made once, in
   * lexicographic order. In that order the multiples of a redundant term are redundant too, so it
   * needs no children.
   */
  double[][] nextDegree() {
    List<Term> children = new ArrayList<>();
    for (int j = 0; j < variables.length; j++) {
      int variable = j;
      for (Term parent : parents) {
        if (parent.firstVariable >= variable) {
          add(Vectors.times(parent.values, variables[variable]))
              .ifPresent(values -> children.add(new Term(values, variable)));
        }
      }
    }
    parents = children;
    return children.stream().map(Term::values).toArray(double[][]::new);
  }

  /** Adds what is new in a candidate, if anything is. */
  private Optional<double[]> add(double[] candidate) {
    double[] rest = withoutBasis(withoutBasis(candidate));
    double length = length(rest);
    if (!(length > RankRule.TOLERANCE * length(candidate))) {
      return Optional.empty();
    }
    double[] term = Vectors.scaled(rest, 1 / length);
    basis.add(term);
    return Optional.of(term);
  }

  private double[] withoutBasis(double[] vector) {
    double[][] terms = basis.toArray(new double[0][]);
    return Vectors.minus(
        vector, terms, new Matrix(terms, weights.length).times(Vectors.times(weights, vector)));
  }

  private double length(double[] vector) {
    return Math.sqrt(Vectors.dot(Vectors.times(weights, vector), vector));
  }

  private double[] centred(double[] variable) {
    double mean = Vectors.mean(Arrays.copyOf(variable, weights.length));
    return Vectors.plus(variable, -mean, Vectors.filled(variable.length, 1));
  }
}
