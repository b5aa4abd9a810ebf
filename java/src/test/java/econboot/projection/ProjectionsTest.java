package econboot.projection;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.data.Column;
import econboot.linalg.Literal;
import econboot.linalg.Vectors;
import econboot.run.Control;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** Whatever form is chosen, it is the dense projection. */
final class ProjectionsTest {
  @Property(seed = "1", tries = 150)
  void anyMixtureInAnyOrderAgreesWithTheDenseForm(
      @ForAll @IntRange(min = 2, max = 60) int first,
      @ForAll @IntRange(min = 1, max = 12) int second,
      @ForAll long seed) {
    Random random = new Random(seed);
    List<Column> columns = new ArrayList<>(Design.twoFactors(first, second));
    columns.addAll(Column.numbered("x", Literal.gaussian(random.nextInt(4), Design.ROWS, seed)));
    double[] ones = Vectors.filled(Design.ROWS, 1);
    for (int k = random.nextInt(3); k > 0; k--) {
      double[] sum = new double[Design.ROWS];
      for (int t = 0; t < 4; t++) {
        sum =
            Vectors.plus(
                sum,
                1 + random.nextDouble(),
                columns.get(random.nextInt(columns.size())).scaled(ones));
      }
      columns.add(Column.dense("sum" + k, sum));
    }
    Collections.shuffle(columns, random);
    double[] scale = random.nextBoolean() ? ones : random.doubles(Design.ROWS, 0.1, 4).toArray();
    Projection dense = Projections.dense(columns, RankRule.of(columns, scale));
    Projection chosen = Projections.of(columns, scale);
    assertArrayEquals(dense.kept(), chosen.kept());
    assertArrayEquals(dense.leverages(), chosen.leverages(), 1e-9);
  }

  @Test
  void noColumnsLeaveAVectorAsItIs() {
    double[] vector = {1, 2, 3};
    Projection empty = Projections.of(List.of(), Vectors.filled(3, 1));
    assertEquals(0, empty.rank());
    assertArrayEquals(vector, empty.residuals(vector));
    assertArrayEquals(new double[3], empty.fitted(vector));
    assertArrayEquals(new double[3], empty.leverages());
  }

  @Test
  void rankStopsAtTheNumberOfRows() {
    Projection full =
        Projections.of(Column.numbered("x", Literal.gaussian(30, 20, 1)), Vectors.filled(20, 1));
    assertEquals(20, full.rank());
    assertArrayEquals(Vectors.filled(20, 1), full.leverages(), 1e-12);
  }

  @Test
  void threadsDoNotChangeTheBasis() {
    List<Column> columns = Column.numbered("x", Literal.gaussian(30, 9000, 1));
    Supplier<double[]> leverages =
        () -> Projections.of(columns, Vectors.filled(9000, 1)).leverages();
    assertArrayEquals(leverages.get(), Workers.under(new Control(3), leverages));
  }
}
