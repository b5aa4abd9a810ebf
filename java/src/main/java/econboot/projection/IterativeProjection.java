package econboot.projection;

import econboot.data.EffectTerm;
import econboot.data.Effects;
import econboot.data.Grouping;
import econboot.data.PieceFits;
import econboot.data.Pieces;
import econboot.data.RowSource;
import econboot.data.Sweep;
import econboot.data.SweptEquations;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import econboot.run.SplitMix;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * A projection on fixed effects whose factorisation would fill in. It has no basis: Q is P itself,
 * so a vector's coordinates are its fit. Whatever needs P's entries factorises after all.
 */
final class IterativeProjection implements Projection {
  /** It stops when the residuals' level means are this share of the vector, by their lengths. */
  private static final double TOLERANCE = 1e-12;

  /** Slow progress means few links between levels, and then the factorisation is sparse. */
  private static final int PATIENCE = 200;

  private static final int MOST_STEPS = 20_000;

  /** With so few steps a solution costs little more than one by a sparse factor. */
  private static final int FEW_STEPS = 30;

  /** Effects of size one that are found again to this error count as the same. */
  private static final double SAME_EFFECT = 1e-8;

  private final Effects effects;
  private final double[] scale;
  private final Sweep sweep;
  private final SweptEquations equations;
  private final Absorption absorption;
  private final int rows;
  private final int rank;

  IterativeProjection(Effects bySize, double[] scale, Absorption absorption) {
    this.absorption = absorption;
    this.scale = scale;
    effects = bySize;
    rows = scale.length;
    sweep = new Sweep(bySize, scale);
    equations = SweptEquations.forIteration(sweep);
    rank =
        rankBound(bySize.factors())
            + bySize.slopes().stream().mapToInt(slope -> columnsInUse(slope, scale)).sum();
  }

  /**
   * Whether a few steps are enough, and the rank is exact. Random effects are solved for again:
   * what they differ by is a random relation, which must be one of those that the rank counts.
   */
  boolean isQuickAndExact() {
    if (!effects.slopes().isEmpty()) {
      return false;
    }
    List<Grouping> factors = effects.factors();
    double[][] random = new double[factors.size()][];
    double[] probe = new double[rows];
    for (int f = 1; f < random.length; f++) {
      long key = SplitMix.word(3, f);
      random[f] = new double[factors.get(f).levels()];
      Arrays.setAll(random[f], level -> SplitMix.word(key, level) * 0x1p-63);
      Lanes.addProducts(probe, Vectors.select(random[f], factors.get(f).levelOf()), scale, rows);
    }
    Optional<double[][]> found = fit(probe, FEW_STEPS);
    return found.isPresent()
        && IntStream.range(1, random.length)
            .allMatch(
                f -> {
                  double[] relation = Vectors.minus(random[f], found.get()[f]);
                  int[] setOf = factors.get(f).linkedSets(factors.get(0));
                  return Arrays.stream(Vectors.minus(relation, Vectors.select(relation, setOf)))
                      .allMatch(difference -> Math.abs(difference) <= SAME_EFFECT);
                });
  }

  private static int columnsInUse(EffectTerm slope, double[] scale) {
    return (int) Arrays.stream(slope.squares(scale)).filter(square -> square > 0).count();
  }

  /** Each set of linked levels of two factors gives one relation. Among three there may be more. */
  private static int rankBound(List<Grouping> bySize) {
    int bound = 0;
    for (int f = 0; f < bySize.size(); f++) {
      Grouping factor = bySize.get(f);
      int relations = 0;
      for (Grouping earlier : bySize.subList(0, f)) {
        relations = Math.max(relations, Grouping.of(factor.linkedSets(earlier)).levels());
      }
      bound += factor.levels() - relations;
    }
    return bound;
  }

  @Override
  public int rows() {
    return rows;
  }

  @Override
  public int rank() {
    return rank;
  }

  @Override
  public int width() {
    return rows;
  }

  @Override
  public boolean[] kept() {
    return new boolean[0];
  }

