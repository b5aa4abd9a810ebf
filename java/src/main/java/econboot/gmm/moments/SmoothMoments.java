package econboot.gmm.moments;

import econboot.gmm.search.Box;
import econboot.gmm.search.Minimum;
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
import java.util.function.ObjIntConsumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * Any smooth moments, known only through the values that R gives. Every sample is surveyed at the
 * {@link Probes} and searched from its best ones; then, unless the moments are nearly linear, from
 * the minima that the {@link Atlas} shows. The searches of a batch advance together, and those at
 * the same point share their values. Inside the {@link Patch} they ask for none.
 */
public final class SmoothMoments implements MomentModel {
  private static final int VALLEYS_IN_SAMPLE = 16;
  private static final int VALLEYS_IN_DRAW = 4;

  private final Frame frame;
  private final List<double[]> hints;
  private final Optional<Matrix> axes;
  private final Box box;
  private final LocalModels local;

  /** The same for the atlas and its scouts, which go where the moments may fail. */
  private final LocalModels distant;

  /** Surveyed for the first search, which is made before any thread shares them. */
  private Probes probes;

  public SmoothMoments(Frame frame, List<double[]> hints) {
    this(frame, hints, Optional.empty());
  }

  private SmoothMoments(Frame frame, List<double[]> hints, Optional<Matrix> axes) {
    this.frame = frame;
    this.hints = hints;
    this.axes = axes;
    box = frame.box();
    local = new LocalModels(frame);
    distant = new LocalModels(frame.lenient());
  }

  /** These moments, known to be nearly linear within a few of these axes from the estimate. */
  public SmoothMoments nearlyLinear(Matrix standardErrors) {
    SmoothMoments known = new SmoothMoments(frame, hints, Optional.of(standardErrors));
    known.probes = probes;
    return known;
  }

  private Probes probes() {
    probes = probes == null ? new Probes(frame, hints) : probes;
    return probes;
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
    long fixed = Atlas.mostKept(frame) + (long) Patch.MAX_NODES * conditions();
    long search = 6L * Stencil.size(box.size()) * (conditions() + box.size());
    return 2L * probes().columns().length + (VALLEYS_IN_DRAW + 2) * search + fixed;
  }

  @Override
  public double[][] at(double[] point) {
    return Vectors.norm(point) == 0 ? frame.atCentre() : frame.at(List.of(point)).get(0);
  }

  @Override
  public List<double[][]> at(List<double[]> points) {
    return frame.at(points);
  }

  @Override
  public List<double[]> summaries(List<double[]> points, Function<double[][], double[]> summary) {
    List<double[]> summaries = new ArrayList<>();
    frame.forEach(points, (columns, index) -> summaries.add(summary.apply(columns)));
    return summaries;
  }

  @Override
  public List<double[]> means(List<double[]> points) {
    return frame.lenient().means(points);
  }

  @Override
  public Tangent tangent(double[] point) {
    return local.tangent(point);
  }

  @Override
  public MomentModel mapped(UnaryOperator<double[]> map) {
    return new SmoothMoments(frame.mapped(map), hints, axes);
  }

  @Override
  public Samples sample() {
    return sample(Optional.empty());
  }

  /** The original sample, searched with the atlas too; empty if there is none. */
  public Optional<Samples> chartedSample() {
    return Atlas.of(frame).map(atlas -> sample(Optional.of(atlas)));
  }

  private Samples sample(Optional<Atlas> atlas) {
    Counts once = Counts.once(rows());
    Tangent zero = new Tangent(new double[box.size()], new double[conditions()], new double[0][]);
    double[][] means = {MomentFunction.mean(probes().columns())};
    Survey survey = survey(once, means, atlas, Optional.empty());
    return new Recentred(survey, recipe(Recentring.STANDARD, zero, atlas), VALLEYS_IN_SAMPLE);
  }

  @Override
  public Function<Counts, List<Samples>> resampler(Tangent estimate, List<Recentring> kinds) {
    // The other kinds take the Jacobian out of the draws.
    Predicate<Recentring> regular = kind -> axes.isPresent() && kind == Recentring.STANDARD;
    Optional<Atlas> atlas = kinds.stream().allMatch(regular) ? Optional.empty() : Atlas.of(frame);
    Optional<Patch> patch =
        axes.filter(any -> kinds.contains(Recentring.STANDARD))
            .flatMap(known -> Patch.around(frame.lenient(), estimate.point(), known));
    List<Recipe> recipes =
        kinds.stream()
            .map(kind -> recipe(kind, estimate, atlas.filter(any -> !regular.test(kind))))
            .toList();
    return counts -> {
      Survey survey = survey(counts, counts.means(probes.columns()), atlas, patch);
      return recipes.stream()
          .<Samples>map(recipe -> new Recentred(survey, recipe, VALLEYS_IN_DRAW))
          .toList();
    };
  }

