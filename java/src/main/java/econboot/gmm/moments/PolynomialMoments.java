package econboot.gmm.moments;

import econboot.gmm.search.Box;
import econboot.gmm.search.GlobalSearch;
import econboot.gmm.search.Minimum;
import econboot.gmm.search.Monomials;
import econboot.gmm.search.Polynomial;
import econboot.gmm.search.Tangent;
import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Moments that are polynomials in the parameters. Each row's coefficients are fixed features, so a
 * resample's mean is its counts times the features, and a search needs no pass over the data.
 */
public final class PolynomialMoments implements MomentModel {
  /** Descents from afar reach the near minima, while those from nearby miss the far ones. */
  private static final double NEAREST_START = 1;

  private static final double FARTHEST_START = 24;
  private static final int PAIRS_PER_PARAMETER = 10;
  private static final int MAX_START_PAIRS = 128;

  /** The original sample is searched once, so it can afford this many times a draw's starts. */
  private static final int SAMPLE_EFFORT = 8;

  private final Monomials basis;
  private final double[][][] features;
  private final Box box;
  private final List<double[]> hints;
  private final Polynomial sampleMean;

  /**
   * Takes the coefficients as {@code [moment][monomial][row]}, and points at which every search
   * should start besides the usual ones.
   */
  public PolynomialMoments(Monomials basis, double[][][] features, Box box, List<double[]> hints) {
    this.basis = basis;
    this.features = features;
    this.box = box;
    this.hints = hints;
    sampleMean = polynomial(Arrays.stream(columns()).mapToDouble(Vectors::mean).toArray());
  }

  public int degree() {
    return basis.degree();
  }

  @Override
  public int rows() {
    return features[0][0].length;
  }

  @Override
  public int conditions() {
    return features.length;
  }

  @Override
  public double[] sizes() {
    double[] sizes = new double[conditions()];
    Arrays.setAll(sizes, h -> Vectors.norm(features[h][0]) / Math.sqrt(rows()));
    return sizes;
  }

  @Override
  public Box box() {
    return box;
  }

  @Override
  public Tangent tangent(double[] point) {
    return sampleMean.tangent(point);
  }

  @Override
  public long doublesPerDraw() {
    return 3L * (1 + OuterFeatures.MAX_RATIO) * conditions() * basis.size();
  }

  @Override
  public double[][] at(double[] point) {
    return combined(basis.at(point));
  }

  /** The columns of the moments with any values in place of the monomials. */
  public double[][] combined(double[] weights) {
    Factor monomials = Factor.rows(new double[][] {weights}, 0);
    double[][] values = new double[conditions()][rows()];
    for (int h = 0; h < values.length; h++) {
      Kernel.addProduct(new double[][] {values[h]}, monomials, features[h], 0, rows());
    }
    return values;
  }

  @Override
  public MomentModel mapped(UnaryOperator<double[]> map) {
    Heap.require((double) rows() * conditions() * basis.size(), "the moments of every block");
    double[][][] mapped = new double[conditions()][][];
    Arrays.setAll(mapped, h -> Vectors.map(features[h], map));
    return new PolynomialMoments(basis, mapped, box, hints);
  }

  @Override
  public Samples sample() {
    Polynomial zero = sampleMean.minus(sampleMean);
    return new Recentred(
        box, List.of(sampleMean), zero, starts(SAMPLE_EFFORT), byPass(Counts.once(rows())));
  }

  @Override
  public Function<Counts, List<Samples>> resampler(Tangent estimate, List<Recentring> kinds) {
    List<Polynomial> shifts = kinds.stream().map(kind -> kind.shift(estimate, sampleMean)).toList();
    List<double[]> starts = starts(1);
    starts.add(estimate.point());
    Optional<OuterFeatures> outer = OuterFeatures.ifFew(basis, features);
    double[][] columns =
        Vectors.concat(columns(), outer.map(OuterFeatures::columns).orElse(new double[0][]));
    return counts -> {
      double[][] sums = counts.means(columns);
      List<Polynomial> means = Arrays.stream(sums).map(this::polynomial).toList();
      OuterProducts products =
          outer.isEmpty()
              ? byPass(counts)
              : (lane, point, shift) ->
                  outer.get().product(sums[lane], point, means.get(lane).at(point), shift);
      return shifts.stream()
          .<Samples>map(shift -> new Recentred(box, means, shift, starts, products))
          .toList();
    };
  }

  private OuterProducts byPass(Counts counts) {
    return (lane, point, shift) -> counts.outerProduct(lane, at(point), shift);
  }

  /** Local minima multiply with the number of parameters, and so must the starts. */
  private List<double[]> starts(int effort) {
    int pairs = Math.min(MAX_START_PAIRS, PAIRS_PER_PARAMETER * box.size());
    List<double[]> starts = box.spread(effort * pairs, NEAREST_START, FARTHEST_START);
    starts.addAll(hints);
    return starts;
  }

  private double[][] columns() {
    return Arrays.stream(features).flatMap(Arrays::stream).toArray(double[][]::new);
  }

  /** The polynomial whose coefficients begin an array, in the order of {@link #columns}. */
  private Polynomial polynomial(double[] means) {
    double[][] rows = new double[conditions()][];
    Arrays.setAll(rows, h -> Arrays.copyOfRange(means, h * basis.size(), (h + 1) * basis.size()));
    return new Polynomial(basis, new double[box.size()], new Matrix(rows, basis.size()));
  }

  @FunctionalInterface
  private interface OuterProducts {
    Matrix of(int lane, double[] point, double[] shift);
  }

  private record Recentred(
      Box box,
      List<Polynomial> means,
      Polynomial shift,
      List<double[]> starts,
      OuterProducts products)
      implements Samples {

    @Override
    public int count() {
      return means.size();
    }

    @Override
    public List<Minimum> minimise(List<Optional<Matrix>> whiteners) {
      List<Minimum> minima = new ArrayList<>();
      for (int lane = 0; lane < count(); lane++) {
        minima.add(
            whiteners
                .get(lane)
                .map(means.get(lane).minus(shift)::weighted)
                .map(moments -> GlobalSearch.minimise(moments, box, starts))
                .orElse(Minimum.FAILED));
      }
      return minima;
    }

    @Override
    public List<Optional<Matrix>> outerProducts(List<Minimum> points) {
      List<Optional<Matrix>> outer = new ArrayList<>();
      for (int lane = 0; lane < count(); lane++) {
        double[] point = points.get(lane).point();
        outer.add(
            points.get(lane).found()
                ? Optional.of(products.of(lane, point, shift.at(point)))
                : Optional.empty());
      }
      return outer;
    }
  }
}
