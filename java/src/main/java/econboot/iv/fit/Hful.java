package econboot.iv.fit;

import econboot.iv.model.IvModel;
import econboot.linalg.Arrowhead;
import econboot.linalg.Dots;
import econboot.linalg.Eigen;
import econboot.linalg.Lanczos;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.UnaryOperator;

/**
 * The HLIM and HFUL estimators of Hausman, Newey, Woutersen, Chao and Swanson (2012), for any
 * outcome on a fixed X. With C = P - diag(h), each outcome costs a secular equation in the
 * eigenvalues of X'C X. A small X'C X is diagonalised once. With thousands of effects it is only
 * ever multiplied by, and {@link Lanczos} finds the few eigenvalues that an outcome needs.
 */
public final class Hful {
  private static final int MOST_DIAGONALISED = 150;

  private final IvModel model;
  private final double[] leverages;
  private final Matrix endogenousCoordinates;
  private final Optional<Eigen> spectrum;
  private final UnaryOperator<double[]> product;
  private final boolean fuller;

  /** Whether the coordinates in the controls are the first of those in all instruments. */
  private final boolean nested;

  /** HFUL if {@code fuller}, else HLIM. No row of the model may have leverage one. */
  public Hful(IvModel model, boolean fuller) {
    this.model = model;
    this.fuller = fuller;
    nested = model.instruments().startsWith(model.controls());
    leverages = model.instruments().leverages();
    endogenousCoordinates = model.instruments().coordinates(model.endogenous());
    Matrix explained = Dots.between(endogenousCoordinates.rows(), endogenousCoordinates.rows());
    int size = model.regressors().width();
    int controls = model.controls().width();
    if (isWorthDiagonalising(model)) {
      Heap.require(6.0 * size * size, "the jackknife on " + size + " regressors");
      Matrix projected = Matrix.identity(size);
      projected.setBlock(controls, controls, explained);
      Eigen eigen = Eigen.of(projected.minus(model.regressors().gram(leverages)));
      spectrum = Optional.of(eigen);
      product = d -> Vectors.times(d, eigen.values());
    } else {
      UnaryOperator<double[]> own = model.regressors().gramTimes(leverages);
      spectrum = Optional.empty();
      product =
          d -> {
            double[] endogenous = explained.times(Arrays.copyOfRange(d, controls, size));
            return Vectors.minus(
                Vectors.concat(Arrays.copyOf(d, controls), endogenous), own.apply(d));
          };
    }
  }

  /**
   * The fit of one outcome v.
   *
   * @param alpha the a of (X'C X - a X'X) d = X'C v - a X'v
   * @param solution d, in the diagonalising basis if there is one
   * @param jackknifedSquares e'C e for the residuals e = v - X d
   */
  public record Fit(double alpha, double[] solution, double jackknifedSquares) {}

  /** For the outcome v of each lane, v'v and v'diag(h) v. */
  public record Squares(double[] plain, double[] own) {}

  /** Those of outcomes that differ from {@code magnitudes} by signs alone. */
  public Squares squares(double[] magnitudes, int lanes) {
    return new Squares(
        Vectors.filled(lanes, Vectors.dot(magnitudes, magnitudes)),
        Vectors.filled(lanes, Vectors.dot(Vectors.times(magnitudes, leverages), magnitudes)));
  }

  /** The diagonal of P. */
  public double[] leverages() {
    return leverages;
  }

  /** Each fit's d in the coordinates of the model's regressors, one to a column. */
  public Matrix coefficients(Fit... fits) {
    Matrix own = new Matrix(model.regressors().width(), fits.length);
    for (int lane = 0; lane < fits.length; lane++) {
      Lanes.setLane(own.rows(), lane, fits[lane].solution);
    }
    return spectrum.map(eigen -> eigen.vectors().transposeTimes(own)).orElse(own);
  }

  /** Each row times the inverse of X'C X - a X'X. */
  Matrix solve(double alpha, Matrix right) {
    if (spectrum.isPresent()) {
      Matrix rotated = right.times(spectrum.get().vectors().transpose());
      double[][] divided =
          Vectors.map(rotated.rows(), row -> divide(row, spectrum.get().values(), alpha));
      return new Matrix(divided, right.width()).times(spectrum.get().vectors());
    }
    double[][] out = new double[right.height()][];
    Workers.forEach(
        out.length,
        r -> {
          Lanczos steps = new Lanczos(product, right.row(r));
          while (out[r] == null) {
            out[r] = steps.accept(divide(steps.start(), steps.values(), alpha)).orElse(null);
          }
        });
    return new Matrix(out, right.width());
  }

  /** The fit of the model's OLS residuals, and so the estimate's distance from OLS. */
  public Fit fit() {
    return fit(squares(model.olsResiduals(), 1), Lanes.single(model.olsResiduals()), 1)[0];
  }

