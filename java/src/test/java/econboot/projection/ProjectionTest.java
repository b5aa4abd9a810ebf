package econboot.projection;

import static econboot.linalg.Literal.assertClose;
import static org.apache.commons.math3.linear.MatrixUtils.createRealDiagonalMatrix;
import static org.apache.commons.math3.linear.MatrixUtils.createRealIdentityMatrix;
import static org.apache.commons.math3.linear.MatrixUtils.createRealMatrix;
import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.data.Column;
import econboot.data.Effects;
import econboot.data.SparseRows;
import econboot.linalg.FillPattern;
import econboot.linalg.Lanes;
import econboot.linalg.Literal;
import econboot.linalg.Matrix;
import econboot.linalg.SelectedInverse;
import econboot.linalg.SparseCholesky;
import econboot.linalg.SparseSymmetric;
import econboot.linalg.Tallies;
import econboot.linalg.Vectors;
import java.lang.reflect.Field;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.RealMatrix;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.MethodSource;

/** One suite for every form of projection, against the n by n matrix. */
@ParameterizedClass
@MethodSource("econboot.projection.Design#all")
final class ProjectionTest {
  private static final int ROWS = Design.ROWS;
  private static final int LANES = 5;

  private final Design design;
  private final Projection projection;
  private final double tolerance;
  private final double[][] vectors = Literal.gaussian(ROWS, LANES, 4);
  private final double[] vector = Lanes.lane(vectors, 0);

  ProjectionTest(Design design) {
    this.design = design;
    projection = design.projection();
    tolerance = design.tolerance();
  }

  @Test
  void takesTheExpectedForm() throws IllegalAccessException {
    assertEquals(design.form(), form(projection));
  }

  @Test
  void keepsTheColumnsThatLmWould() {
    assertEquals(
        design.dropped(),
        Column.names(Projections.select(design.columns(), projection.kept(), false)));
    assertEquals(design.span().size(), projection.rank());
    assertEquals(ROWS, projection.rows());
  }

  @Test
  void basisIsOrthonormalAndSpansTheColumns() {
    RealMatrix q = basis();
    assertClose(createRealIdentityMatrix(projection.rank()), q.transpose().multiply(q), 1e-11);
    assertClose(design.literal(), q.multiply(q.transpose()), tolerance);
  }

  @Test
  void coefficientMapGivesTheBasis() {
    Matrix map = projection.coefficientMap();
    assertClose(
        basis(), Literal.of(design.columns(), design.scale()).multiply(Literal.of(map)), tolerance);
    for (int c = 0; c < map.height(); c++) {
      assertEquals(projection.kept()[c], Vectors.norm(map.row(c)) > 0);
    }
  }

  @Test
  void fitsResidualsAndLeverages() {
    RealMatrix p = design.literal();
    double[] residuals = Vectors.minus(vector, p.operate(vector));
    assertArrayEquals(basis().preMultiply(vector), projection.coordinates(vector), tolerance);
    assertArrayEquals(p.operate(vector), projection.fitted(vector), tolerance);
    assertArrayEquals(residuals, projection.residuals(vector), tolerance);
    assertArrayEquals(residuals, projection.preciseResiduals(vector), tolerance);
    assertArrayEquals(
        IntStream.range(0, ROWS).mapToDouble(i -> p.getEntry(i, i)).toArray(),
        projection.leverages(),
        tolerance);
  }

  @Test
  void weightedGram() {
    RealMatrix q = basis();
    assertClose(
        q.transpose().multiply(createRealDiagonalMatrix(vector)).multiply(q),
        Literal.of(projection.gram(vector)),
        tolerance);
    double[] direction = Arrays.copyOf(Lanes.lane(vectors, 1), projection.rank());
    assertArrayEquals(
        projection.gram(vector).times(direction),
        projection.gramTimes(vector).apply(direction),
        tolerance);
  }

  @Test
  void gramsOfTalliesAndCoordinatesOfSeveralVectors() {
    byte[][] counts = new byte[LANES][ROWS];
    Random random = new Random(4);
    for (byte[] lane : counts) {
      random.nextBytes(lane);
    }
    Tallies tallies = new Tallies(counts);
    RealMatrix q = basis();
    double[] last = tallies.lane(LANES - 1);
    assertClose(
        q.transpose().multiply(createRealDiagonalMatrix(last)).multiply(q),
        Literal.of(projection.grams(tallies).apply(LANES - 1)),
        tolerance);
    double[][] several = {vector, last};
    assertClose(
        createRealMatrix(several).multiply(q),
        Literal.of(projection.coordinates(several)),
        tolerance);
  }

  @Test
  void groupCoordinates() {
    int[] rows = new Random(5).ints(ROWS, 0, ROWS).toArray();
    int[] groups = new Random(6).ints(ROWS, 0, 9).toArray();
    RealMatrix sparse = createRealMatrix(ROWS, 9);
    for (int t = 0; t < ROWS; t++) {
      sparse.addToEntry(rows[t], groups[t], vector[t]);
    }
    assertClose(
        basis().transpose().multiply(sparse),
        Literal.of(projection.groupCoordinates(rows, groups, vector, 9)),
        tolerance);
    double length = basis().transpose().multiply(sparse).getFrobeniusNorm();
    assertEquals(length, Math.sqrt(projection.groupSquares(rows, groups, vector, 9)), tolerance);
  }

