package econboot.iv.model;

import econboot.data.Column;
import econboot.data.Dependence;
import econboot.data.Scores;
import econboot.linalg.Cholesky;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.run.Heap;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * The moments Z~'u and their robust variance, where Z~ is an orthonormal basis of what the controls
 * leave of the excluded instruments.
 */
public final class RobustMoments {
  /** The basis is orthonormal, so a pivot below this share of the mean variance is rounding. */
  private static final double PIVOT_FLOOR = 1e-12;

  private static final double NOISE = 1e-20;
  private static final int FEW_INSTRUMENTS = 4;

  private final Projection basis;
  private final Optional<Matrix> rotation;
  private final Dependence dependence;

  private RobustMoments(Projection basis, Optional<Matrix> rotation, Dependence dependence) {
    this.basis = basis;
    this.rotation = rotation;
    this.dependence = dependence;
  }

  /** Forms Z~ itself, unless sums through the structure of all instruments cost less. */
  public static RobustMoments of(IvModel model) {
    double excluded = model.excludedRank();
    boolean direct =
        excluded <= FEW_INSTRUMENTS
            || model.rows() * excluded * excluded <= model.instruments().gramCost();
    if (!direct) {
      return of(model, InstrumentSplit.of(model));
    }
    IvData data = model.data();
    boolean[] kept = model.instruments().kept();
    List<Column> columns =
        Projections.select(
            data.instruments(),
            Arrays.copyOfRange(kept, data.controls().size(), kept.length),
            true);
    Heap.require(2 * excluded * model.rows(), "a basis of the excluded instruments");
    double[][] scaled = new double[columns.size()][];
    Arrays.setAll(scaled, c -> columns.get(c).scaled(data.scale()));
    RankRule rule = RankRule.of(data.controls(), data.scale());
    return new RobustMoments(
        JoinedProjection.of(model.controls(), scaled, rule).added(),
        Optional.empty(),
        model.dependence());
  }

  /** In the basis of a split. */
  public static RobustMoments of(IvModel model, InstrumentSplit split) {
    return new RobustMoments(
        model.instruments(), Optional.of(split.excluded()), model.dependence());
  }

  /** Z~'u. */
  public double[] sums(double[] u) {
    double[] all = basis.coordinates(u);
    return rotation.map(matrix -> matrix.times(all)).orElse(all);
  }

  /** The variance of those moments under the model's dependence. */
  public Matrix variance(double[] u) {
    Scores all = basis.scores(u);
    return dependence.variance(rotation.map(all::mapped).orElse(all));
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
}
