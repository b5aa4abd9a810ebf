package econboot.series;

import econboot.data.Column;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.run.Heap;
import econboot.run.Refusal;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The series estimator of y = x b + g(z) + e. M removes the basis, of rank k; v = M x, b = (v'v)^-1
 * v'y and e = M (y - x b). All vectors are on the scale of the weighted rows.
 */
public final class PartialLinear {
  /** A leverage above this is one but for rounding. */
  static final double LEVERAGE_ONE = 1 - 1e-9;

  /** Residuals below this share of the response's spread are rounding. */
  private static final double PERFECT_FIT = 1e-10;

  private final SeriesData data;
  private final Projection basis;
  private final JoinedProjection regressors;
  private final Matrix toCoefficients;
  private final double[] coefficients;
  private final double[] residuals;

  /** Fits the model. A column of x that repeats earlier ones is left out, as in lm. */
  public PartialLinear(SeriesData data, Basis kind, int size) {
    this(data, kind.columns(data.smooth(), size, data.scale()));
  }

  private PartialLinear(SeriesData data, List<Column> columns) {
    this(data, data.span(columns), data.rule(columns));
  }

  PartialLinear(SeriesData data, Projection basis, RankRule rule) {
    this.data = data;
    this.basis = basis;
    Heap.require((double) data.linear().size() * data.rows(), "the linear regressors");
    double[][] x =
        data.linear().stream().map(column -> column.scaled(data.scale())).toArray(double[][]::new);
    regressors = JoinedProjection.of(basis, x, rule);
    checkRanks(x, rule);
    Matrix map = regressors.added().coefficientMap();
    boolean[] kept = kept();
    toCoefficients =
        new Matrix(
            IntStream.range(0, x.length)
                .filter(c -> kept[c])
                .mapToObj(map::row)
                .toArray(double[][]::new),
            map.width());
    double[] y = data.response().scaled(data.scale());
    double[] partialled = basis.preciseResiduals(y);
    coefficients = toCoefficients.times(regressors.added().coordinates(partialled));
    residuals = regressors.added().residuals(partialled);
    checkResiduals(rule.floor(y, PERFECT_FIT));
  }

  /** b, for the columns of x that were kept. */
  public double[] coefficients() {
    return coefficients.clone();
  }

  /** (v'v)^-1 e'e / (n - k - d). */
  public Matrix classicalVariance() {
    return toCoefficients
        .times(toCoefficients.transpose())
        .scaled(Vectors.dot(residuals, residuals) / degreesOfFreedom());
  }

  SeriesData data() {
    return data;
  }

  /** The projection I - M. */
  Projection basis() {
    return basis;
  }

  /** An orthonormal basis U of v, which stands in for v so that collinearity costs no accuracy. */
  double[][] directions() {
    return regressors.added().basis();
  }

  /** The T with U = v T, which turns coefficients of U into those of x. */
  Matrix toCoefficients() {
    return toCoefficients;
  }

  /** For each column of x, whether it has a coefficient. */
  boolean[] kept() {
    return regressors.added().kept();
  }

  /** The columns of x that have a coefficient. */
  List<Column> estimated() {
    return Projections.select(data.linear(), kept(), true);
  }

  double[] residuals() {
    return residuals;
  }

  /** The leverages of x and the basis together. */
  double[] leverages() {
    return regressors.leverages();
  }

  /** n - k - d. */
  int degreesOfFreedom() {
    return data.rows() - regressors.rank();
  }

  private void checkRanks(double[][] x, RankRule rule) {
    if (x.length == 0) {
      throw new Refusal(
          "The model needs at least one linear regressor.",
          "Name it before the bar, as in `y ~ x | z`.");
    }
    if (degreesOfFreedom() < 1) {
      throw new Refusal(
          "The basis and the linear regressors must leave some degrees of freedom.",
          "There are "
              + data.rows()
              + " rows, and the basis has rank "
              + basis.rank()
              + " beside "
              + x.length
              + " linear regressor(s).",
          "Use a smaller basis or fewer regressors.");
    }
    boolean[] kept = kept();
    for (int c = 0; c < x.length; c++) {
      // An empty column, such as an unobserved cell of an interaction, is merely left out.
      boolean excused = kept[c] || (Vectors.norm(x[c]) == 0 && directions().length > 0);
      if (!excused && Vectors.norm(basis.preciseResiduals(x[c])) <= rule.floor(x[c])) {
        throw new Refusal(
            "A linear regressor must vary apart from the basis.",
            "The basis, of rank "
                + basis.rank()
                + ", reproduces `"
                + data.linear().get(c).name()
                + "`: it is constant, or a function of the variables after the bar"
                + (data.absorbed().isEmpty() ? "." : " and the fixed effects."),
            "Remove it, or choose a smaller basis.");
      }
    }
  }

  private void checkResiduals(double floor) {
    if (!(Vectors.norm(residuals) > floor)) {
      throw new Refusal(
          "The regressors and the basis fit `" + data.response().name() + "` perfectly.",
          "A perfect fit leaves no residuals to base inference on.",
          "Check that the response varies and that no regressor is made from it.");
    }
  }
}