  /** What the kinds of bootstrap share of a batch: each lane's means at the fixed points. */
  private record Survey(
      Counts counts,
      double[][] atProbes,
      double[][] inAtlas,
      Optional<Patch> patch,
      List<Matrix> inPatch) {}

  private static Survey survey(
      Counts counts, double[][] atProbes, Optional<Atlas> atlas, Optional<Patch> patch) {
    return new Survey(
        counts,
        atProbes,
        atlas.map(charted -> charted.survey(counts)).orElse(new double[0][]),
        patch,
        patch.map(near -> near.coefficients(counts)).orElse(List.of()));
  }

  /** A kind's shift, with its values at the probes and, if the kind needs it, its atlas. */
  private record Recipe(
      Shift shift, List<double[]> atProbes, Optional<Atlas> atlas, List<Polynomial> inAtlas) {}

  private Recipe recipe(Recentring kind, Tangent estimate, Optional<Atlas> atlas) {
    Shift shift = new Shift(kind, estimate, local);
    List<double[]> centres = atlas.map(Atlas::centres).orElse(List.of());
    return new Recipe(
        shift, shift.at(probes().points()), atlas, shift.askedOf(distant).around(centres));
  }

  private record LaneSearch(int lane, Matrix whitener, TrustSearch search) {}

  private final class Recentred implements Samples {
    private final Survey survey;
    private final Counts counts;
    private final Recipe recipe;
    private final Shift shift;
    private final int valleys;
    private final Optional<Patch> patch;
    private final List<Polynomial> atCentre;

    /** Where each lane's searches ended under the last weight. */
    private List<List<Minimum>> earlier;

    Recentred(Survey survey, Recipe recipe, int valleys) {
      this.survey = survey;
      this.recipe = recipe;
      this.valleys = valleys;
      shift = recipe.shift;
      counts = survey.counts;
      earlier = Collections.nCopies(counts.lanes(), List.of());
      patch = survey.patch.filter(any -> shift.kind() == Recentring.STANDARD);
      double[] centre = new double[box.size()];
      int[] lanes = Vectors.indices(counts.lanes());
      atCentre = models(List.of(new LocalModels.Request(centre, lanes)), shift).get(0);
    }

    @Override
    public int count() {
      return counts.lanes();
    }

    @Override
    public List<Minimum> minimise(List<Optional<Matrix>> whiteners) {
      Rivals[] lanes = new Rivals[count()];
      Arrays.setAll(
          lanes,
          lane -> new Rivals(whiteners.get(lane).map(w -> starts(lane, w)).orElse(List.of()), box));
      finish(lanes, whiteners, shift);
      if (recipe.atlas.isPresent()) {
        Arrays.setAll(
            lanes,
            lane ->
                whiteners.get(lane).map(w -> scouted(lanes[lane], lane, w)).orElse(lanes[lane]));
        finish(lanes, whiteners, shift.askedOf(distant));
        earlier = Arrays.stream(lanes).map(Rivals::ends).toList();
      }
      return Arrays.stream(lanes).map(Rivals::best).toList();
    }

    private List<double[]> starts(int lane, Matrix whitener) {
      double[][] moments = new double[probes.points().size()][];
      for (int k = 0; k < moments.length; k++) {
        double[] mean =
            Arrays.copyOfRange(survey.atProbes[lane], k * conditions(), (k + 1) * conditions());
        moments[k] = whitener.times(Vectors.minus(mean, recipe.atProbes.get(k)));
      }
      List<double[]> starts = new ArrayList<>(probes.starts(moments, valleys));
      probes.distantStart(atCentre.get(lane).weighted(whitener), moments).ifPresent(starts::add);
      return starts;
    }

    private Rivals scouted(Rivals rivals, int lane, Matrix whitener) {
      Workers.checkpoint();
      Atlas atlas = recipe.atlas.orElseThrow();
      List<Polynomial> charts = atlas.charts(survey.inAtlas[lane]);
      List<Polynomial> weighted =
          IntStream.range(0, charts.size())
              .mapToObj(k -> charts.get(k).minus(recipe.inAtlas.get(k)).weighted(whitener))
              .toList();
      return rivals.withScouts(atlas.starts(weighted, rivals.best(), earlier.get(lane)), box);
    }

