package econboot.projection;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.data.Column;
import econboot.data.EffectTerm;
import econboot.data.Effects;
import econboot.data.Grouping;
import econboot.data.OrthonormalSlopes;
import econboot.data.Pieces;
import econboot.data.Sweep;
import econboot.linalg.Lanes;
import econboot.linalg.Literal;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import org.junit.jupiter.api.Test;

/** Every way of absorbing effects against the dense projection on their dummies. */
final class AbsorptionTest {
  private static final double TOLERANCE = 1e-9;

  @Property(seed = "1", tries = 40, shrinking = ShrinkingMode.OFF)
  void everyFormIsTheProjectionOnTheDummies(@ForAll long seed) {
    Random random = new Random(seed);
    int rows = 40 + random.nextInt(200);
    List<Grouping> factors = factors(random, rows);
    Effects effects = new Effects(factors, false);
    double[] scale = random.doubles(rows, 0.1, 3).toArray();
    Projection expected = dense(dummies(factors), scale);
    Absorption absorption = new Absorption(effects, scale);
    assertSame(expected, absorption.projection(), random);
    Projection iterative = new IterativeProjection(effects.bySize(), scale, absorption);
    assertSameFits(expected, iterative, random);
    assertTrue(
        factors.size() > 2
            ? iterative.rank() >= expected.rank()
            : iterative.rank() == expected.rank());
  }

  @Property(seed = "2", tries = 30, shrinking = ShrinkingMode.OFF)
  void furtherDummiesAreKeptAsLmWouldAfterTheEffects(@ForAll long seed) {
    Random random = new Random(seed);
    int rows = 300;
    List<Grouping> factors = factors(random, rows);
    List<Column> columns =
        dummies(List.of(related(random, factors.get(0), 4), uniform(random, rows, 9)));
    double[] scale = random.doubles(rows, 0.1, 3).toArray();
    Projection expected = dense(Column.concat(dummies(factors), columns), scale);
    Projection found =
        new Absorption(new Effects(factors, false), scale)
            .with(columns, columns.size())
            .orElseThrow();
    boolean[] kept = expected.kept();
    assertArrayEquals(
        Arrays.copyOfRange(kept, kept.length - columns.size(), kept.length), found.kept());
    assertSame(expected, found, random);
  }

  @Property(seed = "6", tries = 40, shrinking = ShrinkingMode.OFF)
  void everyFormTakesVaryingSlopes(@ForAll long seed) {
    Random random = new Random(seed);
    int rows = 120 + random.nextInt(120);
    List<Grouping> factors = factors(random, rows);
    List<EffectTerm> slopes = new ArrayList<>();
    for (int count = 1 + random.nextInt(2); count > 0; count--) {
      double[] values = random.ints(rows, -3, 4).asDoubleStream().toArray();
      slopes.add(new EffectTerm(factors.get(random.nextInt(factors.size())), values));
    }
    Effects effects =
        new Effects(factors.subList(random.nextInt(2), factors.size()), slopes, false);
    double[] scale = random.doubles(rows, 0.5, 2).toArray();
    Projection expected = dense(columns(effects), scale);
    Absorption absorption = new Absorption(effects, scale);
    assertSame(expected, absorption.projection(), random);
    Effects prepared = new OrthonormalSlopes(effects.bySize(), scale).effects();
    Projection iterative = new IterativeProjection(prepared, scale, absorption);
    assertSameFits(expected, iterative, random);
    assertTrue(iterative.rank() >= expected.rank());
    DenseSweep.of(new Sweep(prepared, scale))
        .map(swept -> new DeferredProjection(swept, absorption::factorised, () -> 1))
        .ifPresent(swept -> assertSame(expected, swept, random));

    double[] vector = random.doubles(rows).toArray();
    double[][] found = absorption.solve(vector);
    double[] sums = new double[rows];
    for (int t = 0; t < found.length; t++) {
      sums = Vectors.plus(sums, 1, effects.terms().get(t).expand(found[t]));
    }
    assertArrayEquals(expected.fitted(vector), Vectors.times(sums, scale), TOLERANCE);
  }

  @Test
  void aTrendThatTheYearsShareCountsOnceWhateverItsOrigin() {
    int rows = 30_000;
    Grouping unit = Grouping.of(IntStream.range(0, rows).map(i -> i / 6).toArray());
    Grouping year = Grouping.of(IntStream.range(0, rows).map(i -> i % 6).toArray());
    double[] time = IntStream.range(0, rows).mapToDouble(i -> 1.7e9 + i % 6).toArray();
    List<EffectTerm> trends = List.of(new EffectTerm(unit, time));
    Random random = new Random(7);
    double[] scale = random.doubles(rows, 0.5, 2).toArray();
    Projection once =
        new Absorption(new Effects(List.of(unit, year), trends, false), scale).projection();
    Projection often =
        new Absorption(new Effects(List.of(unit, year), trends, true), scale).projection();
    assertTrue(once instanceof DeferredProjection);
    assertEquals(2 * 5000 + 6 - 2, once.rank());
    assertSame(often, once, random);
  }

