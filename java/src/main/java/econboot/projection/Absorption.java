package econboot.projection;

import econboot.data.Cells;
import econboot.data.Column;
import econboot.data.EffectTerm;
import econboot.data.Effects;
import econboot.data.Grouping;
import econboot.data.OrthonormalSlopes;
import econboot.data.SparseRows;
import econboot.data.Sweep;
import econboot.dependence.Dependence;
import econboot.linalg.FillPattern;
import econboot.linalg.SparseCholesky;
import econboot.linalg.SparseSymmetric;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * Projections on fixed effects, alone and with further columns. The effects are factorised if that
 * is cheap or will be used often, and otherwise solved for by iteration. Work is counted in
 * scattered updates, of which a thread does about a billion a second.
 */
public final class Absorption {
  /** Beside the largest factor, so many levels are quick to factorise even as a dense matrix. */
  private static final int FEW_LEVELS = 2000;

  /** On more rows, finding out whether the factor is sparse costs as much as iterating. */
  private static final int FEW_ROWS = 200_000;

  /**
   * If the cube of those levels is at most so much for each row, one fit does without a sparse
   * factor. That gains 1.3 to 3 times.
   */
  private static final double CUBE_TO_SWEEP = 1e4;

  private static final int ROWS_TO_SWEEP = 20_000;

  private static final double WORK_FOR_ONE_FIT = 2e8;
  private static final double WORK_FOR_DRAWS = 4e9;
  private static final double WORK_IF_ITERATION_FAILS = 1e11;

  /** So many dummies cost less as dense columns than a second factorisation does. */
  private static final int FEW_DUMMIES = 3;

  /** Only weights of very different sizes give the effects a true pivot below the usual floor. */
  private static final double LOW_FLOOR = 1e-12;

  private final List<Grouping> given;
  private final OrthonormalSlopes slopes;
  private final Effects effects;
  private final RankRule rule;
  private final Optional<IterativeProjection> iterative;
  private final Optional<Projection> deferred;
  private SparseProjection factorised;
  private double work = Double.POSITIVE_INFINITY;
  private double budgetTried;

  /** Prepares the effects, each row times its scale. */
  public Absorption(Effects effects, double[] scale) {
    given = effects.factors();
    slopes = new OrthonormalSlopes(effects.bySize(), scale);
    this.effects = slopes.effects();
    rule = new RankRule(scale, true);
    List<Integer> largest = this.effects.largest();
    int others =
        effects.levels()
            - largest.size() * this.effects.terms().get(largest.get(0)).factor().levels();
    boolean sweeps =
        (!effects.reused() || others == 0)
            && others <= FEW_LEVELS
            && Math.pow(others, 3) <= CUBE_TO_SWEEP * scale.length
            && scale.length >= ROWS_TO_SWEEP;
    Optional<Partialler> swept =
        sweeps ? DenseSweep.of(new Sweep(this.effects, scale)) : Optional.empty();
    if (others <= FEW_LEVELS && swept.isEmpty()) {
      factorised();
    } else if (others > FEW_LEVELS && scale.length <= FEW_ROWS) {
      factorise(budget());
    }
    Optional<IterativeProjection> iterated =
        factorised == null && swept.isEmpty()
            ? Optional.of(new IterativeProjection(this.effects, scale, this))
            : Optional.empty();
    // Draws that go by cluster never ask for a basis, and gain 1.7 times if none is looked for.
    boolean undecided = effects.reused() && scale.length > FEW_ROWS;
    deferred =
        swept
            .map(this::deferring)
            .or(
                () ->
                    iterated.filter(form -> undecided && form.isQuickAndExact()).map(this::trying));
    if (undecided && deferred.isEmpty() && iterated.isPresent()) {
      factorise(budget());
    }
    iterative = factorised == null ? iterated : Optional.empty();
  }

  private double budget() {
    return effects.reused() ? WORK_FOR_DRAWS : WORK_FOR_ONE_FIT;
  }

  private Projection deferring(Partialler quick) {
    return new DeferredProjection(quick, this::factorised, () -> Math.pow(quick.rank(), 3));
  }

  private Projection trying(IterativeProjection quick) {
    Supplier<Projection> whole =
        () -> factorise(budget()).map(Projection.class::cast).orElse(quick);
    return new DeferredProjection(quick, whole, () -> whole.get().gramCost());
  }

  /**
   * A dependence whose small-sample factor leaves out nested dummies. As in fixest, slopes count.
   */
  public static Dependence discounting(Dependence dependence, Effects effects, double[] scale) {
    return dependence.withNested(
        rank(dependence.nested(new Effects(effects.factors(), false)), scale));
  }

  /** The rank of some effects' columns. */
  public static int rank(Effects effects, double[] scale) {
    return effects.factors().size() < 2
        ? effects.levels()
        : new Absorption(effects, scale).projection().rank();
  }

  /**
   * An orthonormal basis of what the effects that are nested in some groups leave of the others.
   */
  public static double[][] crossed(Effects effects, double[] scale, int[] groups) {
    Effects nested = effects.nestedIn(groups);
    int levels = effects.levels() - nested.levels();
    if (levels == 0) {
      return new double[0][];
    }
    Heap.require(
        (2.0 * scale.length + 2.0 * levels) * levels,
        "the " + levels + " fixed effects that cross the clusters, as columns");
    Projection within =
        nested.isEmpty()
            ? Projections.of(List.of(), scale)
            : new Absorption(nested, scale).projection();
    Effects crossing = new OrthonormalSlopes(effects, scale).effects().crossing(groups);
    return JoinedProjection.of(within, crossing.columns(scale), new RankRule(scale, false))
        .added()
        .basis();
  }