    /** Runs every active search to its end. */
    private void finish(Rivals[] lanes, List<Optional<Matrix>> whiteners, Shift source) {
      List<LaneSearch> active = new ArrayList<>();
      for (int lane = 0; lane < lanes.length; lane++) {
        for (TrustSearch search : lanes[lane].searches()) {
          active.add(new LaneSearch(lane, whiteners.get(lane).orElseThrow(), search));
        }
      }
      active.removeIf(entry -> !entry.search.active());
      while (!active.isEmpty()) {
        advance(active, source);
        Arrays.stream(lanes).forEach(Rivals::prune);
        active.removeIf(entry -> !entry.search.active());
      }
    }

    /** One round of every search. */
    private void advance(List<LaneSearch> active, Shift source) {
      Map<DoubleBuffer, List<LaneSearch>> byPoint = new LinkedHashMap<>();
      for (LaneSearch entry : active) {
        DoubleBuffer key = DoubleBuffer.wrap(entry.search.proposal());
        byPoint.computeIfAbsent(key, point -> new ArrayList<>()).add(entry);
      }
      List<List<LaneSearch>> groups = List.copyOf(byPoint.values());
      List<List<Polynomial>> models = models(groups.stream().map(this::request).toList(), source);
      for (int g = 0; g < groups.size(); g++) {
        Workers.checkpoint();
        for (int k = 0; k < groups.get(g).size(); k++) {
          LaneSearch entry = groups.get(g).get(k);
          entry.search.advance(models.get(g).get(k).weighted(entry.whitener));
        }
      }
    }

    private LocalModels.Request request(List<LaneSearch> group) {
      return new LocalModels.Request(
          group.get(0).search.proposal(), group.stream().mapToInt(LaneSearch::lane).toArray());
    }

    /** For each request the recentred models of its lanes, from the patch or else from R. */
    private List<List<Polynomial>> models(List<LocalModels.Request> requests, Shift source) {
      List<LocalModels.Answer> answers =
          source
              .local()
              .answer(requests.stream().filter(r -> !isPatched(r.point())).toList(), counts);
      List<Polynomial> shifts =
          source.from(answers.stream().map(LocalModels.Answer::sample).toList());
      List<List<Polynomial>> models = new ArrayList<>();
      int next = 0;
      for (LocalModels.Request request : requests) {
        if (isPatched(request.point())) {
          models.add(
              Arrays.stream(request.lanes()).mapToObj(l -> patched(l, request.point())).toList());
        } else {
          Polynomial subtracted = shifts.get(next);
          models.add(answers.get(next++).lanes().stream().map(m -> m.minus(subtracted)).toList());
        }
      }
      return models;
    }

    private boolean isPatched(double[] point) {
      return patch.isPresent() && patch.get().covers(point);
    }

    private Polynomial patched(int lane, double[] point) {
      Matrix coefficients = survey.inPatch.get(lane);
      return local.of(
          at ->
              Vectors.minus(
                  coefficients.times(patch.orElseThrow().powers(at)), shift.estimate().value()),
          point);
    }

    @Override
    public List<Optional<Matrix>> outerProducts(List<Minimum> minima) {
      int[] lanes = IntStream.range(0, count()).filter(lane -> minima.get(lane).found()).toArray();
      List<double[]> points =
          Arrays.stream(lanes).mapToObj(minima::get).map(Minimum::point).toList();
      List<double[]> shifts = shift.at(points);
      List<Optional<Matrix>> outer =
          new ArrayList<>(Collections.nCopies(count(), Optional.empty()));
      ObjIntConsumer<double[][]> keep =
          (columns, k) ->
              outer.set(
                  lanes[k], Optional.of(counts.outerProduct(lanes[k], columns, shifts.get(k))));
      List<Integer> asked = new ArrayList<>();
      for (int k = 0; k < lanes.length; k++) {
        if (isPatched(points.get(k))) {
          keep.accept(patch.orElseThrow().at(points.get(k)), k);
        } else {
          asked.add(k);
        }
      }
      frame.forEach(
          asked.stream().map(points::get).toList(),
          (columns, a) -> keep.accept(columns, asked.get(a)));
      return outer;
    }
  }
}