  @Test
  void aSweepLeavesADoubtfulRankToTheFactorisation() {
    Effects effects =
        new Effects(
            List.of(Grouping.of(new int[] {0, 0, 0, 1, 1}), Grouping.of(new int[] {0, 0, 1, 1, 1})),
            false);
    for (double link : new double[] {1e-3, 1e-5}) {
      double[] scale = {1, 1, link, 1, 1};
      assertTrue(DenseSweep.of(new Sweep(effects, scale)).isEmpty());
    }
  }

  @Test
  void aFactorThatFillsInEndsInADenseBlock() {
    Random random = new Random(3);
    List<Grouping> factors = List.of(uniform(random, 3000, 300), uniform(random, 3000, 120));
    double[] scale = Vectors.filled(3000, 1);
    assertSame(
        dense(dummies(factors), scale),
        new Absorption(new Effects(factors, false), scale).projection(),
        random);
  }

  @Test
  void iteratesOnlyWhereAFactorisationWouldNotRepayItself() {
    Random random = new Random(4);
    int rows = 30_000;
    List<Grouping> factors =
        List.of(uniform(random, rows, 2600), uniform(random, rows, 2500), uniform(random, rows, 5));
    double[] scale = random.doubles(rows, 0.5, 2).toArray();
    Absorption once = new Absorption(new Effects(factors, false), scale);
    Absorption often = new Absorption(new Effects(factors, true), scale);
    assertTrue(once.hasRankBound());
    assertFalse(often.hasRankBound());
    assertEquals(often.projection().rank(), once.projection().rank());
    double[] vector = random.doubles(rows).toArray();
    assertArrayEquals(
        often.projection().fitted(vector), once.projection().fitted(vector), TOLERANCE);
    double[] leverages = often.projection().leverages();
    assertEquals(often.projection().rank(), Arrays.stream(leverages).sum(), 1e-6);
    double[] unit = new double[rows];
    unit[7] = 1;
    assertEquals(once.projection().fitted(unit)[7], leverages[7], TOLERANCE);
  }

  @Test
  void drawsOnManyRowsLookForAFactorOnlyIfTheyNeedItsBasisOrItsRank() {
    Random random = new Random(8);
    int rows = 210_000;
    Grouping large = uniform(random, rows, 20_000);
    Grouping middle = related(random, large, 600);
    Grouping small = uniform(random, rows, 6);
    double[] scale = random.doubles(rows, 0.5, 2).toArray();
    Absorption plain = new Absorption(new Effects(List.of(large, middle, small), true), scale);
    assertTrue(plain.projection() instanceof DeferredProjection);
    assertFalse(plain.hasRankBound());
    double[] vector = random.doubles(rows).toArray();
    double[] fitted = plain.projection().fitted(vector);
    assertEquals(plain.factorised().rank(), plain.projection().rank());
    assertArrayEquals(plain.factorised().fitted(vector), fitted, TOLERANCE);
    assertArrayEquals(
        fitted, plain.projection().expand(plain.projection().coordinates(vector)), TOLERANCE);

    // As age, period and cohort do, these have a relation that no two of them show.
    Grouping sum =
        Grouping.of(
            IntStream.range(0, rows)
                .map(i -> large.levelOf()[i] % 7 + small.levelOf()[i])
                .toArray());
    Effects tied = new Effects(List.of(large, middle, small, sum), true);
    Projection exact = new Absorption(tied, scale).projection();
    assertTrue(exact instanceof SparseProjection);
    assertEquals(plain.projection().rank() + sum.levels() - 2, exact.rank());
  }

  /** Iteration would need as many steps as the chain has links. */
  @Test
  void aChainOfLevelsIsFactorisedAfterAll() {
    int rows = 9000;
    Effects effects =
        new Effects(
            List.of(
                Grouping.of(IntStream.range(0, rows).map(i -> (i + 1) / 3).toArray()),
                Grouping.of(IntStream.range(0, rows).map(i -> i / 3).toArray())),
            false);
    double[] scale = Vectors.filled(rows, 1);
    Absorption absorption = new Absorption(effects, scale);
    double[] vector = new Random(5).doubles(rows).toArray();
    assertArrayEquals(
        absorption.projection().fitted(vector),
        new IterativeProjection(effects.bySize(), scale, absorption).fitted(vector),
        TOLERANCE);
    assertEquals(effects.levels() - 1, absorption.projection().rank());
  }

  @Test
  void aLinkOfTinyWeightStillCounts() {
    List<Grouping> factors =
        List.of(Grouping.of(new int[] {0, 0, 0, 1, 1}), Grouping.of(new int[] {0, 0, 1, 1, 1}));
    double[] scale = {1, 1, 1e-5, 1, 1};
    assertEquals(3, new Absorption(new Effects(factors, false), scale).projection().rank());
  }

