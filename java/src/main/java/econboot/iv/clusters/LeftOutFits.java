package econboot.iv.clusters;

import econboot.iv.model.Moments;
import econboot.leaveout.ClusterRows;
import econboot.linalg.Dots;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.IntFunction;
import java.util.function.UnaryOperator;

/**
 * The fit without each cluster in turn, both stages made again, from that cluster's rows alone.
 * Without it, the products of residuals V on any columns lose V'(I - H)^-1 V over its rows, for its
 * block H of their projection.
 */
public final class LeftOutFits {
  /** A combination with this share of its length in a lost direction is lost. */
  private static final double LOST = 1e-6;

  private final ClusterDesign design;
  private final Matrix combinations;
  private final ClusterRows rows;
  private final double[][] columns;

  /** The coordinates of the residuals and the regressors in the excluded instruments. */
  private final Matrix inExcluded;

  /**
   * What one cluster does to some combinations of the coefficients.
   *
   * @param partial its share of each one's squared influence
   * @param changes each one's estimate without it, less that with it; NaN if there is none
   */
  public record Part(double leverage, double[] partial, double[] changes) {}

  /** For a fit with these residuals, and combinations as in {@link ClusterDesign#combinations}. */
  public LeftOutFits(ClusterDesign design, double[] residuals, double[][] inBasis) {
    this.design = design;
    combinations = design.combinations(inBasis);
    rows = ClusterRows.of(design.model().dependence());
    columns =
        Vectors.concat(
            Vectors.concat(design.controls(), design.excluded()),
            Vectors.prepend(residuals, design.regressors()));
    double[] own = new Matrix(design.excluded(), residuals.length).times(residuals);
    inExcluded = new Matrix(Vectors.prepend(own, design.fits().rows()), own.length);
  }

  /** One for each cluster. */
  public List<Part> parts() {
    Heap.require(
        (2.0 * combinations.height() + 8) * rows.clusters(), "the fits without each cluster");
    Part[] parts = new Part[rows.clusters()];
    rows.forEach(cluster -> parts[cluster] = part(cluster));
    return List.of(parts);
  }

  /** For each combination, the first cluster without which it is lost, from 1; or zero. */
  public static int[] needed(List<Part> parts) {
    return needed(
        parts.get(0).changes.length, parts.size(), cluster -> Optional.of(parts.get(cluster)));
  }

  /** The same, from those clusters alone whose leverage is high enough to hold a direction. */
  int[] needed() {
    double[] leverages = new double[rows.clusters()];
    int[] unitOf = design.model().dependence().unitOf();
    for (double[] column :
        Vectors.concat(
            Arrays.copyOf(columns, columns.length - inExcluded.height()),
            design.model().endogenous())) {
      for (int i = 0; i < column.length; i++) {
        leverages[unitOf[i]] += column[i] * column[i];
      }
    }
    Part[] parts = new Part[rows.clusters()];
    rows.forEach(cluster -> parts[cluster] = leverages[cluster] > 1 - LOST ? part(cluster) : null);
    return needed(
        combinations.height(), parts.length, cluster -> Optional.ofNullable(parts[cluster]));
  }

  private static int[] needed(int count, int clusters, IntFunction<Optional<Part>> partOf) {
    int[] out = new int[count];
    for (int cluster = clusters; cluster > 0; cluster--) {
      double[] changes = partOf.apply(cluster - 1).map(Part::changes).orElse(new double[0]);
      for (int c = 0; c < changes.length; c++) {
        out[c] = Double.isNaN(changes[c]) ? cluster : out[c];
      }
    }
    return out;
  }

  /** CV3; NaN where a combination is lost. */
  public static Matrix variance(List<Part> parts) {
    Matrix changes =
        new Matrix(
            parts.stream().map(Part::changes).toArray(double[][]::new),
            parts.get(0).changes.length);
    double[][] byCombination = changes.transpose().rows();
    return Dots.between(byCombination, byCombination).scaled(1 - 1.0 / parts.size());
  }

  /** For each combination, one over the sum of its squared partial leverages. */
  public static double[] effectiveClusters(List<Part> parts) {
    double[] out = new double[parts.get(0).partial.length];
    parts.forEach(part -> Lanes.addProducts(out, part.partial, part.partial, out.length));
    return Arrays.stream(out).map(sum -> 1 / sum).toArray();
  }

  private Part part(int cluster) {
    Matrix own = ClusterRows.reduced(rows.own(cluster, columns));
    int length = own.width();
    int first = design.controls().length;
    int count = design.regressors().length;
    Matrix controls = own.block(0, 0, first, length);
    Matrix excluded = own.block(first, 0, inExcluded.width(), length);
    Matrix outcomes = own.block(first + excluded.height(), 0, 1 + count, length);
    Spectrum beyond = Spectrum.ofResiduals(controls);
    List<double[]> lost = new ArrayList<>();
    for (double[] direction : beyond.nulls()) {
      lost.add(Arrays.copyOf(controls.times(direction), design.size()));
    }
    // The change in all coefficients, given the mix of the outcomes that is the new residual.
    UnaryOperator<double[]> change =
        mix ->
            Vectors.scaled(
                Vectors.concat(
                    controls.times(beyond.power().times(outcomes.transposeTimes(mix))),
                    Arrays.copyOfRange(mix, 1, mix.length)),
                -1);
    double[] shift = new double[count];
    if (count > 0) {
      Matrix instruments = own.block(0, 0, first + excluded.height(), length);
      Matrix equations =
          inExcluded
              .times(inExcluded.transpose())
              .minus(outcomes.sandwich(beyond.power()))
              .plus(
                  outcomes
                      .minus(inExcluded.times(excluded))
                      .sandwich(Spectrum.ofResiduals(instruments).power()));
      Spectrum slope = Spectrum.inverse(Moments.regressorBlock(equations));
      shift = slope.power().times(Moments.outcomeColumn(equations));
      for (double[] direction : slope.nulls()) {
        lost.add(change.apply(Vectors.concat(new double[1], direction)));
      }
    }
    Matrix fitted =
        new Matrix(Vectors.concat(controls.rows(), design.fits().times(excluded).rows()), length);
    return summary(fitted, change.apply(Moments.contrast(shift)), lost);
  }

  private Part summary(Matrix fitted, double[] change, List<double[]> lost) {
    double[] changes = combinations.times(change);
    Matrix influences = combinations.times(fitted);
    double[] partial = new double[changes.length];
    for (int c = 0; c < changes.length; c++) {
      double[] own = combinations.row(c);
      partial[c] = Vectors.dot(influences.row(c), influences.row(c)) / Vectors.dot(own, own);
      for (double[] direction : lost) {
        if (Math.abs(Vectors.dot(own, direction))
            > LOST * Vectors.norm(own) * Vectors.norm(direction)) {
          changes[c] = Double.NaN;
        }
      }
    }
    return new Part(
        Arrays.stream(fitted.rows()).mapToDouble(row -> Vectors.dot(row, row)).sum(),
        partial,
        changes);
  }
}
