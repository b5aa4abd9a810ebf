package econboot.iv.draws;

import econboot.data.Pieces;
import econboot.dependence.Dependence;
import econboot.iv.clusters.ClusterDesign;
import econboot.iv.model.IvModel;
import econboot.linalg.Dots;
import econboot.linalg.Eigen;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Finds the {@link ScoreMaps} of a model with clusters. For a left vector L and errors E, a
 * cluster's row has L_c' M E_h for each flipped cluster h, where M removes the controls.
 */
final class ScoreMapper {
  /** What a pass over the rows costs a draw, in multiplications for each row and drawn column. */
  private static final int ROW_COST = 20;

  /** In those units, what an entry of the cells' maps, a product of two and an eigenstep cost. */
  private static final int ENTRY_COST = 300;

  private static final int PRODUCT_COST = 2;
  private static final int EIGEN_COST = 18;

  /** The most doubles of coordinates or maps, and the widest form that is decomposed. */
  private static final double ROOM = 2e7;

  private static final int WIDEST_FORM = 1300;

  /** A dense basis of more instruments costs more than it saves. */
  private static final int MOST_LEFT = 200;

  /** An eigenvalue below this share of the largest is rounding. */
  private static final double ROUNDING = 1e-15;

  private final IvModel model;
  private final Dependence flipped;
  private final double[][] left;
  private final double[][] errors;

  /** What the controls leave of each column's fixed part; empty if it has none. */
  private final double[][] fixed;

  private ScoreMapper(IvModel model, double[][] left, NullColumns columns) {
    this.model = model;
    this.left = left;
    flipped = model.dependence();
    errors = columns.errors();
    fixed =
        Vectors.concat(
            new double[errors.length - columns.fixed().length][0],
            Vectors.mapInParallel(columns.fixed(), model.controls()::residuals));
  }

  /** Whether the maps of so many left vectors and columns cost less than passes over the rows. */
  static boolean suits(IvModel model, int left, int errors, long passes) {
    Dependence dependence = model.dependence();
    double size = (double) left * errors * (dependence.units() + 1);
    if (dependence.clusters() == 0 || left > MOST_LEFT) {
      return false;
    }
    double cost =
        isFactorised(model)
            ? size * (ClusterDesign.width(model) - model.excludedRank() + 2)
            : size * Math.min(size, units(dependence));
    boolean fits = cost <= ROOM && (dependence.terms().size() == 1 || size <= WIDEST_FORM);
    double byRow = (double) ROW_COST * errors * model.rows() * Math.max(1, left / 2);
    return fits && cost + formCost(size, units(dependence)) / passes <= byRow;
  }

  /** What is paid once where two ways have more cells than their form is wide. */
  private static double formCost(double size, double units) {
    return units > size
        ? size * (units * (ENTRY_COST + PRODUCT_COST * size) + EIGEN_COST * size * size)
        : 0;
  }

  static ScoreMaps of(IvModel model, double[][] left, NullColumns columns) {
    return of(model, left, columns, ROOM);
  }

  /** Less room takes the slower routes, which give the same maps. */
  static ScoreMaps of(IvModel model, double[][] left, NullColumns columns, double room) {
    ScoreMapper mapper = new ScoreMapper(model, left, columns);
    return isFactorised(model)
        ? mapper.factorised()
        : new ScoreMaps(columns.count(), mapper.whole(room), Optional.empty());
  }

  private static boolean isFactorised(IvModel model) {
    double width = ClusterDesign.width(model) - model.excludedRank();
    Dependence dependence = model.dependence();
    boolean crossed = ClusterDesign.nested(model).levels() < model.data().absorbed().levels();
    return dependence.terms().size() == 1
        && (crossed ? 8 : 2) * width < dependence.units()
        && (!crossed || width * model.rows() <= ROOM);
  }

  private static double units(Dependence dependence) {
    return dependence.terms().stream().mapToDouble(term -> term.part().units()).sum();
  }