  private static void assertSame(Projection expected, Projection found, Random random) {
    assertEquals(expected.rank(), found.rank());
    assertSameFits(expected, found, random);
  }

  private static void assertSameFits(Projection expected, Projection found, Random random) {
    int rows = expected.rows();
    double[][] vectors = Literal.gaussian(rows, 3, random.nextInt());
    double[] vector = Lanes.lane(vectors, 1);
    assertArrayEquals(expected.residuals(vector), found.residuals(vector), TOLERANCE);
    assertArrayEquals(expected.leverages(), found.leverages(), TOLERANCE);
    assertSamePieces(expected, found, random);
    double[][] coordinates = Literal.summed(found.coordinateSum(3), vectors);
    double[][] fitted =
        TallMatrix.of(found, new Matrix(coordinates, 3)).columnsTimes(Matrix.identity(3));
    assertArrayEquals(expected.fitted(vector), fitted[1], TOLERANCE);
    assertEquals(
        Vectors.dot(vector, fitted[1]), Lanes.dots(coordinates, coordinates, 3)[1], TOLERANCE);
    assertArrayEquals(
        Literal.summed(expected.squared().open(3), vectors).diagonal(3),
        Literal.summed(found.squared().open(3), vectors).diagonal(3),
        TOLERANCE);
    int[] groups = random.ints(rows, 0, 7).toArray();
    assertEquals(
        expected.scores(vector).squaresBy(groups, 7),
        found.scores(vector).squaresBy(groups, 7),
        TOLERANCE);
    assertArrayEquals(
        expected.fitted(Vectors.times(vector, fitted[0])),
        found.expand(found.gramTimes(vector).apply(found.coordinates(fitted[0]))),
        TOLERANCE);
  }

  /** Iteration fits a piece to eight digits, and is then exact against any residuals. */
  private static void assertSamePieces(Projection expected, Projection found, Random random) {
    int rows = expected.rows();
    double[][] vectors =
        new Matrix(Literal.gaussian(rows, 5, random.nextInt()), 5).transpose().rows();
    vectors[4] = expected.residuals(vectors[4]);
    Pieces left = new Pieces(Arrays.copyOf(vectors, 3), random.ints(rows, 0, 3).toArray(), 3);
    Pieces right =
        new Pieces(Arrays.copyOfRange(vectors, 3, 5), random.ints(rows, 0, 2).toArray(), 2);
    Matrix products = found.between(left, right);
    for (int l = 0; l < left.count(); l++) {
      double[] fitted = expected.fitted(left.piece(l));
      for (int r = 0; r < right.count(); r++) {
        assertEquals(Vectors.dot(fitted, right.piece(r)), products.get(l, r), 1e-8 * rows);
      }
      assertEquals(0, products.get(l, 2) + products.get(l, 3), TOLERANCE);
    }
  }

  /** Up to four factors, each crossed with the first, nested in it, or linked to it in blocks. */
  private static List<Grouping> factors(Random random, int rows) {
    List<Grouping> factors =
        new ArrayList<>(List.of(uniform(random, rows, 2 + random.nextInt(rows / 3))));
    for (int count = random.nextInt(4); count > 0; count--) {
      factors.add(
          random.nextBoolean()
              ? uniform(random, rows, 2 + random.nextInt(12))
              : related(random, factors.get(0), 1 + random.nextInt(3)));
    }
    return factors;
  }

  private static Grouping uniform(Random random, int rows, int levels) {
    return Grouping.of(random.ints(rows, 0, levels).toArray());
  }

  private static Grouping related(Random random, Grouping factor, int levelsInBlock) {
    return Grouping.of(
        Arrays.stream(factor.levelOf())
            .map(level -> level % 4 * 1000 + random.nextInt(levelsInBlock))
            .toArray());
  }

  private static List<Column> dummies(List<Grouping> factors) {
    List<Column> columns = new ArrayList<>();
    for (Grouping factor : factors) {
      for (int level = 0; level < factor.levels(); level++) {
        int own = level;
        columns.add(
            Column.dense(
                "d", Arrays.stream(factor.levelOf()).mapToDouble(k -> k == own ? 1 : 0).toArray()));
      }
    }
    return columns;
  }

  private static List<Column> columns(Effects effects) {
    List<Column> columns = dummies(effects.factors());
    for (EffectTerm slope : effects.slopes()) {
      for (Column dummy : dummies(List.of(slope.factor()))) {
        columns.add(Column.dense("s", slope.times(dummy.values())));
      }
    }
    return columns;
  }

  private static Projection dense(List<Column> columns, double[] scale) {
    return Projections.dense(columns, new RankRule(scale, false));
  }
}
