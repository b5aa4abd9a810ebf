package econboot.projection;

import econboot.data.EffectTerm;
import econboot.data.Effects;
import econboot.data.EffectsSolver;
import econboot.data.Grouping;
import econboot.data.RowSource;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.List;

/**
 * A projection on fixed effects whose factorisation would fill in. It has no basis: Q is P itself,
 * so a vector's coordinates are its fit. Whatever needs P's entries factorises after all.
 */
final class IterativeProjection implements Projection {
  /** Slow progress means few links between levels, and then the factorisation is sparse. */
  private static final int PATIENCE = 200;

  private static final int MOST_STEPS = 20_000;

  private final EffectsSolver solver;
  private final Absorption absorption;
  private final int rows;
  private final int rank;

  IterativeProjection(Effects bySize, double[] scale, Absorption absorption) {
    this.absorption = absorption;
    rows = scale.length;
    solver = new EffectsSolver(bySize, scale);
    rank =
        rankBound(bySize.factors())
            + bySize.slopes().stream().mapToInt(slope -> columnsInUse(slope, scale)).sum();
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
        relations = Math.max(relations, factor.linkedWith(earlier).levels());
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
    return solver.combine(solve(vector));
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
    return solver
        .solve(vector, PATIENCE)
        .or(() -> absorption.solveIfAffordable(vector))
        .or(() -> solver.solve(vector, MOST_STEPS))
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
