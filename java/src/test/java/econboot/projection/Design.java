package econboot.projection;

import econboot.data.Column;
import econboot.linalg.Literal;
import econboot.linalg.Vectors;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.commons.math3.linear.RealMatrix;

/**
 * Columns that lead to one form of projection.
 *
 * @param form the classes that {@link Projections} should nest, from the outside in
 * @param dropped the names of the columns that lm would drop
 * @param span independent, well-conditioned columns with the same span
 */
record Design(
    String name,
    String form,
    List<Column> columns,
    List<String> dropped,
    List<Column> span,
    double[] scale,
    double tolerance) {
  static final int ROWS = 230;

  private static final double[] ONES = Vectors.filled(ROWS, 1);
  private static final List<Column> CONSTANT = List.of(Column.dense("one", ONES));
  private static final List<Column> CONTINUOUS = Column.numbered("x", Literal.gaussian(3, ROWS, 1));

  /** Every design, with and without weights. */
  static List<Design> all() {
    double[] scale = new Random(2).doubles(ROWS, 0.2, 3).toArray();
    return Stream.of(plain(), collinear(), illConditioned())
        .flatMap(List::stream)
        .flatMap(
            d ->
                Stream.of(
                    d,
                    new Design(
                        d.name + ", weighted",
                        d.form,
                        d.columns,
                        d.dropped,
                        d.span,
                        scale,
                        d.tolerance)))
        .toList();
  }

  /** A constant and a full set of dummies for each of two crossed factors: two dummy traps. */
  static List<Column> twoFactors(int first, int second) {
    return join(
        CONSTANT,
        dummies("a", first, i -> i % first),
        dummies("b", second, i -> i / first % second));
  }

  private static List<Design> plain() {
    List<Column> byCell = List.of(column("c", i -> Math.sqrt(1 + i % 60)));
    return List.of(
        exact("few continuous", "Dense", CONTINUOUS),
        exact("many continuous", "Dense", Column.numbered("x", Literal.gaussian(61, ROWS, 3))),
        exact("many cells", "Sparse", twoFactors(31, 7), "a30", "b6"),
        exact(
            "many cells and continuous",
            "Joined Sparse",
            join(CONTINUOUS, twoFactors(30, 6)),
            "a29",
            "b5"),
        exact("few dummies", "Grouped Dense", twoFactors(4, 3), "a3", "b2"),
        exact("few cells", "Grouped Sparse", twoFactors(10, 6), "a9", "b5"),
        exact(
            "few cells and discrete",
            "Grouped Joined Sparse",
            join(byCell, twoFactors(10, 6)),
            "a9",
            "b5"),
        exact(
            "few cells and continuous",
            "Joined Grouped Sparse",
            join(twoFactors(10, 6), CONTINUOUS),
            "a9",
            "b5"));
  }

  private static List<Design> collinear() {
    double[] x = CONTINUOUS.get(0).values();
    List<Column> extra = List.of(column("sum", i -> 5 - 2 * x[i]), column("zero", i -> 0));
    List<Column> trend = List.of(column("trend", i -> Math.sqrt(1 + i % 30)));
    return List.of(
        exact("collinear", "Dense", join(CONSTANT, CONTINUOUS, extra), "sum", "zero"),
        exact(
            "collinear beside dummies",
            "Joined Sparse",
            join(twoFactors(30, 6), CONTINUOUS, extra),
            "a29",
            "b5",
            "sum",
            "zero"),
        exact(
            "a function of a factor, after it",
            "Joined Sparse",
            join(twoFactors(30, 6), trend),
            "a29",
            "b5",
            "trend"),
        exact(
            "a function of a factor, before it",
            "Joined Sparse",
            join(trend, twoFactors(30, 6)),
            "a28",
            "a29",
            "b5"));
  }

  private static List<Design> illConditioned() {
    List<Column> dummies = dummies("a", 30, i -> i % 30);
    double[] noise = CONTINUOUS.get(1).values();
    Column offset = column("offset", i -> i % 3 == 0 ? noise[i] : 0);
    Column near = column("near", i -> (i % 30 == 0 ? 1 : 0) + 1e-5 * offset.values()[i]);
    List<Column> sparse =
        join(dummies, List.of(sparse(column("s", i -> i % 3 == 1 ? noise[i] : 0))));
    List<Column> units =
        List.of(column("huge", i -> 1e9 * noise[i]), column("tiny", i -> 1e-9 * i));
    return List.of(
        new Design(
            "raw cubic in a year",
            "Dense",
            join(CONSTANT, cubic(1990)),
            List.of(),
            join(CONSTANT, cubic(0)),
            ONES,
            1e-6),
        new Design(
            "nearly equal sparse columns",
            "Dense",
            join(sparse, List.of(sparse(near))),
            List.of(),
            join(sparse, List.of(offset)),
            ONES,
            1e-8),
        exact("extreme units", "Joined Grouped Sparse", join(dummies, units)));
  }

  private static Design exact(String name, String form, List<Column> columns, String... dropped) {
    List<String> names = List.of(dropped);
    List<Column> span = columns.stream().filter(column -> !names.contains(column.name())).toList();
    return new Design(name, form, columns, names, span, ONES, 1e-10);
  }

  private static List<Column> cubic(int centre) {
    return IntStream.rangeClosed(1, 3)
        .mapToObj(p -> column("t" + p, i -> Math.pow(centre - 10 + i % 21, p)))
        .toList();
  }

  private static List<Column> dummies(String stem, int levels, IntUnaryOperator level) {
    return IntStream.range(0, levels)
        .mapToObj(k -> sparse(column(stem + k, i -> level.applyAsInt(i) == k ? 1 : 0)))
        .toList();
  }

  private static Column column(String name, IntToDoubleFunction entry) {
    return Column.dense(name, IntStream.range(0, ROWS).mapToDouble(entry).toArray());
  }

  private static Column sparse(Column dense) {
    int[] positions = IntStream.range(0, ROWS).filter(i -> dense.values()[i] != 0).toArray();
    return new Column(dense.name(), ROWS, positions, Vectors.select(dense.values(), positions));
  }

  @SafeVarargs
  private static List<Column> join(List<Column>... parts) {
    return Stream.of(parts).flatMap(List::stream).toList();
  }

  Projection projection() {
    return Projections.of(columns, scale);
  }

  RealMatrix literal() {
    return Literal.projection(Literal.of(span, scale));
  }

  @Override
  public String toString() {
    return name;
  }
}
