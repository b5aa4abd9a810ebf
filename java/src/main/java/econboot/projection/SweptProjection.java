package econboot.projection;

import econboot.data.EffectTerm;
import econboot.data.Effects;
import econboot.data.Grouping;
import econboot.data.RowSource;
import econboot.linalg.Cholesky;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;

/**
 * A projection on the effects of one large factor and a few more columns, such as firms' trends and
 * years. The large factor is swept out level by level, and the rest have small dense normal
 * equations. That gives residuals and the exact rank; all else is left to the sparse factorisation,
 * which a plain fit then never makes.
 */
final class SweptProjection implements Projection {
  /** A pivot between these shares of its diagonal is left to the factorisation to judge. */
  private static final double PLAINLY_KEPT = 1e-4;

  private static final double PLAINLY_SKIPPED = 1e-9;

  private final Supplier<SparseProjection> factorised;
  private final List<Part> swept = new ArrayList<>();
  private final List<Part> others = new ArrayList<>();
  private final Grouping factor;
  private final double[][] inverseSquares;
  private final double[] diagonal;
  private final Cholesky equations;
  private final int rank;

  /** A term's weighted entries. The column of a row is {@code first} plus its level. */
  private record Part(int[] levelOf, double[] entries, int first) {
    void addProducts(double[] sums, double[] vector) {
      for (int i = 0; i < vector.length; i++) {
        sums[first + levelOf[i]] += entries[i] * vector[i];
      }
    }

    void subtract(double[] vector, double[] effects) {
      for (int i = 0; i < vector.length; i++) {
        vector[i] -= entries[i] * effects[first + levelOf[i]];
      }
    }
  }

  private SweptProjection(Effects effects, double[] scale, Supplier<SparseProjection> factorised) {
    this.factorised = factorised;
    Heap.require((2.0 + effects.slopes().size()) * scale.length, "the fixed effects");
    List<EffectTerm> terms = effects.terms();
    List<Integer> largest = effects.largest();
    factor = terms.get(largest.get(0)).factor();
    int count = 0;
    for (int t = 0; t < terms.size(); t++) {
      EffectTerm term = terms.get(t);
      if (largest.contains(t)) {
        swept.add(new Part(factor.levelOf(), term.times(scale), 0));
      } else {
        others.add(new Part(term.factor().levelOf(), term.times(scale), count));
        count += term.factor().levels();
      }
    }
    inverseSquares = new double[swept.size()][factor.levels()];
    int inUse = 0;
    for (int t = 0; t < inverseSquares.length; t++) {
      double[] own = inverseSquares[t];
      swept.get(t).addProducts(own, swept.get(t).entries);
      for (int level = 0; level < own.length; level++) {
        inUse += own[level] > 0 ? 1 : 0;
        own[level] = own[level] > 0 ? 1 / own[level] : 0;
      }
    }
    Heap.require((double) count * count, "the fixed effects");
    Matrix products = products(count);
    diagonal = new double[count];
    Arrays.setAll(diagonal, c -> products.get(c, c));
    if (count > 0) {
      sweepProducts(products);
    }
    equations = Cholesky.inPlace(products, Vectors.scaled(diagonal, PLAINLY_KEPT));
    rank = inUse + equations.rank();
  }

  /** The projection, unless its rank is in any doubt. The slopes must be orthonormal. */
  static Optional<Projection> of(
      Effects effects, double[] scale, Supplier<SparseProjection> factorised) {
    SweptProjection form = new SweptProjection(effects, scale, factorised);
    return form.skipsOnlyDependent() ? Optional.of(form) : Optional.empty();
  }

  /** The upper triangle of the other columns' products. */
  private Matrix products(int count) {
    double[][] out = new double[count][count];
    for (int a = 0; a < others.size(); a++) {
      Part one = others.get(a);
      for (Part two : others.subList(a, others.size())) {
        for (int i = 0; i < one.entries.length; i++) {
          out[one.first + one.levelOf[i]][two.first + two.levelOf[i]] +=
              one.entries[i] * two.entries[i];
        }
      }
    }
    return new Matrix(out, count);
  }

