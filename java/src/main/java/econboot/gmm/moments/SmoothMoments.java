package econboot.gmm.moments;

import econboot.gmm.search.Box;
import econboot.gmm.search.Minimum;
import econboot.gmm.search.Monomials;
import econboot.gmm.search.Polynomial;
import econboot.gmm.search.Rivals;
import econboot.gmm.search.Stencil;
import econboot.gmm.search.Tangent;
import econboot.gmm.search.TrustSearch;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Workers;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Any smooth moments, known only through the values that R gives. Every sample is surveyed at the
 * {@link Probes} and searched from its best ones. The searches of a batch advance together, and
 * those at the same point share their values.
 */
public final class SmoothMoments implements MomentModel {
  private static final int VALLEYS_IN_SAMPLE = 16;
  private static final int VALLEYS_IN_DRAW = 4;

  private final Frame frame;
  private final List<double[]> hints;
  private final Box box;
  private final LocalModels local;
  private final Probes probes;

  public SmoothMoments(Frame frame, List<double[]> hints) {
    this.frame = frame;
    this.hints = hints;
    box = frame.box();
    local = new LocalModels(frame);
    probes = new Probes(frame, hints);
  }

  @Override
  public int rows() {
    return frame.rows();
  }

  @Override
  public int conditions() {
    return frame.conditions();
  }

  @Override
  public double[] sizes() {
    return IntStream.range(0, conditions()).mapToDouble(frame::size).toArray();
  }

  @Override
  public Box box() {
    return box;
  }

  @Override
  public long doublesPerDraw() {
    long search = 6L * Stencil.size(box.size()) * (conditions() + box.size());
    return 2L * probes.columns().length + (VALLEYS_IN_DRAW + 2) * search;
  }

  @Override
  public double[][] at(double[] point) {
    return frame.at(List.of(point)).get(0);
  }

  @Override
  public List<double[]> summaries(List<double[]> points, Function<double[][], double[]> summary) {
    List<double[]> summaries = new ArrayList<>();
    frame.forEach(points, (columns, index) -> summaries.add(summary.apply(columns)));
    return summaries;
  }

  @Override
  public Tangent tangent(double[] point) {
    List<Polynomial> model = local.ofSample(List.of(point));
    local.adoptJacobians(model);
    return model.get(0).tangent(point);
  }

  @Override
  public MomentModel mapped(UnaryOperator<double[]> map) {
    return new SmoothMoments(frame.mapped(map), hints);
  }

  @Override
  public Samples sample() {
    Counts once = Counts.once(rows());
    Tangent zero = new Tangent(new double[box.size()], new double[conditions()], new double[0][]);
    Shift none = new Shift(Recentring.STANDARD, zero);
    double[][] means = {Arrays.stream(probes.columns()).mapToDouble(Vectors::mean).toArray()};
    return new Recentred(once, means, none, VALLEYS_IN_SAMPLE);
  }

  @Override
  public Function<Counts, List<Samples>> resampler(Tangent estimate, List<Recentring> kinds) {
    List<Shift> shifts = kinds.stream().map(kind -> new Shift(kind, estimate)).toList();
    return counts -> {
      double[][] means = counts.means(probes.columns());
      return shifts.stream()
          .<Samples>map(shift -> new Recentred(counts, means, shift, VALLEYS_IN_DRAW))
          .toList();
    };
  }

  /** What one kind of bootstrap subtracts. */
  private final class Shift {
    private final Recentring kind;
    private final Tangent estimate;
    private final List<double[]> atProbes;

    Shift(Recentring kind, Tangent estimate) {
      this.kind = kind;
      this.estimate = estimate;
      atProbes = at(probes.points());
    }

    /** Its models, from those of the sample's mean. */
    List<Polynomial> around(List<Polynomial> sampleMeans) {
      if (kind == Recentring.CONTINUOUS && !sampleMeans.isEmpty()) {
        local.adoptJacobians(sampleMeans);
      }
      return sampleMeans.stream().map(mean -> kind.shift(estimate, mean)).toList();
    }

    List<double[]> at(List<double[]> points) {
      Monomials linear = new Monomials(box.size(), 1);
      Polynomial unread =
          new Polynomial(linear, estimate.point(), new Matrix(conditions(), linear.size()));
      List<Polynomial> models =
          around(
              kind == Recentring.CONTINUOUS
                  ? local.ofSample(points)
                  : Collections.nCopies(points.size(), unread));
      return IntStream.range(0, points.size())
          .mapToObj(k -> models.get(k).at(points.get(k)))
          .toList();
    }
  }

