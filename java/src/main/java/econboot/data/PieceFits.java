package econboot.data;

import static econboot.data.Links.LANES;

import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Lanes;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Lazy;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;

/**
 * The products l'P r of {@link Pieces}, where P projects on fixed effects. That is the product of
 * their coordinates in the swept columns, plus l's unknowns times r's right side. Four pieces go at
 * a time, and none meets other groups' rows. A wild t with three large effects gains 4 times.
 */
public final class PieceFits {
  /**
   * As a share of a piece's length. A draw's statistic is then right to about eight digits. That of
   * weights of one stays exact, since any fit is orthogonal to residuals.
   */
  private static final double TOLERANCE = 1e-8;

  /** The most doubles of unknowns that are held at once. */
  private static final double ROOM = 1e7;

  private final SweptEquations equations;
  private final Sweep sweep;
  private final double[][] inverseLengths;

  private PieceFits(SweptEquations equations) {
    this.equations = equations;
    sweep = equations.sweep();
    inverseLengths = new double[sweep.swept().size()][];
    Arrays.setAll(inverseLengths, sweep::inverseLengths);
  }

  /** A row for each left piece, or nothing if so many steps do not find some fit. */
  public static Optional<Matrix> products(
      SweptEquations equations, Pieces left, Pieces right, int mostSteps) {
    return products(equations, left, right, mostSteps, ROOM);
  }

  /** With less room there are more rounds, which give the same. */
  static Optional<Matrix> products(
      SweptEquations equations, Pieces left, Pieces right, int mostSteps, double room) {
    PieceFits fits = new PieceFits(equations);
    Sorted lefts = new Sorted(left);
    Sorted rights = new Sorted(right);
    List<Links> coordinates = fits.coordinates(left);
    int unknowns = fits.sweep.unknowns();
    int size = LANES * (int) Math.max(1, Math.min(left.count() + LANES, room / unknowns) / LANES);
    Heap.require((double) size * unknowns, "the fixed effects of each cluster");
    Matrix out = new Matrix(left.count(), right.count());
    for (int first = 0; first < left.count(); first += size) {
      Round round = new Round(lefts, first, Math.min(size, left.count() - first), unknowns);
      if (!fits.solve(round, mostSteps)) {
        return Optional.empty();
      }
      Workers.forEachRange(
          right.count(), LANES, (from, to) -> fits.fill(out, round, coordinates, rights, from, to));
    }
    return Optional.of(out);
  }

  /** Pieces in the order of their groups, so that the lanes of a batch share their rows. */
  private record Sorted(Pieces pieces, Grouping.Members members) {
    Sorted(Pieces pieces) {
      this(pieces, Grouping.Members.of(pieces.groupOf(), pieces.groups()));
    }

    int vectors() {
      return pieces.vectors().length;
    }

    int piece(int place) {
      return place % vectors() * pieces.groups() + place / vectors();
    }
  }

  /** The left pieces from one place on, with a row of their effects for each unknown. */
  private record Round(Sorted left, int first, int count, double[][] effects) {
    Round(Sorted left, int first, int count, int unknowns) {
      this(left, first, count, new double[unknowns][count]);
    }
  }

  /**
   * Of interleaved pieces: their coordinates in each swept term, with the sign turned; the right
   * sides of their equations; and their squares.
   */
  private record Sums(double[][] swept, double[] sides, double[] squares) {}

  /** For each swept term, those of all the pieces, as if they were the columns of further terms. */
  private List<Links> coordinates(Pieces pieces) {
    Grouping groups = new Grouping(pieces.groupOf(), pieces.groups());
    List<Sweep.Part> parts =
        IntStream.range(0, pieces.vectors().length)
            .mapToObj(v -> new Sweep.Part(-1, groups, pieces.vectors()[v], v * pieces.groups()))
            .toList();
    Lazy<Grouping.Members> members = new Lazy<>(sweep.swept().get(0).factor()::members);
    return IntStream.range(0, inverseLengths.length)
        .mapToObj(t -> new Links(sweep.swept().get(t), members, parts, inverseLengths[t]))
        .toList();
  }

