package econboot.iv.model;

import econboot.data.Column;
import econboot.dependence.Ability;
import econboot.dependence.Dependence;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.DenseProjection;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.run.Refusal;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * A linear model, weighted, checked and factorised once for every estimator and test.
 *
 * <p>Procedures work in coordinates that remove the units: in place of the endogenous regressors E,
 * an orthonormal basis of what the controls W leave of them; in place of y, its OLS residuals. A
 * coefficient vector in these coordinates is a <em>shift</em> away from OLS.
 */
public final class IvModel {
  /** Rounding leaves residuals of about this share of y, after ill-conditioning. */
  private static final double PERFECT_FIT = 1e-10;

  private final IvData data;
  private final Exogenous exogenous;
  private final Projection controls;
  private final Projection instruments;
  private final JoinedProjection regressors;
  private final double[] response;
  private final double[] olsResiduals;
  private final double[] olsCoordinates;
  private final double[] olsCoefficients;
  private final Matrix shiftMap;
  private final double[][] firstStageResiduals;
  private final int[] rowsUsed;
  private Moments moments;
  private IvModel withoutLeverageOne;

  /** Factorises the model, and refuses one that cannot be estimated. */
  public IvModel(IvData data) {
    this(data, Vectors.indices(data.rows()), new Exogenous(data));
  }

  private IvModel(IvData data, int[] rowsUsed, Exogenous exogenous) {
    this.data = data;
    this.rowsUsed = rowsUsed;
    this.exogenous = exogenous;
    controls = exogenous.controls();
    instruments = exogenous.instruments();
    RankRule rule = exogenous.rule();
    response = data.response().weighted(data.scale());
    double[][] endogenous = Projections.scaled(data.endogenous(), data.scale());
    JoinedProjection[] joined = new JoinedProjection[1];
    double[][] left = new double[1][];
    // Iterated effects make these two most of a fit's time.
    Workers.both(
        () -> joined[0] = JoinedProjection.of(controls, endogenous, rule),
        () -> left[0] = controls.residuals(response));
    regressors = joined[0];
    double[] partialled = left[0];
    IvChecks.ranks(data, controls, instruments, regressors);
    DenseProjection added = regressors.added();
    shiftMap = added.coefficientMap();
    olsCoordinates = added.coordinates(partialled);
    olsCoefficients = shiftMap.times(olsCoordinates);
    firstStageResiduals = Vectors.mapInParallel(added.basis(), this::unexplained);
    olsResiduals = regressors.refined(added.residuals(partialled), Vectors.norm(response));
    if (data.firstWeight().isEmpty()) {
      IvChecks.firstStages(data, firstStageResiduals, shiftMap);
    }
    IvChecks.fit(data, Vectors.norm(olsResiduals) > rule.floor(response, PERFECT_FIT));
  }

  /** The same design with another y and E, both weighted; W and Z are not factorised again. */
  public IvModel with(double[] outcome, double[][] endogenous) {
    double[] unweight = Arrays.stream(data.scale()).map(scale -> 1 / scale).toArray();
    IvData other =
        data.with(
            Column.dense("y", Vectors.times(outcome, unweight)),
            Column.numbered("x", Vectors.map(endogenous, x -> Vectors.times(x, unweight))));
    return new IvModel(other, Vectors.indices(rows()), exogenous);
  }

  /** The same model, as if its rows were independent. */
  public IvModel withoutClusters() {
    return dependence().can(Ability.EXCHANGE_ROWS)
        ? this
        : new IvModel(data, rowsUsed, exogenous.withoutClusters());
  }

  /** The same model under another dependence. */
  public IvModel under(Dependence dependence) {
    IvData other = data.under(dependence);
    IvChecks.rows(other);
    return new IvModel(other, rowsUsed, exogenous.under(other));
  }

  /** The model without its rows of leverage one, which no leave-one-out fit can predict. */
  public synchronized IvModel withoutLeverageOne() {
    if (withoutLeverageOne == null) {
      withoutLeverageOne = dropLeverageOne();
    }
    return withoutLeverageOne;
  }

