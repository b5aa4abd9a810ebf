package econboot.iv.model;

import econboot.data.Column;
import econboot.dependence.Dependence;
import econboot.leaveout.LeaveOut;
import econboot.projection.Absorption;
import econboot.projection.DenseProjection;
import econboot.projection.JoinedProjection;
import econboot.projection.Projection;
import econboot.projection.Projections;
import econboot.projection.RankRule;
import econboot.run.Lazy;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The projections that depend on the effects, controls and instruments alone. Simulated models
 * share them, and what only some procedures need is made when it is first asked for.
 */
public final class Exogenous {
  private static final double LEVERAGE_ONE = 1 - 1e-8;

  private final IvData data;
  private final Absorbed absorbed;
  private final Projection controls;
  private final Projection instruments;
  private final Dependence dependence;
  private Projection reported;
  private DenseProjection excluded;
  private final Lazy<LeaveOut> leaveOut = new Lazy<>(this::findLeaveOut);

  private final Lazy<double[][]> crossed = new Lazy<>(this::findCrossed);
  private int[] predictable;
  private Exogenous restricted;

  private Exogenous(Exogenous other, IvData data, Dependence dependence) {
    this.data = data;
    absorbed = other.absorbed;
    controls = other.controls;
    instruments = other.instruments;
    reported = other.reported;
    this.dependence = dependence;
  }

  /** Factorises them. */
  public Exogenous(IvData data) {
    this.data = data;
    absorbed = Absorbed.of(data);
    List<Column> own = yieldingToDummies(data);
    List<Column> all = Column.concat(own, data.instruments());
    if (data.absorbed().isEmpty()) {
      controls = Projections.of(own, data.scale());
      reported = controls;
    } else {
      controls =
          absorbed.with(data.controls(), data.controls().size()).orElseGet(this::joinControls);
    }
    if (data.instruments().isEmpty()) {
      instruments = controls;
    } else if (data.absorbed().isEmpty()) {
      instruments = Projections.spanning(all, data.scale());
    } else {
      instruments = absorbed.with(all, data.instruments().size()).orElseGet(this::joinInstruments);
    }
    dependence = Absorption.discounting(data.dependence(), data.effects(), data.scale());
  }

  /** The projection on W, absorbed effects included. */
  public Projection controls() {
    return controls;
  }

  /** The projection on all instruments with W. */
  public Projection instruments() {
    return instruments;
  }

  /** The rank of the absorbed effects. */
  public int absorbedRank() {
    return absorbed.projection.rank();
  }

  /** Whether that is an upper bound, which is exact in all but special designs. */
  public boolean hasRankBound() {
    return absorbed.source.map(Absorption::hasRankBound).orElse(false);
  }

  /** The projection on what the absorbed effects leave of the controls, which have coefficients. */
  public synchronized Projection reported() {
    if (reported == null) {
      joinControls();
    }
    return reported;
  }

  /** An orthonormal basis of what W leaves of the excluded instruments, held whole. */
  public synchronized DenseProjection excluded() {
    if (excluded == null) {
      boolean[] kept = instruments.kept();
      boolean[] own = Arrays.copyOfRange(kept, data.controls().size(), kept.length);
      excluded = beyondControls(Projections.select(data.instruments(), own, true));
    }
    return excluded;
  }

  /** The same for any columns. */
  public DenseProjection beyondControls(List<Column> columns) {
    return join(controls, columns).added();
  }

  /** The matrices that leave out each row or cluster. No row may have leverage one. */
  public LeaveOut leaveOut() {
    IvChecks.independentUnits(dependence, "Leaving out rows or clusters");
    return leaveOut.get();
  }

  /**
   * An orthonormal basis of what the effects that are nested in the clusters leave of the others.
   */
  public double[][] crossed() {
    return crossed.get();
  }

  private double[][] findCrossed() {
    return Absorption.crossed(data.absorbed(), data.scale(), dependence.unitOf());
  }

  Dependence dependence() {
    return dependence;
  }

  Exogenous withoutClusters() {
    return new Exogenous(this, data, Dependence.none(data.rows()));
  }

  /** For data that differ in their dependence alone. */
  Exogenous under(IvData other) {
    return new Exogenous(
        this, other, Absorption.discounting(other.dependence(), other.effects(), other.scale()));
  }

  /** When a column adds nothing to the controls. */
  RankRule rule() {
    return data.absorbed().isEmpty()
        ? RankRule.of(data.controls(), data.scale())
        : new RankRule(data.scale(), true);
  }

  /** The rows whose leverage is below one. */
  synchronized int[] predictableRows() {
    if (predictable == null) {
      double[] leverages = instruments.leverages();
      predictable =
          IntStream.range(0, leverages.length).filter(i -> leverages[i] < LEVERAGE_ONE).toArray();
    }
    return predictable;
  }

  /** The projections on those rows, whose data these are. */
  synchronized Exogenous restricted(IvData selected) {
    if (restricted == null) {
      restricted = new Exogenous(selected);
    }
    return restricted;
  }

  /** The controls, with those emptied that come before a dummy which would be dropped for them. */
  private static List<Column> yieldingToDummies(IvData data) {
    int[] dummies = data.dummies();
    int[] early =
        IntStream.range(0, Arrays.stream(dummies).max().orElse(0))
            .filter(c -> Arrays.binarySearch(dummies, c) < 0)
            .toArray();
    if (early.length == 0) {
      return data.controls();
    }
    List<Column> out = new ArrayList<>(data.controls());
    IvData absorbing =
        new IvData(
            data.response(),
            List.of(),
            Arrays.stream(early).mapToObj(out::get).toList(),
            List.of(),
            data.scale(),
            Dependence.none(data.rows()),
            data.effects(),
            new int[0]);
    boolean[] kept = new Exogenous(absorbing).controls.kept();
    for (int k = 0; k < early.length; k++) {
      if (!kept[k]) {
        out.set(early[k], out.get(early[k]).emptied());
      }
    }
    return out;
  }

  private LeaveOut findLeaveOut() {
    LeaveOutMemory.checked(data.under(dependence));
    return LeaveOut.of(controls, instruments, dependence);
  }

  private Projection joinControls() {
    JoinedProjection joined = join(absorbed.projection, data.controls());
    reported = joined.added();
    return data.controls().isEmpty() ? absorbed.projection : joined;
  }

  private Projection joinInstruments() {
    JoinedProjection joined = join(controls, data.instruments());
    excluded = joined.added();
    return joined;
  }

  private JoinedProjection join(Projection first, List<Column> columns) {
    return JoinedProjection.of(first, Projections.scaled(columns, data.scale()), rule());
  }

  /** The projection on the absorbed effects, and what made it if further columns can join there. */
  private record Absorbed(Projection projection, Optional<Absorption> source) {
    static Absorbed of(IvData data) {
      IvChecks.rows(data);
      if (data.absorbed().isEmpty()) {
        return new Absorbed(Projections.of(List.of(), data.scale()), Optional.empty());
      }
      Absorption absorption = new Absorption(data.absorbed(), data.scale());
      return new Absorbed(absorption.projection(), Optional.of(absorption));
    }

    Optional<Projection> with(List<Column> columns, int added) {
      return source.flatMap(absorption -> absorption.with(columns, added));
    }
  }
}