  private boolean solve(Round round, int mostSteps) {
    AtomicBoolean failed = new AtomicBoolean();
    Workers.forEachRange(
        round.count,
        LANES,
        (from, to) -> {
          if (!failed.get()) {
            Sums sums = sums(round.left, round.first + from, round.first + to);
            double[] goals = Vectors.scaled(sums.squares, TOLERANCE * TOLERANCE);
            Optional<double[]> found = equations.solve(sums.sides, goals, mostSteps);
            failed.compareAndSet(false, found.isEmpty());
            for (int u = 0; found.isPresent() && u < round.effects.length; u++) {
              System.arraycopy(found.get(), LANES * u, round.effects[u], from, to - from);
            }
          }
        });
    return !failed.get();
  }

  private void fill(
      Matrix out, Round round, List<Links> coordinates, Sorted right, int from, int to) {
    Sums sums = sums(right, from, to);
    double[] inSwept = new double[LANES * out.height()];
    for (int t = 0; t < inverseLengths.length; t++) {
      coordinates.get(t).addTransposed(inSwept, sums.swept[t], 0, LANES);
    }
    double[][] beyond = Lanes.allocate(LANES, round.count);
    Factor sides = Factor.rows(Links.apart(sums.sides, LANES), 0);
    Kernel.addProduct(beyond, sides, round.effects, 0, round.count);
    for (int k = 0; k < round.count; k++) {
      int piece = round.left.piece(round.first + k);
      for (int lane = 0; lane < to - from; lane++) {
        out.set(piece, right.piece(from + lane), beyond[lane][k] - inSwept[LANES * piece + lane]);
      }
    }
  }

  private Sums sums(Sorted sorted, int from, int to) {
    Sums sums =
        new Sums(
            new double[inverseLengths.length][LANES * inverseLengths[0].length],
            new double[LANES * sweep.unknowns()],
            new double[LANES]);
    for (int group = from / sorted.vectors(); group <= (to - 1) / sorted.vectors(); group++) {
      int[] start = sorted.members.start();
      int[] rows = Arrays.copyOfRange(sorted.members.rows(), start[group], start[group + 1]);
      int origin = group * sorted.vectors();
      double[][] values = new double[LANES][rows.length];
      for (int at = Math.max(from, origin); at < Math.min(to, origin + sorted.vectors()); at++) {
        values[at - from] = Vectors.select(sorted.pieces.vectors()[at - origin], rows);
        sums.squares[at - from] = Vectors.dot(values[at - from], values[at - from]);
      }
      for (int t = 0; t < inverseLengths.length; t++) {
        Sweep.Part part = sweep.swept().get(t);
        int[] levels = Vectors.select(part.factor().levelOf(), rows);
        double[] entries =
            Vectors.times(
                Vectors.select(part.entries(), rows), Vectors.select(inverseLengths[t], levels));
        add(sums.swept[t], 0, levels, Vectors.scaled(entries, -1), values);
      }
      for (Sweep.Part part : sweep.others()) {
        int[] levels = Vectors.select(part.factor().levelOf(), rows);
        add(sums.sides, part.first(), levels, Vectors.select(part.entries(), rows), values);
      }
    }
    for (int t = 0; t < inverseLengths.length; t++) {
      for (Links links : equations.withSwept(t)) {
        links.addTransposed(sums.sides, sums.swept[t], 0, LANES);
      }
    }
    return sums;
  }

  private static void add(
      double[] out, int first, int[] levels, double[] entries, double[][] values) {
    for (int k = 0; k < levels.length; k++) {
      for (int lane = 0; lane < LANES; lane++) {
        out[LANES * (first + levels[k]) + lane] += entries[k] * values[lane][k];
      }
    }
  }
}