  /** Errors without the nested effects stay so under any weights, so those need no coordinates. */
  private ScoreMaps factorised() {
    double[][] crossed = model.exogenous().crossed();
    Function<double[], Matrix> sums =
        vector -> {
          Matrix own = coordinates(model.exogenous().reported(), vector, flipped);
          double[][] further = Vectors.map(crossed, column -> sums(column, vector, flipped));
          return new Matrix(Vectors.concat(own.rows(), further), flipped.units());
        };
    Matrix[] all = each(Vectors.concat(errors, left), sums);
    Matrix[] maps = new Matrix[left.length * errors.length];
    double[][] own = new double[maps.length][];
    Workers.forEach(
        maps.length,
        m -> {
          int i = m / errors.length;
          double[][] constant = {sums(left[i], fixed[m % errors.length], flipped)};
          maps[m] =
              new Matrix(Vectors.concat(all[errors.length + i].rows(), constant), flipped.units())
                  .transpose();
          own[m] = sums(left[i], errors[m % errors.length], flipped);
        });
    return new ScoreMaps(
        errors.length,
        List.of(new ScoreMaps.Part(1, maps)),
        Optional.of(new ScoreMaps.Factors(Arrays.copyOf(all, errors.length), own)));
  }

  private List<ScoreMaps.Part> whole(double room) {
    boolean allNested = ClusterDesign.nested(model).levels() == model.data().absorbed().levels();
    Projection controls = allNested ? model.exogenous().reported() : model.controls();
    double units = units(flipped);
    int size = left.length * errors.length * (flipped.units() + 1);
    // The size comes first, since a form may have to factorise before it knows its cost.
    double held = units * left.length + flipped.units() * errors.length;
    boolean byCoordinates =
        controls.rank() * held <= room
            && Double.isFinite(controls.gramCost())
            && controls.width() * held <= room;
    if (units > size && (!byCoordinates || units * size > room)) {
      return decomposed(form());
    }
    Matrix[] ofErrors =
        byCoordinates
            ? each(errors, column -> coordinates(controls, column, flipped))
            : new Matrix[0];
    List<ScoreMaps.Part> parts = new ArrayList<>();
    for (Dependence.Term term : flipped.terms()) {
      Dependence part = term.part();
      // Effects may have too many levels to hold every cluster's coordinates.
      Matrix fits =
          byCoordinates ? null : controls.between(pieces(left, part), pieces(errors, flipped));
      Matrix[] maps = new Matrix[left.length * errors.length];
      Workers.forEach(
          left.length,
          i -> {
            Matrix own = byCoordinates ? coordinates(controls, left[i], part) : null;
            for (int j = 0; j < errors.length; j++) {
              Matrix fitted =
                  byCoordinates
                      ? own.transposeTimes(ofErrors[j])
                      : fits.block(
                          i * part.units(), j * flipped.units(), part.units(), flipped.units());
              maps[i * errors.length + j] = map(i, j, part, fitted);
            }
          });
      parts.add(new ScoreMaps.Part(term.sign(), maps));
    }
    return units > 2 * size ? decomposed(form(parts)) : parts;
  }

  /** Of a left vector and a column, from the part of their products that the controls fit. */
  private Matrix map(int i, int j, Dependence part, Matrix fitted) {
    Matrix map = new Matrix(part.units(), flipped.units() + 1);
    map.setBlock(0, 0, fitted.scaled(-1));
    int[] unitOf = part.unitOf();
    int[] flippedOf = flipped.unitOf();
    for (int r = 0; r < unitOf.length; r++) {
      map.row(unitOf[r])[flippedOf[r]] += left[i][r] * errors[j][r];
    }
    map.setBlock(0, flipped.units(), Matrix.columnOf(sums(left[i], fixed[j], part)));
    return map;
  }

  private static Pieces pieces(double[][] vectors, Dependence part) {
    return new Pieces(vectors, part.unitOf(), part.units());
  }