  /** The rows that it loses, counted from 1. */
  public int[] rowsOfLeverageOne() {
    int[] kept = exogenous.predictableRows();
    return IntStream.rangeClosed(1, kept.length == rows() ? 0 : rows())
        .filter(row -> Arrays.binarySearch(kept, row - 1) < 0)
        .toArray();
  }

  private IvModel dropLeverageOne() {
    int[] rows = exogenous.predictableRows();
    if (rows.length == rows()) {
      return this;
    }
    try {
      IvData selected = data.select(rows);
      IvChecks.rows(selected);
      return new IvModel(selected, rows, exogenous.restricted(selected));
    } catch (Refusal refusal) {
      throw refusal.with(
          "This is after dropping " + (rows() - rows.length) + " row(s) of leverage one.");
    }
  }

  /** The variables before weighting. */
  public IvData data() {
    return data;
  }

  /** Where this model's rows were in the data that were read, counted from 0. */
  public int[] rowsUsed() {
    return rowsUsed;
  }

  /** How the rows' errors are related. */
  public Dependence dependence() {
    return exogenous.dependence();
  }

  /** What depends on the effects, controls and instruments alone. */
  public Exogenous exogenous() {
    return exogenous;
  }

  /** n. */
  public int rows() {
    return data.rows();
  }

  /** g. */
  public int endogenousCount() {
    return data.endogenous().size();
  }

  /** l, the rank that the excluded instruments add. */
  public int excludedRank() {
    return instruments.rank() - controls.rank();
  }

  /** m = n - k1. */
  public int partialledRows() {
    return rows() - controls.rank();
  }

  /** n - K = m - l. */
  public int residualDegrees() {
    return rows() - instruments.rank();
  }

  /** The projection on W, of rank k1. */
  public Projection controls() {
    return controls;
  }

  /** The projection P on Z, all instruments with W, of rank K. */
  public Projection instruments() {
    return instruments;
  }

  /** The projection on X, of rank G; its basis is that of W followed by {@link #endogenous}. */
  public JoinedProjection regressors() {
    return regressors;
  }

  /** An orthonormal basis of what W leaves of E, by columns. */
  public double[][] endogenous() {
    return regressors.added().basis();
  }

  /** What Z leaves of a vector from which W is partialled out. */
  public double[] unexplained(double[] partialled) {
    return instruments.residualsBeyond(controls, partialled);
  }

  /** What Z leaves of each column of {@link #endogenous}. */
  public double[][] firstStageResiduals() {
    return firstStageResiduals;
  }

  /** What Z explains of each column of {@link #endogenous}. */
  public double[][] firstStageFits() {
    double[][] fits = new double[endogenousCount()][];
    Arrays.setAll(fits, c -> Vectors.minus(endogenous()[c], firstStageResiduals[c]));
    return fits;
  }

  /** y, weighted. */
  public double[] response() {
    return response;
  }

  /** The coefficients of {@link #endogenous} by OLS. */
  public double[] olsCoordinates() {
    return olsCoordinates;
  }

  /** What X leaves of y. */
  public double[] olsResiduals() {
    return olsResiduals;
  }

  /** What W leaves of y - E b, for the b with this shift. */
  public double[] residuals(double[] shift) {
    return Vectors.minus(olsResiduals, endogenous(), shift);
  }

  /** The coefficients of E that a shift stands for. */
  public double[] coefficients(double[] shift) {
    return Vectors.plus(olsCoefficients, 1, shiftMap.times(shift));
  }

  /** The shift that stands for these coefficients of E. */
  public double[] shift(double[] coefficients) {
    return shiftMap.solve(Vectors.minus(coefficients, olsCoefficients));
  }

  /** The change in the coefficients for a unit of shift; its inverse rebuilds E from the basis. */
  public Matrix shiftMap() {
    return shiftMap;
  }

  /** The moments of {@link #olsResiduals} and {@link #endogenous}. */
  public synchronized Moments moments() {
    if (moments == null) {
      double[][] columns = Vectors.prepend(olsResiduals, endogenous());
      double[][] left = Vectors.prepend(unexplained(olsResiduals), firstStageResiduals);
      double[][] fitted = new double[columns.length][];
      Arrays.setAll(fitted, c -> Vectors.minus(columns[c], left[c]));
      moments = new Moments(Dots.between(fitted, fitted), Dots.between(left, left));
    }
    return moments;
  }
}