  /** Takes from those products what each column of the large factor explains. */
  private void sweepProducts(Matrix products) {
    Grouping.Members members = factor.members();
    double[] shared = new double[products.width()];
    int[] touched = new int[shared.length];
    boolean[] isTouched = new boolean[shared.length];
    for (int t = 0; t < inverseSquares.length; t++) {
      double[] entries = swept.get(t).entries;
      for (int level = 0; level < factor.levels(); level++) {
        if (level % 256 == 0) {
          Workers.checkpoint();
        }
        int count = 0;
        for (Part other : others) {
          for (int k = members.start()[level]; k < members.start()[level + 1]; k++) {
            int i = members.rows()[k];
            int column = other.first + other.levelOf[i];
            shared[column] += entries[i] * other.entries[i];
            if (!isTouched[column]) {
              isTouched[column] = true;
              touched[count++] = column;
            }
          }
        }
        Arrays.sort(touched, 0, count);
        for (int a = 0; a < count; a++) {
          double[] row = products.row(touched[a]);
          double multiple = inverseSquares[t][level] * shared[touched[a]];
          for (int b = a; b < count; b++) {
            row[touched[b]] -= multiple * shared[touched[b]];
          }
          shared[touched[a]] = 0;
          isTouched[touched[a]] = false;
        }
      }
    }
  }

  /**
   * Pivots have the rounding of long sums, so a mix of the skipped columns is tried on the rows.
   */
  private boolean skipsOnlyDependent() {
    boolean[] kept = equations.keptColumns();
    double[] mix = new double[kept.length];
    for (int c = 0; c < kept.length; c++) {
      if (!kept[c] && diagonal[c] > 0) {
        if (Math.abs(equations.pivot(c)) > PLAINLY_SKIPPED * diagonal[c]) {
          return false;
        }
        mix[c] = (2 + StrictMath.sin(c)) / Math.sqrt(diagonal[c]);
      }
    }
    double[] column = new double[rows()];
    others.forEach(other -> other.subtract(column, mix));
    return equations.isFullRank() || Vectors.norm(residuals(column)) <= RankRule.TOLERANCE;
  }

  private void sweep(double[] vector) {
    for (int t = 0; t < inverseSquares.length; t++) {
      double[] effects = new double[factor.levels()];
      swept.get(t).addProducts(effects, vector);
      Lanes.multiply(effects, effects, inverseSquares[t], effects.length);
      swept.get(t).subtract(vector, effects);
    }
  }

  @Override
  public double[] residuals(double[] vector) {
    double[] rest = vector.clone();
    sweep(rest);
    if (equations.rank() > 0) {
      double[] right = new double[diagonal.length];
      others.forEach(other -> other.addProducts(right, rest));
      double[] effects = equations.solve(right);
      others.forEach(other -> other.subtract(rest, effects));
      sweep(rest);
    }
    return rest;
  }

  @Override
  public double[] fitted(double[] vector) {
    return Vectors.minus(vector, residuals(vector));
  }

  @Override
  public int rows() {
    return factor.levelOf().length;
  }

  @Override
  public int rank() {
    return rank;
  }

  @Override
  public int width() {
    return factorised.get().width();
  }

  @Override
  public boolean[] kept() {
    return new boolean[0];
  }

  @Override
  public Matrix coefficientMap() {
    return factorised.get().coefficientMap();
  }

  @Override
  public double[] coordinates(double[] vector) {
    return factorised.get().coordinates(vector);
  }

  @Override
  public double[] expand(double[] coordinates) {
    return factorised.get().expand(coordinates);
  }

  @Override
  public double[] leverages() {
    return factorised.get().leverages();
  }

  @Override
  public Matrix gram(double[] weights) {
    return factorised.get().gram(weights);
  }

  @Override
  public UnaryOperator<double[]> gramTimes(double[] weights) {
    return factorised.get().gramTimes(weights);
  }

  @Override
  public Matrix groupCoordinates(int[] rows, int[] groups, double[] values, int count) {
    return factorised.get().groupCoordinates(rows, groups, values, count);
  }

  @Override
  public double groupSquares(int[] rows, int[] groups, double[] values, int count) {
    return factorised.get().groupSquares(rows, groups, values, count);
  }

  @Override
  public Lanes.Sum<double[][]> coordinateSum(int lanes) {
    return factorised.get().coordinateSum(lanes);
  }

  @Override
  public Lanes.Addend expansion(double[][] coordinates, int lanes) {
    return factorised.get().expansion(coordinates, lanes);
  }

  @Override
  public long doublesPerLane() {
    return factorised.get().doublesPerLane();
  }

  @Override
  public RowSource spanning() {
    return factorised.get().spanning();
  }

  @Override
  public SquaredProjection squared() {
    return factorised.get().squared();
  }

  @Override
  public Entries entries(int[] rows, double[] scale) {
    return factorised.get().entries(rows, scale);
  }
}