  @Test
  void lanesAreProjectedAndAddedToTiles() {
    double[][] coordinates = Literal.summed(projection.coordinateSum(LANES), vectors);
    RealMatrix v = createRealMatrix(vectors);
    assertClose(
        basis().transpose().multiply(v), Literal.of(new Matrix(coordinates, LANES)), tolerance);
    double[][] sums = v.getData();
    Lanes.Addend expansion = projection.expansion(coordinates, LANES);
    Lanes.sweep(
        ROWS,
        LANES,
        1,
        (first, tiles) ->
            expansion.addTo(first, Arrays.copyOfRange(sums, first, first + tiles[0].length)));
    assertClose(v.add(design.literal().multiply(v)), createRealMatrix(sums), tolerance);
  }

  @Test
  void laneDoesNotDependOnTheOthersToTheLastBit() {
    double[][] wide = Literal.gaussian(ROWS, 70, 7);
    double[][] alone = Matrix.columnOf(Lanes.lane(wide, 33)).rows();
    assertArrayEquals(
        Lanes.lane(Literal.summed(projection.coordinateSum(1), alone), 0),
        Lanes.lane(Literal.summed(projection.coordinateSum(70), wide), 33));
    for (SquaredProjection form : squaredForms()) {
      assertEquals(
          Literal.summed(form.open(1), alone).diagonal(1)[0],
          Literal.summed(form.open(70), wide).diagonal(70)[33]);
    }
  }

  @Test
  void entriesOfChosenRows() {
    int[] rows = new Random(8).ints(60, 0, ROWS).toArray();
    double[] scale = Arrays.copyOf(vector, rows.length);
    RealMatrix diagonal = createRealDiagonalMatrix(scale);
    RealMatrix expected =
        diagonal.multiply(design.literal().getSubMatrix(rows, rows)).multiply(diagonal);
    Matrix block = new Matrix(20, 50);
    projection.entries(rows, scale).addTo(block.rows(), 7, 50);
    assertClose(expected.getSubMatrix(7, 26, 0, 49), Literal.of(block), tolerance);
  }

  @Test
  void everySumOverSquaredEntries() {
    RealMatrix squares =
        createRealMatrix(Vectors.map(design.literal().getData(), row -> Vectors.times(row, row)));
    RealMatrix v = createRealMatrix(vectors);
    RealMatrix expected = v.transpose().multiply(squares).multiply(v);
    for (SquaredProjection form : squaredForms()) {
      assertClose(
          expected, Literal.of(Literal.summed(form.open(LANES), vectors).matrix(LANES)), tolerance);
      assertEquals(
          expected.getEntry(2, 2),
          Literal.summed(form.open(LANES), vectors).diagonal(LANES)[2],
          tolerance);
    }
  }

  @Test
  void crossProductsOfEachLane() {
    CrossProducts products = new CrossProducts(List.of(projection), 2, LANES);
    double[][] other = Literal.gaussian(ROWS, LANES, 9);
    products.add(0, new double[][][] {vectors, other});
    products.finish();
    RealMatrix pair =
        createRealMatrix(new double[][] {Lanes.lane(vectors, 3), Lanes.lane(other, 3)});
    assertClose(pair.multiply(pair.transpose()), Literal.of(products.raw(3)), tolerance);
    assertClose(
        pair.multiply(design.literal()).multiply(pair.transpose()),
        Literal.of(products.projected(0, 3)),
        tolerance);
  }

  /** The form that was chosen, and each other one that can stand for this projection. */
  private List<SquaredProjection> squaredForms() {
    double[][] q = basis().transpose().getData();
    Projection head = Projections.of(Column.numbered("q", q[0]), Vectors.filled(ROWS, 1));
    double[][] rest = Arrays.copyOfRange(q, 1, q.length);
    SparseRows sparse =
        design.form().equals("Sparse")
            ? SparseRows.of(Effects.NONE, design.columns(), design.scale())
            : SparseRows.of(Effects.NONE, Column.numbered("q", q), Vectors.filled(ROWS, 1));
    return List.of(
        projection.squared(),
        SquaresByPairs.of(projection),
        DenseSquares.of(
            new DenseProjection(ROWS, Vectors.map(q, double[]::clone), new double[q.length])),
        DenseSquares.beside(
            head,
            new DenseProjection(ROWS, Vectors.map(rest, double[]::clone), new double[rest.length])),
        byPattern(sparse));
  }

  private static SquaredProjection byPattern(SparseRows source) {
    SparseSymmetric gram = source.gram(Vectors.filled(ROWS, 1));
    FillPattern pattern = FillPattern.of(gram, Double.POSITIVE_INFINITY).orElseThrow();
    return SquaresByPattern.of(
        source, pattern, new SelectedInverse(new SparseCholesky(gram, pattern, 1e-7)));
  }

  private RealMatrix basis() {
    return createRealMatrix(
            Vectors.map(Matrix.identity(projection.rank()).rows(), projection::expand))
        .transpose();
  }

  /** Callers cannot see how a projection is nested, hence the reflection. */
  private static String form(Object projection) throws IllegalAccessException {
    String name = projection.getClass().getSimpleName().replace("Projection", "");
    for (Field field : projection.getClass().getDeclaredFields()) {
      if (field.getType() == Projection.class) {
        field.setAccessible(true);
        return name + " " + form(field.get(projection));
      }
    }
    return name;
  }
}
