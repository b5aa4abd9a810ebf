package econboot.dependence;

import econboot.data.Column;
import econboot.data.Fingerprint;
import econboot.data.SparseRows;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/**
 * Instruments that are sums of sectors' shocks by the rows' shares, where the shocks are what is
 * random (Adao, Kolesar and Morales 2019). A sector's score is its shock times the sum of the
 * residuals by its shares, and sectors of one cluster are summed. Only a combination of the
 * partialled instruments has shocks, so the scores of any other column are refused.
 */
public final class ShiftShare implements Dependence {
  /** A column with less of its squared length outside the instruments is within them. */
  private static final double OUTSIDE = 1e-8;

  private final Sectors sectors;
  private final Shocks shocks;
  private final SparseRows shares;
  private final double[] scale;
  private final int[] rows;
  private final int clusters;

  /** The shares as the parts of {@link SparseRows}, and each sector's cluster, counted from 0. */
  public record Sectors(int[] start, int[] sector, double[] share, int[] cluster) {
    /** The shares before weighting. */
    public SparseRows shares() {
      return new SparseRows(cluster.length, start, sector, share);
    }

    /** Each sector's weighted sum of shares, from the roots of the weights. */
    public double[] exposure(double[] scale) {
      return shares().transposeTimes(Vectors.times(scale, scale));
    }

    /** The inverse of the Herfindahl index of the clusters' exposures. */
    public double effectiveShocks(double[] scale) {
      double[] sums = Vectors.sumsBy(exposure(scale), cluster, clusters());
      return Math.pow(Arrays.stream(sums).sum(), 2) / Vectors.dot(sums, sums);
    }

    private int clusters() {
      return Arrays.stream(cluster).max().orElse(0) + 1;
    }
  }

  /**
   * What the model's instruments are made of.
   *
   * @param basis an orthonormal basis of what the controls leave of them, weighted
   * @param values the sectors' shocks for each column of that basis
   * @param given the user's own shocks, unless they were recovered from the instruments
   */
  public record Shocks(double[][] basis, double[][] values, Optional<double[][]> given) {}

  ShiftShare(Sectors sectors, Shocks shocks, double[] scale) {
    this.sectors = sectors;
    this.shocks = shocks;
    this.scale = scale;
    shares = sectors.shares();
    rows = Vectors.indices(scale.length);
    clusters = sectors.clusters();
  }

  @Override
  public Matrix variance(Instruments instruments, double[] residuals) {
    return outer(byCluster(requireMade(instruments), residuals));
  }

  @Override
  public Matrix variance(Scores scores) {
    throw notMade();
  }

  @Override
  public Matrix jointVariance(Scores products, double[][] instruments, double[][] residuals) {
    Matrix coordinates = requireMade(Instruments.of(instruments));
    double[][] sums =
        Arrays.stream(residuals)
            .flatMap(own -> Arrays.stream(byCluster(coordinates, own).rows()))
            .toArray(double[][]::new);
    return Dots.between(sums, sums);
  }

  @Override
  public Matrix coveredVariance(Instruments instruments, double[] residuals) {
    return outer(byCluster(coordinates(instruments), residuals));
  }

  /** The controls add nothing, so a trace may be that of all instruments less theirs. */
  @Override
  public double trace(Instruments instruments, double[] residuals) {
    return Arrays.stream(byCluster(coordinates(instruments), residuals).rows())
        .mapToDouble(sums -> Vectors.dot(sums, sums))
        .sum();
  }

  /** Recovered shocks are not independent of each other, so their signs cannot be flipped. */
  @Override
  public Optional<Matrix> symmetricScores(Instruments instruments, double[] residuals) {
    return shocks.given.map(any -> byCluster(requireMade(instruments), residuals));
  }

  @Override
  public void requireAnyInstruments(String procedure) {
    throw new Refusal(
        procedure + " cannot use `shift_share`.",
        "It rests on columns that are not made of the sectors' shocks.",
        "Use 2SLS; or, for least squares, a formula whose first regressor is made of them.");
  }

  @Override
  public double[] spread(double[] vector) {
    throw notMade();
  }

  @Override
  public Dependence select(int[] some) {
    throw new Refusal("A method that drops rows cannot use `shift_share`.", "Use 2SLS.");
  }

  @Override
  public int[] unitOf() {
    return rows;
  }

  @Override
  public int units() {
    return rows.length;
  }

  @Override
  public Optional<double[]> exposures() {
    return Optional.of(Vectors.sumsBy(sectors.exposure(scale), sectors.cluster, clusters));
  }

  @Override
  public int degrees(int residualDegrees) {
    return NORMAL;
  }

  @Override
  public boolean can(Ability ability) {
    return false;
  }

  @Override
  public String description() {
    return "errors that are related through shared sectors (`shift_share`)";
  }

  @Override
  public Map<String, double[]> fingerprint() {
    double[] byRow =
        shares.times(
            Arrays.stream(Vectors.indices(shares.width()))
                .mapToDouble(s -> StrictMath.sin(s + 1.0))
                .toArray());
    Map<String, double[]> parts = new LinkedHashMap<>();
    parts.put("shares", Fingerprint.of(Column.numbered("shares", byRow)));
    parts.put("sectors", Fingerprint.of(sectors.cluster));
    shocks.given.ifPresent(own -> parts.put("shocks", Fingerprint.of(Column.numbered("g", own))));
    return parts;
  }

  /** Those of each column in the basis, one to a row. */
  private Matrix coordinates(Instruments instruments) {
    int[] together = new int[rows.length];
    double[][] products =
        Vectors.map(
            shocks.basis, column -> instruments.scores(column).sumsBy(together, 1).column(0));
    return new Matrix(products, products[0].length).transpose();
  }

  private Matrix requireMade(Instruments instruments) {
    Matrix coordinates = coordinates(instruments);
    double[] squares = instruments.scores(Vectors.filled(rows.length, 1)).gram().diagonal();
    for (int c = 0; c < squares.length; c++) {
      if (Vectors.dot(coordinates.row(c), coordinates.row(c)) < (1 - OUTSIDE) * squares[c]) {
        throw notMade();
      }
    }
    return coordinates;
  }

  /** The clusters' scores, a row for each column that has these coordinates. */
  private Matrix byCluster(Matrix coordinates, double[] residuals) {
    double[] exposed = shares.transposeTimes(Vectors.times(scale, residuals));
    double[][] sums =
        Vectors.map(
            shocks.values, shock -> Vectors.productsBy(shock, exposed, sectors.cluster, clusters));
    return coordinates.times(new Matrix(sums, clusters));
  }

  private static Matrix outer(Matrix sums) {
    return Dots.between(sums.rows(), sums.rows());
  }

  private static Refusal notMade() {
    return new Refusal(
        "This test cannot use `shift_share`.",
        "It rests on columns that are not made of the sectors' shocks, such as a control.",
        "`ar_test()`, `k_test()`, `clr_test()` and 2SLS rest on the instruments alone.");
  }
}