  /** The variance of all scores as one form in the weights, from its parts. */
  private Matrix form(List<ScoreMaps.Part> parts) {
    return parts.stream()
        .map(
            part -> {
              double[][] columns =
                  Stream.of(part.maps())
                      .flatMap(map -> Stream.of(map.transpose().rows()))
                      .toArray(double[][]::new);
              return Dots.between(columns, columns).scaled(part.sign());
            })
        .reduce(Matrix::plus)
        .orElseThrow();
  }

  /** The same a row at a time, for two ways with too many cells to hold their maps. */
  private Matrix form() {
    int width = flipped.units() + 1;
    Matrix out =
        new Matrix(left.length * errors.length * width, left.length * errors.length * width);
    Workers.forEach(
        errors.length * width,
        column -> {
          int j = column / width;
          boolean isFixed = column % width == flipped.units();
          double[] drawn =
              isFixed
                  ? fixed[j]
                  : model.controls().residuals(within(errors[j], flipped, column % width));
          for (int i = 0; i < left.length && drawn.length > 0; i++) {
            double[] spread = flipped.spread(Vectors.times(left[i], drawn));
            double[] row = out.row(i * errors.length * width + column);
            for (int other = 0; other < left.length; other++) {
              double[] back = model.controls().residuals(Vectors.times(left[other], spread));
              for (int k = 0; k < errors.length; k++) {
                int first = (other * errors.length + k) * width;
                System.arraycopy(sums(back, errors[k], flipped), 0, row, first, width - 1);
                row[first + width - 1] = fixed[k].length == 0 ? 0 : Vectors.dot(back, fixed[k]);
              }
            }
          }
        });
    return out.mirrorLower();
  }

  /**
   * As few rows as give a form, by the signs of its eigenvalues. Each column loses its units first.
   */
  private List<ScoreMaps.Part> decomposed(Matrix form) {
    int width = flipped.units() + 1;
    double[] lengths =
        IntStream.range(0, errors.length)
            .mapToDouble(j -> Math.hypot(Vectors.norm(errors[j]), Vectors.norm(fixed[j])))
            .toArray();
    double[] units =
        IntStream.range(0, form.width())
            .mapToDouble(c -> lengths[c / width % errors.length])
            .map(length -> length > 0 ? length : 1)
            .toArray();
    for (int r = 0; r < units.length; r++) {
      for (int c = 0; c < units.length; c++) {
        form.row(r)[c] /= units[r] * units[c];
      }
    }
    Eigen eigen = Eigen.of(form);
    double[] values = eigen.values();
    double floor = ROUNDING * Math.max(-values[0], values[values.length - 1]);
    List<ScoreMaps.Part> parts = new ArrayList<>();
    for (int sign : new int[] {1, -1}) {
      Matrix rows =
          new Matrix(
              IntStream.range(0, values.length)
                  .filter(k -> sign * values[k] > floor)
                  .mapToObj(
                      k ->
                          Vectors.scaled(
                              Vectors.times(eigen.vectors().row(k), units),
                              Math.sqrt(sign * values[k])))
                  .toArray(double[][]::new),
              units.length);
      Matrix[] maps = new Matrix[units.length / width];
      Arrays.setAll(maps, m -> rows.block(0, m * width, rows.height(), width));
      parts.add(new ScoreMaps.Part(sign, maps));
    }
    return parts;
  }

  private static Matrix[] each(double[][] vectors, Function<double[], Matrix> function) {
    Matrix[] out = new Matrix[vectors.length];
    Workers.forEach(out.length, k -> out[k] = function.apply(vectors[k]));
    return out;
  }

  private static Matrix coordinates(Projection controls, double[] vector, Dependence part) {
    return controls.scores(vector).sumsBy(part.unitOf(), part.units());
  }

  private static double[] sums(double[] a, double[] b, Dependence part) {
    return Vectors.productsBy(a, b, part.unitOf(), part.units());
  }

  private static double[] within(double[] vector, Dependence part, int unit) {
    double[] out = new double[vector.length];
    Arrays.setAll(out, r -> part.unitOf()[r] == unit ? vector[r] : 0);
    return out;
  }
}