  private record LaneSearch(int lane, Matrix whitener, TrustSearch search) {}

  private final class Recentred implements Samples {
    private final Counts counts;
    private final double[][] probeMeans;
    private final Shift shift;
    private final int valleys;
    private final List<Polynomial> atCentre;

    Recentred(Counts counts, double[][] probeMeans, Shift shift, int valleys) {
      this.counts = counts;
      this.probeMeans = probeMeans;
      this.shift = shift;
      this.valleys = valleys;
      LocalModels.Request all =
          new LocalModels.Request(new double[box.size()], Vectors.indices(counts.lanes()));
      LocalModels.Answer answer = local.answer(List.of(all), counts).get(0);
      Polynomial subtracted = shift.around(List.of(answer.sample())).get(0);
      atCentre = answer.lanes().stream().map(model -> model.minus(subtracted)).toList();
    }

    @Override
    public int count() {
      return counts.lanes();
    }

    @Override
    public List<Minimum> minimise(List<Optional<Matrix>> whiteners) {
      List<Rivals> lanes = new ArrayList<>();
      List<LaneSearch> active = new ArrayList<>();
      for (int lane = 0; lane < count(); lane++) {
        Optional<Matrix> whitener = whiteners.get(lane);
        Rivals rivals =
            new Rivals(whitener.isEmpty() ? List.of() : starts(lane, whitener.get()), box);
        lanes.add(rivals);
        for (TrustSearch search : rivals.searches()) {
          active.add(new LaneSearch(lane, whitener.get(), search));
        }
      }
      while (!active.isEmpty()) {
        advance(active);
        lanes.forEach(Rivals::prune);
        active.removeIf(entry -> !entry.search.active());
      }
      return lanes.stream().map(Rivals::best).toList();
    }

    private List<double[]> starts(int lane, Matrix whitener) {
      double[][] moments = new double[probes.points().size()][];
      for (int k = 0; k < moments.length; k++) {
        double[] mean =
            Arrays.copyOfRange(probeMeans[lane], k * conditions(), (k + 1) * conditions());
        moments[k] = whitener.times(Vectors.minus(mean, shift.atProbes.get(k)));
      }
      List<double[]> starts = new ArrayList<>(probes.starts(moments, valleys));
      probes.distantStart(atCentre.get(lane).weighted(whitener), moments).ifPresent(starts::add);
      return starts;
    }

    /** One round of every search. */
    private void advance(List<LaneSearch> active) {
      Map<DoubleBuffer, List<LaneSearch>> byPoint = new LinkedHashMap<>();
      for (LaneSearch entry : active) {
        DoubleBuffer key = DoubleBuffer.wrap(entry.search.proposal());
        byPoint.computeIfAbsent(key, point -> new ArrayList<>()).add(entry);
      }
      List<List<LaneSearch>> groups = List.copyOf(byPoint.values());
      List<LocalModels.Answer> answers =
          local.answer(groups.stream().map(this::request).toList(), counts);
      List<Polynomial> shifts =
          shift.around(answers.stream().map(LocalModels.Answer::sample).toList());
      for (int g = 0; g < groups.size(); g++) {
        Workers.checkpoint();
        for (int k = 0; k < groups.get(g).size(); k++) {
          LaneSearch entry = groups.get(g).get(k);
          Polynomial recentred = answers.get(g).lanes().get(k).minus(shifts.get(g));
          entry.search.advance(recentred.weighted(entry.whitener));
        }
      }
    }

    private LocalModels.Request request(List<LaneSearch> group) {
      return new LocalModels.Request(
          group.get(0).search.proposal(), group.stream().mapToInt(LaneSearch::lane).toArray());
    }

    @Override
    public List<Optional<Matrix>> outerProducts(List<Minimum> minima) {
      int[] lanes = IntStream.range(0, count()).filter(lane -> minima.get(lane).found()).toArray();
      List<double[]> points =
          Arrays.stream(lanes).mapToObj(minima::get).map(Minimum::point).toList();
      List<double[]> shifts = shift.at(points);
      List<Optional<Matrix>> outer =
          new ArrayList<>(Collections.nCopies(count(), Optional.empty()));
      frame.forEach(
          points,
          (columns, k) ->
              outer.set(
                  lanes[k], Optional.of(counts.outerProduct(lanes[k], columns, shifts.get(k)))));
      return outer;
    }
  }
}
