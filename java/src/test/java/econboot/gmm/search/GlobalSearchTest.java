package econboot.gmm.search;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.gmm.moments.Recentring;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** Polynomials, their recentring and their minima. */
final class GlobalSearchTest {
  @Property(seed = "1", tries = 50)
  void noPointOfALineIsBelowItsMinimum(
      @ForAll @IntRange(min = 1, max = 4) int degree, @ForAll boolean bounded, @ForAll long seed) {
    Polynomial polynomial = random(1, degree, new Random(seed));
    Box box = bounded ? new Box(new double[] {-0.5}, new double[] {1}) : Box.unbounded(1);
    Minimum least = GlobalSearch.minimise(polynomial, box, List.of());
    assertArrayEquals(box.clip(least.point()), least.point());
    assertEquals(criterion(polynomial, least.point()), least.value());
    for (int k = -500; k <= 500; k++) {
      double[] point = {box.clip(0, k / 100.0)};
      assertTrue(least.value() <= criterion(polynomial, point) + 1e-12);
    }
  }

  @Property(seed = "1", tries = 30)
  void plantedRootIsFoundWhateverTheUnits(
      @ForAll @IntRange(min = 2, max = 4) int variables,
      @ForAll @IntRange(max = 5) int power,
      @ForAll long seed) {
    Random random = new Random(seed);
    Polynomial polynomial = random(variables, 2, random);
    double[] root = gaussians(variables, random);
    double[] values = polynomial.at(root);
    double[][] rows = polynomial.coefficients().rows();
    for (int h = 0; h < rows.length; h++) {
      rows[h][0] -= values[h];
    }
    rows[0] = Vectors.scaled(rows[0], Math.pow(10, power));
    Box box = Box.unbounded(variables);
    assertArrayEquals(
        root, GlobalSearch.minimise(polynomial, box, box.spread(40, 1, 24)).point(), 1e-7);
  }

  @Property(seed = "1", tries = 30)
  void shiftsFollowTheirFormulas(
      @ForAll @IntRange(min = 1, max = 3) int variables,
      @ForAll @IntRange(min = 1, max = 4) int degree,
      @ForAll long seed) {
    Random random = new Random(seed);
    Polynomial mean = random(variables, degree, random);
    double[] estimate = gaussians(variables, random);
    double[] point = gaussians(variables, random);
    double[] move = Vectors.minus(point, estimate);
    double[][] terms = {
      new double[mean.height()], slope(mean, estimate, move), slope(mean, point, move)
    };
    for (Recentring kind : Recentring.values()) {
      double[] term = terms[List.of(Recentring.values()).indexOf(kind)];
      assertArrayEquals(
          Vectors.plus(mean.at(estimate), 1, term),
          kind.shift(mean.tangent(estimate), mean).at(point),
          1e-5);
    }
  }

  @Test
  void coefficientThatIsNotFiniteFailsTheSearch() {
    Polynomial polynomial = random(1, 2, new Random(1));
    polynomial.coefficients().set(0, 1, Double.NaN);
    assertFalse(GlobalSearch.minimise(polynomial, Box.unbounded(1), List.of()).found());
  }

  private static Polynomial random(int variables, int degree, Random random) {
    Monomials basis = new Monomials(variables, degree);
    double[][] rows = new double[variables + 2][];
    Arrays.setAll(rows, h -> gaussians(basis.size(), random));
    return new Polynomial(basis, gaussians(variables, random), new Matrix(rows, basis.size()));
  }

  private static double[] gaussians(int count, Random random) {
    double[] values = new double[count];
    Arrays.setAll(values, k -> random.nextGaussian());
    return values;
  }

  private static double criterion(Polynomial polynomial, double[] point) {
    return Vectors.dot(polynomial.at(point), polynomial.at(point));
  }

  private static double[] slope(Polynomial polynomial, double[] at, double[] direction) {
    double[] ahead = polynomial.at(Vectors.plus(at, 1e-6, direction));
    double[] behind = polynomial.at(Vectors.plus(at, -1e-6, direction));
    return Vectors.scaled(Vectors.minus(ahead, behind), 0.5e6);
  }
}