  /** The fits of outcomes, one in each lane. */
  public Fit[] fit(Squares squares, Lanes.Source outcomes, int lanes) {
    Lanes.Sum<double[][]> inInstruments = model.instruments().coordinateSum(lanes);
    Projection unknown = nested ? model.regressors().added() : model.regressors();
    Lanes.Sum<double[][]> inRegressors = unknown.coordinateSum(lanes);
    Lanes.Sum<double[][]> ownTerms = model.regressors().coordinateSum(lanes);
    Lanes.sweep(
        model.rows(),
        lanes,
        1,
        (first, tiles) -> {
          outcomes.fill(first, tiles[0]);
          inInstruments.add(first, tiles[0]);
          inRegressors.add(first, tiles[0]);
          Lanes.scaleRows(tiles[0], leverages, first, tiles[0], lanes);
          ownTerms.add(first, tiles[0]);
        });
    Matrix zv = new Matrix(inInstruments.finish(), lanes);
    double[][] known = Arrays.copyOf(zv.rows(), nested ? model.controls().width() : 0);
    Matrix xv = new Matrix(Vectors.concat(known, inRegressors.finish()), lanes);
    return fit(squares, zv, xv, new Matrix(ownTerms.finish(), lanes));
  }

  /** The same from the outcomes' coordinates in Z and X, and those of h times them in X. */
  public Fit[] fit(Squares squares, Matrix zv, Matrix xv, Matrix ownTerms) {
    int lanes = zv.width();
    // P leaves the controls as they are.
    double[][] xpv =
        Vectors.concat(
            Arrays.copyOf(xv.rows(), model.controls().width()),
            endogenousCoordinates.times(zv).rows());
    Matrix xcv = rotated(new Matrix(xpv, lanes).minus(ownTerms));
    Matrix rotated = rotated(xv);
    double[] vpv = Lanes.dots(zv.rows(), zv.rows(), lanes);
    Fit[] fits = new Fit[lanes];
    for (int lane = 0; lane < lanes; lane++) {
      double vcv = vpv[lane] - squares.own[lane];
      fits[lane] = fit(rotated.column(lane), xcv.column(lane), squares.plain[lane], vcv);
    }
    return fits;
  }

  /**
   * Dense controls have no quicker product than their matrix gives. Diagonalising once gains the
   * jackknife J 2.3 times.
   */
  private static boolean isWorthDiagonalising(IvModel model) {
    double cost = model.controls().gramCost();
    int size = model.regressors().width();
    return Double.isFinite(cost) && (size <= MOST_DIAGONALISED || cost > Math.pow(size, 3));
  }

  private Matrix rotated(Matrix coordinates) {
    return spectrum.map(eigen -> eigen.vectors().times(coordinates)).orElse(coordinates);
  }

  /** Takes X out of v first, which leaves an arrowhead in the eigenvectors of X'C X. */
  private Fit fit(double[] xv, double[] xcv, double vv, double vcv) {
    double[] image = product.apply(xv);
    double[] arm = Vectors.minus(xcv, image);
    double corner = vcv - 2 * Vectors.dot(xv, xcv) + Vectors.dot(xv, image);
    double left = vv - Vectors.dot(xv, xv);
    if (spectrum.isPresent()) {
      Fit fit = secular(corner, arm, spectrum.get().values(), left);
      return new Fit(fit.alpha, Vectors.plus(xv, 1, fit.solution), fit.jackknifedSquares);
    }
    Lanczos steps = new Lanczos(product, arm);
    while (true) {
      Fit fit = secular(corner, steps.start(), steps.values(), left);
      Optional<double[]> solution = steps.accept(fit.solution);
      if (solution.isPresent()) {
        return new Fit(fit.alpha, Vectors.plus(xv, 1, solution.get()), fit.jackknifedSquares);
      }
    }
  }

  /** The fit of a v that is orthogonal to X, from v'C v, X'C v and v'v. */
  private Fit secular(double corner, double[] arm, double[] values, double squares) {
    double alpha =
        Arrowhead.smallestEigenvalue(
            corner / squares, Vectors.scaled(arm, 1 / Math.sqrt(squares)), values);
    if (fuller) {
      double correction = (1 - alpha) / model.rows();
      alpha = (alpha - correction) / (1 - correction);
    }
    double[] d = divide(arm, values, alpha);
    double jackknifed = corner;
    for (int k = 0; k < d.length; k++) {
      jackknifed += d[k] * (values[k] * d[k] - 2 * arm[k]);
    }
    return new Fit(alpha, d, jackknifed);
  }

  private static double[] divide(double[] vector, double[] values, double alpha) {
    double[] out = new double[values.length];
    Arrays.setAll(out, k -> vector[k] / (values[k] - alpha));
    return out;
  }
}
