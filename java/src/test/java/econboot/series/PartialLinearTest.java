package econboot.series;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.data.Column;
import econboot.data.Effects;
import econboot.dependence.Dependence;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Runner;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** The series estimator, its bases, its bootstrap and its robust variance. */
final class PartialLinearTest {
  private static SeriesData sample(int rows, long seed) {
    Random random = new Random(seed);
    double[] z = random.doubles(rows, -1, 1).toArray();
    double[] x = Arrays.stream(z).map(at -> at * at + random.nextGaussian()).toArray();
    double[] g = Arrays.stream(z).map(at -> Math.sin(3 * at) + random.nextGaussian()).toArray();
    return SeriesData.of(Vectors.plus(g, 0.5, x), x, z);
  }

  private static double[] regressor(SeriesData data) {
    return data.linear().get(0).values();
  }

  private static double[] variable(SeriesData data) {
    return data.smooth().get(0).values();
  }

  @Property(seed = "1", tries = 20)
  void fitEqualsLeastSquaresOnRawPowers(
      @ForAll @IntRange(min = 1, max = 5) int degree, @ForAll long seed) {
    SeriesData data = sample(40, seed);
    Matrix design = new Matrix(40, degree + 2);
    for (int i = 0; i < 40; i++) {
      design.set(i, 0, regressor(data)[i]);
      for (int power = 0; power <= degree; power++) {
        design.set(i, power + 1, Math.pow(variable(data)[i], power));
      }
    }
    double[] y = data.response().values();
    Matrix inverse = design.transposeTimes(design).inverse();
    double[] solution = inverse.times(design.transposeTimes(y));
    double[] residuals = Vectors.minus(y, design.times(solution));
    double variance = inverse.get(0, 0) * Vectors.dot(residuals, residuals) / (38 - degree);
    PartialLinear fit = new PartialLinear(data, Basis.POLYNOMIAL, degree);
    assertEquals(solution[0], fit.coefficients()[0], 1e-9);
    assertEquals(variance, fit.classicalVariance().get(0, 0), 1e-9);
  }

  @Property(seed = "1", tries = 10)
  void degreeSeventyKeepsItsRankOnAHundredPoints(@ForAll long seed) {
    assertEquals(71, new PartialLinear(sample(100, seed), Basis.POLYNOMIAL, 70).basis().rank());
  }

  @Test
  void everyBasisContinuesACubicToNewPoints() {
    double[] z = variable(sample(60, 1));
    double[] cubic = Arrays.stream(z).map(at -> 1 + at - 2 * at * at * at).toArray();
    for (Basis kind : List.of(Basis.POLYNOMIAL, Basis.SPLINE)) {
      double[] extended =
          Curve.extend(
              Arrays.copyOf(cubic, 50), Column.numbered("z", z), kind, 7, Vectors.filled(50, 1));
      assertArrayEquals(Arrays.copyOfRange(cubic, 50, 60), extended, 1e-8);
    }
  }

  @Test
  void bandIsTheErrorOfAPredictionAtTheMeanOfX() {
    SeriesData data = sample(40, 3);
    double[] z = variable(data);
    double[] x = regressor(data);
    List<Column> basis =
        Basis.POLYNOMIAL.columns(
            Column.numbered("z", Vectors.concat(z, new double[] {0.3})), 2, data.scale());
    double[][] regressors = {Vectors.filled(40, 1), x, z, Vectors.times(z, z)};
    double[] point = {1, Vectors.mean(x), 0.3, 0.09};
    assertArrayEquals(
        new double[] {
          Math.sqrt(Dots.between(regressors, regressors).inverse().quadraticForm(point))
        },
        FitErrors.of(
            data,
            Column.concat(basis, Column.numbered("x", Vectors.concat(x, new double[] {point[1]}))),
            columns -> columns.scores(data.scale()).gram()),
        1e-10);
  }

  @Test
  void drawEqualsARefitOfTheRebuiltSample() {
    SeriesData data = sample(70, 2);
    PartialLinear fit = new PartialLinear(data, Basis.SPLINE, 9);
    Plan plan = new Plan(5, 3);
    double[][] draws = Runner.run(new SeriesBootstrap(fit, SeriesBootstrap.Scheme.RESCALED), plan);
    double b = fit.coefficients()[0];
    double factor = Math.sqrt(70.0 / 60);
    double[] v = fit.basis().residuals(regressor(data));
    double[] curve =
        Vectors.minus(Vectors.plus(data.response().values(), -b, regressor(data)), fit.residuals());
    for (int k = 0; k < plan.draws(); k++) {
      double[] drawnE = Vectors.select(fit.residuals(), plan.draw(k).rows(0, 70));
      double[] drawnV = Vectors.select(v, plan.draw(k).rows(1, 70));
      double[] x = Vectors.plus(Vectors.minus(regressor(data), v), factor, drawnV);
      double[] y = Vectors.plus(Vectors.plus(curve, b, x), factor, drawnE);
      PartialLinear refit = new PartialLinear(SeriesData.of(y, x, variable(data)), Basis.SPLINE, 9);
      double shift = refit.coefficients()[0] - b;
      assertEquals(shift, draws[0][k], 1e-10);
      assertEquals(shift / Math.sqrt(refit.classicalVariance().get(0, 0)), draws[1][k], 1e-9);
    }
  }

