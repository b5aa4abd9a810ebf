package econboot.iv.model;

import econboot.dependence.Dependence;
import econboot.dependence.Instruments;
import econboot.linalg.Cholesky;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.Projection;
import java.util.Optional;

/**
 * The moments Z~'u and their robust variance, where Z~ is an orthonormal basis of what the controls
 * leave of the excluded instruments.
 */
public record RobustMoments(
    IvModel model, Projection basis, Optional<Matrix> rotation, ScoreForm form) {
  /** From here on a draw's own product is long enough for the kernel, and lanes gain nothing. */
  public static final int MANY_INSTRUMENTS = 64;

  /** The basis is orthonormal, so a pivot below this share of the mean variance is rounding. */
  private static final double PIVOT_FLOOR = 1e-12;

  private static final double NOISE = 1e-20;
  private static final int FEW_INSTRUMENTS = 4;

  /** Up to so many are cheaper to form than effects that were iterated on are to factorise. */
  private static final int SOME_INSTRUMENTS = 50;

  /** The same moments, with their variance in a form. */
  public RobustMoments in(ScoreForm other) {
    return new RobustMoments(model, basis, rotation, other);
  }

  /** Whether Z~ is held whole. */
  public boolean isFormed() {
    return rotation.isEmpty();
  }

  /**
   * Forms Z~ itself, unless sums through the structure of all instruments cost less. A first weight
   * is tied to one basis, so it needs the one that lanes would use.
   */
  public static RobustMoments of(IvModel model) {
    boolean tied =
        model.data().firstWeight().isPresent() && model.excludedRank() < MANY_INSTRUMENTS;
    return tied || isWorthForming(model)
        ? new RobustMoments(model, model.exogenous().excluded(), Optional.empty(), ScoreForm.SCORE)
        : of(model, InstrumentSplit.of(model));
  }

  /** The trace of {@link #variance}, which needs no split. */
  public static double trace(IvModel model, double[] u) {
    Dependence dependence = model.dependence();
    if (model.excludedRank() <= FEW_INSTRUMENTS
        || (Double.isInfinite(model.controls().gramCost())
            && model.excludedRank() <= SOME_INSTRUMENTS)) {
      return dependence.trace(model.exogenous().excluded(), u);
    }
    return dependence.trace(model.instruments(), u) - dependence.trace(model.controls(), u);
  }

  private static boolean isWorthForming(IvModel model) {
    double excluded = model.excludedRank();
    return excluded <= FEW_INSTRUMENTS
        || model.rows() * excluded * excluded
            <= Math.max(model.instruments().gramCost(), model.controls().gramCost());
  }

  /** In the basis of a split. */
  public static RobustMoments of(IvModel model, InstrumentSplit split) {
    return new RobustMoments(model, split.basis(), Optional.of(split.excluded()), ScoreForm.SCORE);
  }

  /** Z~'u. */
  public double[] sums(double[] u) {
    double[] all = basis.coordinates(u);
    return rotation.map(matrix -> matrix.times(all)).orElse(all);
  }

  /** The variance of those moments under the model's dependence. */
  public Matrix variance(double[] u) {
    return model.dependence().variance(instruments(), form.residuals(model, u));
  }

  /** Z~. */
  public Instruments instruments() {
    return rotation.isEmpty() ? basis : v -> basis.scores(v).mapped(rotation.get());
  }

  /** The variance of a moment that is zero but for rounding in the model's residuals. */
  public static double noise(IvModel model) {
    return NOISE * Vectors.dot(model.olsResiduals(), model.olsResiduals()) / model.rows();
  }

  /** Factorises a variance, which it overwrites; no pivot may be as small as the {@link #noise}. */
  public static Cholesky factorise(Matrix variance, double noise) {
    double floor = Math.max(noise, PIVOT_FLOOR * variance.trace() / variance.width());
    return Cholesky.inPlace(variance, Vectors.filled(variance.width(), floor));
  }

  /**
   * The same factor's inverse form, for a lower triangle by rows. It overwrites both arguments, and
   * so makes the search for a set three times as fast.
   */
  public static double inverseForm(double[] triangle, double[] sums, double noise) {
    double trace = 0;
    for (int r = 0; r < sums.length; r++) {
      trace += triangle[r * (r + 3) / 2];
    }
    double floor = Math.max(noise, PIVOT_FLOOR * trace / sums.length);
    double form = 0;
    // Row r of the factor starts at `row`, and its diagonal entry holds the reciprocal.
    for (int r = 0, row = 0; r < sums.length; row += ++r) {
      double pivot = triangle[row + r];
      for (int c = 0, above = 0; c < r; above += ++c) {
        double entry = triangle[row + c];
        for (int k = 0; k < c; k++) {
          entry -= triangle[row + k] * triangle[above + k];
        }
        triangle[row + c] = entry * triangle[above + c];
        pivot -= triangle[row + c] * triangle[row + c];
        sums[r] -= triangle[row + c] * sums[c];
      }
      if (!(pivot > floor)) {
        return Double.NaN;
      }
      triangle[row + r] = 1 / Math.sqrt(pivot);
      sums[r] *= triangle[row + r];
      form += sums[r] * sums[r];
    }
    return form;
  }
}
