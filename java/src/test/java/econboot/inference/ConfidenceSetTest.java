package econboot.inference;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.edge.Call;
import econboot.edge.Values;
import java.util.Random;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.apache.commons.math3.analysis.polynomials.PolynomialFunction;
import org.junit.jupiter.api.Test;

/** Sets from polynomials and from searches, and the inversions that offer them. */
final class ConfidenceSetTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;
  private static final Inversion WALD =
      Inversion.of(
          t -> t * t,
          References.chiSquared(1),
          bound -> ConfidenceSet.wherePolynomialIsNegative(-bound, 0, 1));

  @Test
  void quadraticsGiveEveryShape() {
    assertPieces(ConfidenceSet.wherePolynomialIsNegative(2, -3, 1), 1, 2);
    assertPieces(ConfidenceSet.wherePolynomialIsNegative(-2, 3, -1), -INFINITY, 1, 2, INFINITY);
    assertPieces(ConfidenceSet.wherePolynomialIsNegative(-1, 0, -1), -INFINITY, INFINITY);
    assertPieces(ConfidenceSet.wherePolynomialIsNegative(1, 0, 1));
    assertPieces(ConfidenceSet.wherePolynomialIsNegative(-4, 2, 0), -INFINITY, 2);
    assertPieces(ConfidenceSet.wherePolynomialIsNegative(0, 0, 0));
  }

  @Test
  void sliversGoAndEveryWiderPieceStays() {
    ConfidenceSet.Builder set = new ConfidenceSet.Builder(true);
    double[] changes = {-3, -3 + 1e-11, -2, 0, 1e-12, 1, 1 + 1e-11, 1 + 2e-11, 2, 5, 5 + 1e-11};
    for (int k = 0; k < changes.length; k++) {
      set.from(changes[k], k % 2 == 1);
    }
    assertPieces(set.build().withoutSlivers(1e-8), -INFINITY, -2, 0, 1e-12, 1, 2);
    assertPieces(ConfidenceSet.wholeLine().withoutSlivers(1e-8), -INFINITY, INFINITY);
  }

  @Test
  void aVanishingLeadingTermDoesNotCostTheNearRoot() {
    double[] ends = ConfidenceSet.wherePolynomialIsNegative(1, -1, 1e-15).ends();
    assertEquals(1, ends[0], 1e-14);
    assertEquals(1e15, ends[1], 10);
  }

  @Property(seed = "1")
  void quarticsChangeSignAtTheirRootsInAnyUnits(
      @ForAll long seed, @ForAll @IntRange(min = -30, max = 30) int exponent) {
    double unit = Math.pow(10, exponent);
    double[] roots =
        new Random(seed).ints(-20, 20).distinct().limit(4).sorted().asDoubleStream().toArray();
    PolynomialFunction quartic = new PolynomialFunction(new double[] {1});
    for (double root : roots) {
      quartic = quartic.multiply(new PolynomialFunction(new double[] {-root * unit, 1}));
    }
    assertPieces(
        ConfidenceSet.wherePolynomialIsNegative(quartic.getCoefficients()).affine(0, 1 / unit),
        roots);
  }

  @Test
  void changesThatChangeNothingAreJoined() {
    assertPieces(ConfidenceSet.where(value -> Math.abs(value) < 2, 2, 0, -2, 0, 7), -2, 2);
  }

  @Test
  void aNegativeSlopeKeepsThePiecesInOrder() {
    ConfidenceSet rays = ConfidenceSet.wherePolynomialIsNegative(-2, 3, -1).affine(10, -2);
    assertPieces(rays, -INFINITY, 6, 8, INFINITY);
    assertTrue(rays.contains(5));
    assertFalse(rays.contains(7));
  }

  @Test
  void searchFindsRaysFarEndsAndAnchoredSlivers() {
    DoubleUnaryOperator pValue =
        value -> value < -1e4 || Math.abs(value) < 2 || Math.abs(value - 30) < 1e-3 ? 0.05 : 0;
    assertPieces(search(pValue, 1 - 0.95), -INFINITY, -1e4, -2, 2);
    assertPieces(search(pValue, 0.05, 30), -INFINITY, -1e4, -2, 2, 29.999, 30.001);
  }

  @Test
  void searchAgreesWithTheExactInversion() {
    Inversion exact = WALD.affine(3, -2);
    double reach = 2 * 1.959963984540054;
    assertPieces(exact.set().apply(0.05), 3 - reach, 3 + reach);
    assertPieces(Inversion.bySearch(exact.at(), 2, 1).set().apply(0.05), 3 - reach, 3 + reach);
  }

  @Test
  void inversionAnswersWithPValuesForAGridAndOtherwiseTheSet() {
    Call set = new Call(new Values().put("alpha", 0.1), new Values(), question -> question);
    ResultCalls.answer(WALD, set);
    double[][] ends = set.out().columns("set");
    Call grid =
        new Call(
            new Values().put("alpha", 0.1).put("grid", ends[0][0], 0, ends[1][0]),
            new Values(),
            question -> question);
    ResultCalls.answer(WALD, grid);
    assertArrayEquals(new double[] {0.1, 1, 0.1}, grid.out().numbers("p_values"), 1e-12);
    assertFalse(grid.out().has("set"));
  }

  private static void assertPieces(ConfidenceSet set, double... ends) {
    double[] found =
        set.pieces().stream()
            .flatMapToDouble(piece -> DoubleStream.of(piece.lower(), piece.upper()))
            .toArray();
    assertArrayEquals(ends, found, 1e-9);
  }

  private static ConfidenceSet search(DoubleUnaryOperator pValue, double alpha, double... anchors) {
    Reference uniform = References.fromTail(statistic -> 1 / statistic);
    return Inversion.bySearch(
            value -> new Verdict(1 / pValue.applyAsDouble(value), uniform), 0, 1, anchors)
        .set()
        .apply(alpha);
  }
}
