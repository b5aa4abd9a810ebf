package econboot.gmm.moments;

import econboot.gmm.search.Box;
import econboot.gmm.search.Descent;
import econboot.gmm.search.Minimum;
import econboot.gmm.search.Monomials;
import econboot.gmm.search.Polynomial;
import econboot.gmm.search.Stencil;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Quadratic models of the mean, or charts, on overlapping regions far around the estimate. Where
 * the Jacobian is weak the lowest minimum is often distant, in a valley so narrow that no {@link
 * Probes} fall into it; a chart shows it from the hillside. One pass serves a whole batch.
 */
final class Atlas {
  /** Beyond this no affordable number of charts covers the space. */
  private static final int MAX_PARAMETERS = 4;

  /** Times the square of the number of parameters. */
  private static final int PAIRS = 32;

  private static final double NEAREST = 0.3;
  private static final double FARTHEST = 24;
  private static final int STARTS_PER_PARAMETER = 4;

  /** A chart may err by this many times its gap to the next. */
  private static final double DOUBT = 2;

  /** Minima closer than this share of their distance from the centre are taken for the same. */
  private static final double APART = 0.1;

  /** The most doubles that a pass may ask for, and that a sample may keep of it. */
  private static final double MAX_ASKED = 1e9;

  private static final double MAX_KEPT = 2e5;

  private final Frame frame;
  private final Box box;
  private final List<double[]> centres;
  private final List<Stencil> stencils;
  private final List<Box> regions = new ArrayList<>();
  private final List<int[]> neighbours = new ArrayList<>();

  private Atlas(Frame frame, int pairs) {
    this.frame = frame.lenient();
    box = frame.box();
    centres = Probes.distinct(box.spread(pairs, NEAREST, FARTHEST));
    Monomials quadratic = new Monomials(box.size(), 2);
    stencils = centres.stream().map(centre -> new Stencil(quadratic, centre, box)).toList();
    for (double[] centre : centres) {
      double[] gaps = centres.stream().mapToDouble(other -> distance(centre, other)).toArray();
      double[] sorted = gaps.clone();
      Arrays.sort(sorted);
      double radius = sorted[Math.min(3 * box.size(), gaps.length - 1)];
      regions.add(box.near(centre, radius));
      neighbours.add(
          IntStream.range(0, gaps.length).filter(k -> gaps[k] > 0 && gaps[k] <= radius).toArray());
    }
  }

  /** The atlas of a frame, unless it has too many parameters or too much data. */
  static Optional<Atlas> of(Frame frame) {
    return Optional.of(pairs(frame))
        .filter(pairs -> pairs > 0)
        .map(pairs -> new Atlas(frame, pairs));
  }

  /** The most doubles that {@link #survey} keeps for a sample; bounds can double the charts. */
  static long mostKept(Frame frame) {
    return 4L * pairs(frame) * perChart(frame);
  }

  private static int pairs(Frame frame) {
    int size = frame.box().size();
    double affordable = Math.min(MAX_KEPT, MAX_ASKED / frame.rows()) / perChart(frame) / 2;
    return size > MAX_PARAMETERS || affordable < 4 * size
        ? 0
        : (int) Math.min(PAIRS * size * size, affordable);
  }

  private static int perChart(Frame frame) {
    return Stencil.size(frame.box().size()) * frame.conditions();
  }

  /** Where the charts' models have their origins. */
  List<double[]> centres() {
    return centres;
  }

  /** Each sample's means at the points of every stencil. */
  double[][] survey(Counts counts) {
    double[][] means = new double[counts.lanes()][centres.size() * perChart(frame)];
    frame.forEachPart(
        stencils.stream().flatMap(stencil -> stencil.points().stream()).toList(),
        (part, first) -> {
          double[][] found =
              counts.means(part.stream().flatMap(Arrays::stream).toArray(double[][]::new));
          for (int lane = 0; lane < found.length; lane++) {
            System.arraycopy(
                found[lane], 0, means[lane], first * frame.conditions(), found[lane].length);
          }
        });
    return means;
  }

  /** One sample's charts, from its part of the survey. */
  List<Polynomial> charts(double[] means) {
    int height = frame.conditions();
    List<Polynomial> charts = new ArrayList<>();
    double[][] values = new double[Stencil.size(box.size())][];
    int at = 0;
    for (Stencil stencil : stencils) {
      for (int k = 0; k < values.length; k++, at += height) {
        values[k] = Arrays.copyOfRange(means, at, at + height);
      }
      charts.add(stencil.fit(values));
    }
    return charts;
  }

  /**
   * Where to look for a minimum below a known one: at the lowest minima of the weighted charts, and
   * at the lowest ends of the searches under an earlier weight.
   */
  List<double[]> starts(List<Polynomial> charts, Minimum known, List<Minimum> earlier) {
    double bar = known.found() ? Math.sqrt(known.value()) : Double.POSITIVE_INFINITY;
    List<Minimum> minima = new ArrayList<>();
    for (int k = 0; k < charts.size(); k++) {
      Minimum minimum = new Descent(charts.get(k), regions.get(k)).from(centres.get(k));
      if (isInside(minimum.point(), regions.get(k))
          && Math.sqrt(minimum.value()) - DOUBT * gap(charts, k, minimum.point()) < bar) {
        minima.add(minimum);
      }
    }
    minima.sort(Comparator.comparingDouble(Minimum::value));
    List<double[]> taken = new ArrayList<>(known.found() ? List.of(known.point()) : List.of());
    int first = taken.size();
    addApart(taken, minima, STARTS_PER_PARAMETER * box.size());
    addApart(taken, earlier, box.size());
    return taken.subList(first, taken.size());
  }

  /** Adds up to so many of the minima, in their order, passing over those already taken. */
  private void addApart(List<double[]> taken, List<Minimum> minima, int most) {
    int full = taken.size() + most;
    for (Minimum minimum : minima) {
      double[] point = box.clip(minimum.point());
      double apart = APART * (NEAREST + Vectors.norm(point));
      if (taken.size() < full && taken.stream().allMatch(at -> distance(point, at) >= apart)) {
        taken.add(point);
      }
    }
  }

  /** A minimum on a region's edge is only a slope towards another, unless that edge is a bound. */
  private boolean isInside(double[] point, Box region) {
    for (int j = 0; j < point.length; j++) {
      double margin = 1e-9 * (region.upper()[j] - region.lower()[j]);
      if ((point[j] < region.lower()[j] + margin && region.lower()[j] > box.lower()[j])
          || (point[j] > region.upper()[j] - margin && region.upper()[j] < box.upper()[j])) {
        return false;
      }
    }
    return true;
  }

  /** How far a chart is from the nearest other chart at a point. */
  private double gap(List<Polynomial> charts, int k, double[] point) {
    int other = neighbours.get(k)[0];
    for (int next : neighbours.get(k)) {
      other =
          distance(point, centres.get(next)) < distance(point, centres.get(other)) ? next : other;
    }
    double gap = distance(charts.get(k).at(point), charts.get(other).at(point));
    return Double.isNaN(gap) ? Double.POSITIVE_INFINITY : gap;
  }

  private static double distance(double[] a, double[] b) {
    return Vectors.norm(Vectors.minus(a, b));
  }
}