  /** The projection on the effects. */
  public Projection projection() {
    return deferred.or(() -> iterative).orElseGet(this::factorised);
  }

  /** Whether its rank may be too high, because it was counted and not found. */
  public boolean hasRankBound() {
    return iterative.isPresent()
        && deferred.isEmpty()
        && (effects.factors().size() > 2 || !effects.slopes().isEmpty());
  }

  /**
   * The projection on the effects and all the columns by one sparse factorisation, if that costs
   * less than adding the last {@code added} of them as dense columns.
   */
  public Optional<Projection> with(List<Column> columns, int added) {
    boolean[] sparse = Projections.dummyLike(columns);
    long dummies =
        IntStream.range(columns.size() - added, columns.size()).filter(c -> sparse[c]).count();
    double asDense = (double) rule.scale().length * dummies * dummies;
    if (dummies <= FEW_DUMMIES || (!effects.isOneFactor() && asDense < work())) {
      return Optional.empty();
    }
    List<Column> chosen = Projections.select(columns, sparse, true);
    int rows = rule.scale().length;
    Optional<Cells> found = Cells.of(effects, chosen, rows, rows / 4);
    Optional<Projection> first;
    if (found.isPresent()) {
      Cells cells = found.get();
      double[] cellScale = GroupedProjection.cellScale(cells, rule.scale());
      first =
          together(effects.select(cells.firstRows()), cells.collapse(chosen), cellScale)
              .map(inner -> new GroupedProjection(cells, rule.scale(), inner));
    } else {
      first = together(effects, chosen, rule.scale());
    }
    return first.map(head -> Projections.join(head, columns, sparse, rule));
  }

  /** Each term's effects in one of the fits of a weighted vector. */
  double[][] solve(double[] vector) {
    double[][] bySize =
        iterative
            .map(form -> form.solve(vector))
            .orElseGet(() -> split(factorised().solve(vector)));
    slopes.restore(bySize);
    return IntStream.range(0, bySize.length)
        .mapToObj(t -> bySize[t < given.size() ? effects.factors().indexOf(given.get(t)) : t])
        .toArray(double[][]::new);
  }

  /** The factorised form, or a refusal if it does not fit. */
  SparseProjection factorised() {
    return factorise(Double.POSITIVE_INFINITY).orElseThrow();
  }

  /** That of factorising the effects, or else the most that draws would have spent on it. */
  private synchronized double work() {
    if (Double.isInfinite(projection().gramCost())) {
      return WORK_FOR_DRAWS;
    }
    factorised();
    return work;
  }

  Optional<double[][]> solveIfAffordable(double[] vector) {
    return factorise(WORK_IF_ITERATION_FAILS).map(form -> split(form.solve(vector)));
  }

  private synchronized Optional<SparseProjection> factorise(double budget) {
    if (factorised == null && budget > budgetTried) {
      SparseRows source = SparseRows.of(effects, List.of(), rule.scale());
      SparseSymmetric gram = source.gram(Vectors.filled(source.height(), 1));
      FillPattern.of(gram, budget)
          .ifPresent(
              pattern -> {
                factorised = revealRank(source, gram, pattern);
                work = pattern.work();
              });
      budgetTried = budget;
    }
    return work <= budget ? Optional.ofNullable(factorised) : Optional.empty();
  }

  private SparseProjection revealRank(
      SparseRows source, SparseSymmetric gram, FillPattern pattern) {
    for (double floor : new double[] {SparseCholesky.FLOOR, LOW_FLOOR}) {
      SparseProjection form =
          new SparseProjection(
              source, source.width(), gram, new SparseCholesky(gram, pattern, floor));
      if (form.skipsOnlyDependent()) {
        return form;
      }
    }
    if (!effects.slopes().isEmpty()) {
      throw new Refusal(
          "The varying slopes could not be absorbed accurately.",
          "They are almost, but not quite, collinear with the other effects.",
          "Give their levels an intercept too, as in `id[year]`, or write them as controls.");
    }
    throw new Refusal(
        "The fixed effects could not be absorbed accurately.",
        "Some levels are linked to the others only by rows of almost no weight.",
        "Drop the rows with the smallest weights.");
  }

  private static Optional<Projection> together(
      Effects effects, List<Column> columns, double[] scale) {
    SparseRows source = SparseRows.of(effects, columns, scale);
    SparseSymmetric gram = source.gram(Vectors.filled(scale.length, 1));
    FillPattern pattern = FillPattern.of(gram, Double.POSITIVE_INFINITY).orElseThrow();
    SparseProjection form =
        new SparseProjection(
            source,
            effects.levels(),
            gram,
            new SparseCholesky(gram, pattern, SparseCholesky.FLOOR));
    boolean safe = columns.stream().allMatch(Column::isIndicator) || form.isWellConditioned();
    return safe && form.skipsOnlyDependent() ? Optional.of(form) : Optional.empty();
  }

  private double[][] split(double[] all) {
    List<EffectTerm> terms = effects.terms();
    double[][] out = new double[terms.size()][];
    int first = 0;
    for (int f = 0; f < out.length; f++) {
      out[f] = Arrays.copyOfRange(all, first, first + terms.get(f).factor().levels());
      first += out[f].length;
    }
    return out;
  }
}
