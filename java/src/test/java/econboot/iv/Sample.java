package econboot.iv;

import econboot.data.Column;
import econboot.dependence.Clusters;
import econboot.dependence.Dependence;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.linalg.Literal;
import econboot.linalg.Vectors;
import econboot.resample.Plan;
import econboot.resample.Wild;
import java.util.Arrays;
import java.util.List;
import java.util.function.ToDoubleBiFunction;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.apache.commons.math3.linear.ArrayRealVector;
import org.apache.commons.math3.linear.EigenDecomposition;
import org.apache.commons.math3.linear.MatrixUtils;
import org.apache.commons.math3.linear.RealMatrix;
import org.apache.commons.math3.linear.RealVector;
import org.apache.commons.math3.linear.SingularValueDecomposition;

/** A small model with one endogenous regressor, beside its literal n by n matrices. */
public record Sample(
    RealVector y, RealVector x, RealMatrix w, RealMatrix z, Dependence dependence) {
  public static final int ROWS = 36;
  public static final int CONTROLS = 2;
  public static final int INSTRUMENTS = 4;
  public static final int FREEDOM = ROWS - CONTROLS - INSTRUMENTS;
  public static final Plan PLAN = new Plan(5, 7);
  public static final Plan NO_DRAWS = new Plan(0, 0);

  /** Heteroskedastic rows in which the coefficient is one; the strength scales the first stage. */
  public static Sample random(long seed, double strength) {
    RealMatrix all = MatrixUtils.createRealMatrix(Literal.gaussian(ROWS, 8, seed));
    all.setColumn(0, Vectors.filled(ROWS, 1));
    RealMatrix z = all.getSubMatrix(0, ROWS - 1, CONTROLS, CONTROLS + INSTRUMENTS - 1);
    RealVector u =
        all.getColumnVector(6).ebeMultiply(z.getColumnVector(0).map(Math::abs).mapAdd(1));
    RealVector x =
        z.operate(new ArrayRealVector(INSTRUMENTS, strength))
            .add(u.mapMultiply(0.5))
            .add(all.getColumnVector(7));
    RealMatrix w = all.getSubMatrix(0, ROWS - 1, 0, CONTROLS - 1);
    return new Sample(x.add(u).add(w.getColumnVector(1)), x, w, z, Dependence.none(ROWS));
  }

  public static Sample random(long seed) {
    return random(seed, 0.7);
  }

  /** One sample of independent rows and one in twelve clusters. */
  public static List<Sample> withAndWithoutClusters() {
    return List.of(random(1), random(2).inClusters(12));
  }

  public Sample inClusters(int count) {
    int[] labels = IntStream.range(0, ROWS).map(i -> i % count).toArray();
    return new Sample(y, x, w, z, Clusters.of(labels));
  }

  public Sample with(RealVector outcome, RealVector regressor) {
    return new Sample(outcome, regressor, w, z, dependence);
  }

  public IvModel model() {
    return new IvModel(
        new IvData(
            Column.dense("y", y.toArray()),
            List.of(Column.dense("x", x.toArray())),
            Column.numbered("w", w.transpose().getData()),
            Column.numbered("z", z.transpose().getData()),
            Vectors.filled(ROWS, 1),
            dependence));
  }

  /** X = [W, x]. */
  public RealMatrix regressors() {
    return beside(w, x);
  }

  public RealMatrix allInstruments() {
    return MatrixUtils.createRealMatrix(
            Vectors.concat(w.transpose().getData(), z.transpose().getData()))
        .transpose();
  }

  public RealMatrix onAll() {
    return Literal.projection(allInstruments());
  }

  public RealMatrix onExcluded() {
    return onAll().subtract(Literal.projection(w));
  }

  public RealMatrix offAll() {
    return off(allInstruments());
  }

  /** What the controls leave of y - x beta. */
  public RealVector errors(double beta) {
    return off(w).operate(y.subtract(x.mapMultiply(beta)));
  }

  /** X - k M X. */
  public RealMatrix kClassInstruments(double k) {
    return regressors().subtract(offAll().multiply(regressors()).scalarMultiply(k));
  }

  /** The coefficients of X for as many instruments. */
  public RealVector estimate(RealMatrix instruments) {
    return bread(instruments).operate(instruments.preMultiply(y));
  }

  public double kClass(double k) {
    return estimate(kClassInstruments(k)).getEntry(CONTROLS);
  }

  public RealVector residuals(RealMatrix instruments) {
    return y.subtract(regressors().operate(estimate(instruments)));
  }

  public RealMatrix bread(RealMatrix instruments) {
    return MatrixUtils.inverse(instruments.transpose().multiply(regressors()));
  }

  /** The robust variance of {@link #estimate}, without a small-sample factor. */
  public RealMatrix robustVariance(RealMatrix instruments) {
    RealMatrix bread = bread(instruments);
    return bread.multiply(meat(instruments, residuals(instruments))).multiply(bread.transpose());
  }

  /** The sum of a_i e_i e_j a_j' over the pairs of rows that share a cluster. */
  public RealMatrix meat(RealMatrix columns, RealVector e) {
    RealMatrix shared = e.outerProduct(e);
    for (int i = 0; i < ROWS; i++) {
      for (int j = 0; j < ROWS; j++) {
        shared.multiplyEntry(i, j, dependence.unitOf()[i] == dependence.unitOf()[j] ? 1 : 0);
      }
    }
    return columns.transpose().multiply(shared).multiply(columns);
  }

  /** Those of two-step GMM. */
  public RealMatrix efficientInstruments() {
    RealMatrix all = allInstruments();
    RealMatrix weight = MatrixUtils.inverse(meat(all, errors(kClass(1))));
    return all.multiply(weight).multiply(all.transpose()).multiply(regressors());
  }

  public double andersonRubin(double beta) {
    RealVector u = errors(beta);
    return FREEDOM * form(u, onAll(), u) / form(u, offAll(), u);
  }

  /** LIML's k. */
  public double limlK() {
    return 1 / (1 - smallestRatio(onAll()));
  }

  /** The smallest eigenvalue of (A'A)^-1 A'C A for A = [X, y]. */
  public double smallestRatio(RealMatrix middle) {
    RealMatrix basis = new SingularValueDecomposition(beside(regressors(), y)).getU();
    RealMatrix form = basis.transpose().multiply(middle).multiply(basis);
    RealMatrix symmetric = form.add(form.transpose()).scalarMultiply(0.5);
    return Arrays.stream(new EigenDecomposition(symmetric).getRealEigenvalues())
        .min()
        .orElseThrow();
  }

  /** What the excluded instruments fit of x in its regression on them and the errors at beta. */
  public RealVector restrictedFit(double beta) {
    RealVector u = errors(beta);
    double slope = form(x, offAll(), u) / form(u, offAll(), u);
    return onExcluded().operate(x.subtract(u.mapMultiply(slope)));
  }

  /** The data rebuilt under the null from the restricted model's resampled errors. */
  public Sample restrictedDraw(double beta, UnaryOperator<RealVector> resample) {
    RealVector fit = restrictedFit(beta);
    RealVector drawn = fit.add(resample.apply(off(w).operate(x).subtract(fit)));
    return with(drawn.mapMultiply(beta).add(resample.apply(errors(beta))), drawn);
  }

  /** A vector times the wild weights of draw b of {@link #PLAN}. */
  public RealVector weighted(RealVector vector, Wild.Law law, int b) {
    return vector.ebeMultiply(
        new ArrayRealVector(Wild.of(law, dependence, PLAN).weights(PLAN.draw(b))));
  }

  /** The rows of a vector that one stream of draw b of {@link #PLAN} takes. */
  public static RealVector resampled(RealVector vector, int stream, int b) {
    return new ArrayRealVector(Vectors.select(vector.toArray(), PLAN.draw(b).rows(stream, ROWS)));
  }

  public static RealMatrix beside(RealMatrix columns, RealVector last) {
    double[][] added = {last.toArray()};
    return MatrixUtils.createRealMatrix(Vectors.concat(columns.transpose().getData(), added))
        .transpose();
  }

  public static RealMatrix off(RealMatrix columns) {
    return MatrixUtils.createRealIdentityMatrix(ROWS).subtract(Literal.projection(columns));
  }

  public static RealMatrix withoutDiagonal(RealMatrix matrix) {
    RealMatrix out = matrix.copy();
    IntStream.range(0, ROWS).forEach(i -> out.setEntry(i, i, 0));
    return out;
  }

  public static double form(RealVector left, RealMatrix middle, RealVector right) {
    return left.dotProduct(middle.operate(right));
  }

  /** The sum of a term over all i != j. */
  public static double overPairs(ToDoubleBiFunction<Integer, Integer> term) {
    return IntStream.range(0, ROWS * ROWS)
        .filter(k -> k / ROWS != k % ROWS)
        .mapToDouble(k -> term.applyAsDouble(k / ROWS, k % ROWS))
        .sum();
  }
}
