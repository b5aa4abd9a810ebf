package econboot.iv.draws;

import econboot.data.Column;
import econboot.dependence.Clusters;
import econboot.dependence.Dependence;
import econboot.dependence.LaneVariance;
import econboot.iv.model.IvModel;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.projection.CrossProducts;
import econboot.projection.DenseProjection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.resample.Wild;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * {@link NullColumns} made ready for wild weights in lanes. Absorbed effects must be partialled out
 * of them, and the instruments must fit their fixed parts.
 */
public final class WildColumns {
  /**
   * The passes that {@link #linear} counts on, as by row a t-ratio needs several in each draw. No
   * caller counts on more, or it could expect maps that {@link #linear} then declines.
   */
  private static final int MANY_PASSES = 5000;

  private final WildBasis basis;
  private final NullColumns columns;
  private final Dependence dependence;
  private final Matrix[] fixed;
  private final Optional<UnitTerms> terms;
  private final Optional<ClusterGrams> grams;
  private final Optional<ScoreVariances.Source> maps;

  WildColumns(WildBasis basis, NullColumns columns, Dependence dependence) {
    this(basis, columns, dependence, Optional.empty());
  }

  private WildColumns(
      WildBasis basis,
      NullColumns columns,
      Dependence dependence,
      Optional<ScoreVariances.Source> maps) {
    this.maps = maps;
    this.basis = basis;
    this.columns = columns;
    this.dependence = dependence;
    fixed =
        new Matrix[] {
          basis.controls().coordinates(columns.fixed()),
          basis.further().coordinates(columns.fixed())
        };
    terms = UnitTerms.of(basis, columns.errors(), dependence, maps.isEmpty());
    grams =
        basis.byCluster()
            ? Optional.of(new ClusterGrams(basis, columns, dependence))
            : Optional.empty();
  }

  /** For any statistic of {@link DrawnColumns}. */
  public static WildColumns of(IvModel model, NullColumns columns) {
    return new WildColumns(WildBasis.of(model), columns, model.dependence());
  }

  /**
   * For least squares and 2SLS. They need no V'M V, no control but the duals, and only the variance
   * of duals or H V times Mw V.
   */
  public static WildColumns linear(IvModel model, NullColumns columns, double[]... duals) {
    return linear(model, columns, maps -> maps, duals);
  }

  /**
   * The same if the variance serves only one mix of its left vectors times one of its right ones.
   */
  public static WildColumns ofOneScore(
      IvModel model, NullColumns columns, Wild.Law law, double[] dual) {
    return linear(
        model,
        columns,
        maps ->
            law == Wild.Law.RADEMACHER
                ? ExpandedScores.of(maps, columns.fixed().length).orElse(maps)
                : maps,
        dual);
  }

  private static WildColumns linear(
      IvModel model,
      NullColumns columns,
      Function<ScoreMaps, ScoreVariances.Source> choose,
      double[]... duals) {
    double[][] given = Stream.of(duals).filter(dual -> dual.length > 0).toArray(double[][]::new);
    if (!hasMaps(model, columns, given.length, MANY_PASSES)) {
      return of(model, columns);
    }
    DenseProjection controls =
        Projections.dense(
            Column.numbered("dual", given), new RankRule(Vectors.filled(model.rows(), 1), false));
    DenseProjection excluded = model.exogenous().excluded();
    ScoreMaps maps =
        ScoreMapper.of(model, Vectors.concat(controls.basis(), excluded.basis()), columns);
    return new WildColumns(
        new WildBasis(controls, excluded, false, false),
        columns,
        model.dependence(),
        Optional.of(choose.apply(maps)));
  }

  /** Whether {@link #linear} does without the rows, and gains over so many passes over them. */
  static boolean hasMaps(IvModel model, NullColumns columns, int duals, long passes) {
    return ScoreMapper.suits(
            model, duals + model.excludedRank(), columns.count(), Math.min(passes, MANY_PASSES))
        && WildBasis.fits((double) model.rows() * model.excludedRank());
  }

  /** How many columns there are. */
  public int count() {
    return columns.count();
  }

  /** The coordinates of a combination of the controls that have coefficients; empty is zero. */
  public double[] inControls(double[] vector) {
    return vector.length == 0
        ? new double[basis.controls().width()]
        : basis.controls().coordinates(vector);
  }

  /** What {@link WildStatistics#draws} takes: a cluster has one weight, not one for each row. */
  public Dependence units() {
    return dependence.clusters() == 0
        ? dependence
        : new Clusters(Vectors.indices(dependence.units()), dependence.units(), 0);
  }

  /** How many doubles a lane holds for a variance of so many scores. */
  public long doublesPerLane(int scores) {
    long projections = basis.controls().doublesPerLane() + basis.further().doublesPerLane();
    return (2L * count() + 2) * (projections + Lanes.TILE_ROWS)
        + 2L * dependence.clusters()
        + grams
            .map(own -> scores * own.doublesPerScore())
            .or(() -> maps.map(own -> own.doublesPerLane(scores)))
            .orElse(LaneVariance.doublesPerLane(dependence, scores));
  }

  /** The columns under each lane's weights of the {@link #units}. */
  public DrawnColumns draw(Lanes.Source weights, int lanes) {
    double[][] ofClusters = Lanes.allocate(dependence.clusters(), lanes);
    weights.fill(0, ofClusters);
    Lanes.Source ofRows = ofClusters.length == 0 ? weights : spread(ofClusters, lanes);
    return new DrawnColumns(
        basis,
        terms.map(own -> own.sums(ofClusters, lanes)).orElseGet(() -> sums(ofRows, lanes)),
        fixed,
        grams
            .map(own -> own.under(ofClusters, lanes))
            .or(() -> maps.map(own -> own.under(ofClusters, lanes)))
            .orElseGet(() -> new RowVariances(basis, columns, dependence, ofRows, lanes)),
        lanes);
  }

  private Lanes.Source spread(double[][] ofClusters, int lanes) {
    int[] unitOf = dependence.unitOf();
    return (first, tile) -> {
      for (int r = 0; r < tile.length; r++) {
        System.arraycopy(ofClusters[unitOf[first + r]], 0, tile[r], 0, lanes);
      }
    };
  }

  private DrawnColumns.Sums sums(Lanes.Source weights, int lanes) {
    Lanes.Visitor source =
        new NullColumns(columns.errors(), new double[0][]).weighted(weights, lanes);
    CrossProducts products =
        CrossProducts.of(basis.controls(), basis.further(), source, count(), lanes);
    double[][][][] found = new double[2][count()][][];
    for (int c = 0; c < count(); c++) {
      // Copies, since nested projections may share their rows.
      found[0][c] = Vectors.map(products.coordinates(0, c), double[]::clone);
      found[1][c] = products.coordinates(1, c);
    }
    return new DrawnColumns.Sums(found[0], found[1], products::raw);
  }
}