  @Test
  void crossValidationPredictsEachRowFromTheOthers() {
    SeriesData data = sample(30, 4);
    double[] y = data.response().values();
    for (int degree = 1; degree <= 3; degree++) {
      double sum = 0;
      for (int row = 0; row < 30; row++) {
        // The coefficient of a row's own dummy is its error when it is left out.
        double[] dummy = new double[30];
        dummy[row] = 1;
        SeriesData marked =
            new SeriesData(
                Column.dense("y", y),
                Column.numbered("x", dummy, regressor(data)),
                data.smooth(),
                data.scale());
        sum += Math.pow(new PartialLinear(marked, Basis.POLYNOMIAL, degree).coefficients()[0], 2);
      }
      assertEquals(
          sum / 30, CrossValidation.of(data, Basis.POLYNOMIAL).errors()[0][degree - 1], 1e-9);
    }
  }

  /** Within a group of four, M o M is I / 2 + J / 16, whose inverse is 2 I - J / 6. */
  @Test
  void robustVarianceOfBalancedGroupsHasAClosedForm() {
    SeriesData plain = sample(40, 5);
    double[] group = IntStream.range(0, 40).map(i -> i / 4).asDoubleStream().toArray();
    SeriesData data = SeriesData.of(plain.response().values(), regressor(plain), group);
    PartialLinear fit = new PartialLinear(data, Basis.POLYNOMIAL, 9);
    double[] v = fit.basis().residuals(regressor(data));
    double[] squares = Vectors.times(fit.residuals(), fit.residuals());
    double filling = 0;
    for (int i = 0; i < 40; i++) {
      double mean = Vectors.mean(Arrays.copyOfRange(squares, i / 4 * 4, i / 4 * 4 + 4));
      filling += v[i] * v[i] * 2 * (squares[i] - mean / 3);
    }
    assertEquals(filling / Math.pow(Vectors.dot(v, v), 2), RobustVariance.of(fit).get(0, 0), 1e-12);
  }

  @Test
  void modelsWithoutAnAnswerAreRefused() {
    SeriesData data = sample(20, 6);
    double[] z = variable(data);
    assertRefused("degrees of freedom", data, 18);
    assertRefused("between 1 and 2000", data, 2001);
    assertRefused("reproduces `x`", SeriesData.of(regressor(data), Vectors.times(z, z), z), 2);
    assertRefused("perfectly", SeriesData.of(Vectors.times(z, z), regressor(data), z), 2);
  }

  private static void assertRefused(String cause, SeriesData data, int degree) {
    Refusal refusal =
        assertThrows(Refusal.class, () -> new PartialLinear(data, Basis.POLYNOMIAL, degree));
    assertTrue(refusal.getMessage().contains(cause), refusal.getMessage());
  }

  @Test
  void theWildTestIsThatOfTheFitsOwnEstimate() {
    SeriesData data = sample(60, 5);
    PartialLinear fit = new PartialLinear(data, Basis.POLYNOMIAL, 6);
    SeriesWild wild =
        SeriesWild.of(
            fit,
            Basis.POLYNOMIAL.columns(data.smooth(), 6, data.scale()),
            Effects.NONE,
            Dependence.none(60),
            fit.coefficients(),
            new Plan(19, 1));
    assertEquals(0, wild.table().row("x", "wild").value(), 1e-9);
    assertEquals(19, wild.table().draws("x").length);
  }

  @Test
  void aLookalikeHasZeroCoefficientsOnAverageOverItsSigns() {
    SeriesLookalike lookalike = new SeriesLookalike(sample(60, 5), Basis.POLYNOMIAL, 4);
    assertEquals(8, lookalike.largerSize());
    assertEquals(52, new SeriesLookalike(sample(60, 5), Basis.POLYNOMIAL, 40).largerSize());
    double[] signs = new double[60];
    Arrays.setAll(signs, row -> row % 3 == 0 ? 1 : -1);
    double sum = 0;
    for (double[] own : new double[][] {signs, Vectors.scaled(signs, -1)}) {
      sum +=
          new PartialLinear(lookalike.sample(own, false).fit().data(), Basis.POLYNOMIAL, 8)
              .coefficients()[0];
    }
    assertEquals(0, sum, 1e-9);
  }
}