  @Override
  public Matrix coefficientMap() {
    return new Matrix(0, rows);
  }

  @Override
  public double[] coordinates(double[] vector) {
    return fitted(vector);
  }

  @Override
  public double[] expand(double[] coordinates) {
    return coordinates.clone();
  }

  @Override
  public double[] fitted(double[] vector) {
    return Vectors.minus(vector, residuals(vector));
  }

  @Override
  public double[] residuals(double[] vector) {
    double[] rest = vector.clone();
    if (fit(rest, PATIENCE).isPresent()) {
      return rest;
    }
    double[][] found = solveSlowly(vector);
    rest = vector;
    for (int t = 0; t < found.length; t++) {
      rest = Vectors.minus(rest, Vectors.times(effects.terms().get(t).expand(found[t]), scale));
    }
    return rest;
  }

  @Override
  public boolean isAccurate() {
    return true;
  }

  @Override
  public Matrix between(Pieces left, Pieces right) {
    return PieceFits.products(equations, left, right, PATIENCE)
        .orElseGet(() -> Projection.super.between(left, right));
  }

  @Override
  public double[] leverages() {
    return absorption.factorised().leverages();
  }

  @Override
  public Matrix gram(double[] weights) {
    throw withoutBasis();
  }

  @Override
  public double gramCost() {
    return Double.POSITIVE_INFINITY;
  }

  @Override
  public Matrix groupCoordinates(int[] positions, int[] groups, double[] values, int count) {
    throw withoutBasis();
  }

  @Override
  public double groupSquares(int[] positions, int[] groups, double[] values, int count) {
    return absorption.factorised().groupSquares(positions, groups, values, count);
  }

  @Override
  public Lanes.Sum<double[][]> coordinateSum(int lanes) {
    double[][] vectors = new double[lanes][rows];
    return new Lanes.Sum<>(
        (first, tile) -> {
          for (int lane = 0; lane < lanes; lane++) {
            for (int r = 0; r < tile.length; r++) {
              vectors[lane][first + r] = tile[r][lane];
            }
          }
        },
        () -> {
          Arrays.setAll(vectors, lane -> fitted(vectors[lane]));
          return new Matrix(vectors, rows).transpose().rows();
        });
  }

  @Override
  public Lanes.Addend expansion(double[][] coordinates, int lanes) {
    return (first, tile) -> {
      for (int r = 0; r < tile.length; r++) {
        Lanes.addScaled(tile[r], 1, coordinates[first + r], lanes);
      }
    };
  }

  /** Few lanes fit, so the header of each row's array counts too. */
  @Override
  public long doublesPerLane() {
    return 4L * rows;
  }

  @Override
  public RowSource spanning() {
    return absorption.factorised().spanning();
  }

  @Override
  public SquaredProjection squared() {
    return absorption.factorised().squared();
  }

  @Override
  public Entries entries(int[] positions, double[] scale) {
    return absorption.factorised().entries(positions, scale);
  }

  /** Each term's effects on a vector, with the factors by falling size. */
  double[][] solve(double[] vector) {
    return fit(vector.clone(), PATIENCE).orElseGet(() -> solveSlowly(vector));
  }

  private Optional<double[][]> fit(double[] vector, int mostSteps) {
    double[] goal = {TOLERANCE * TOLERANCE * Vectors.dot(vector, vector)};
    return sweep.fit(vector, right -> equations.solve(right, goal, mostSteps));
  }

  private double[][] solveSlowly(double[] vector) {
    return absorption
        .solveIfAffordable(vector)
        .or(() -> fit(vector.clone(), MOST_STEPS))
        .orElseThrow(
            () ->
                new Refusal(
                    "The fixed effects could not be absorbed.",
                    "They are too many to factorise, and "
                        + MOST_STEPS
                        + " iterations did not converge.",
                    "Drop levels that few rows link to the others."));
  }

  private static IllegalStateException withoutBasis() {
    return new IllegalStateException("Callers check gramCost() before they ask for a basis.");
  }
}
