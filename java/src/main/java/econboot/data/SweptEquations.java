package econboot.data;

import econboot.linalg.Dots;
import econboot.linalg.Factor;
import econboot.linalg.Kernel;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Lazy;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * The normal equations N - C'C of the unknowns of a {@link Sweep}. N holds the products of their
 * columns, and C those with the swept columns, each scaled to length one. The rows of the first
 * unknowns are held whole, and the rest as those sparse parts.
 */
public final class SweptEquations {
  private final Sweep sweep;
  private final double[] diagonal;
  private final double[] inverseDiagonal;
  private final double[][] dense;
  private final List<Sweep.Part> sparseTerms;

  /** For each swept term, its part of C in the dense columns and in the sparse ones. */
  private final List<Links> withDense = new ArrayList<>();

  private final List<Links> withSparse = new ArrayList<>();

  /** The rest of N: for each sparse term, its products with the earlier ones. */
  private final List<Links> amongSparse = new ArrayList<>();

  private SweptEquations(Sweep sweep, int denseTerms) {
    this.sweep = sweep;
    List<Sweep.Part> others = sweep.others();
    List<Sweep.Part> first = others.subList(0, denseTerms);
    sparseTerms = others.subList(denseTerms, others.size());
    Lazy<Grouping.Members> members = new Lazy<>(sweep.swept().get(0).factor()::members);
    for (int t = 0; t < sweep.swept().size(); t++) {
      double[] factors = sweep.inverseLengths(t);
      withDense.add(new Links(sweep.swept().get(t), members, first, factors));
      withSparse.add(new Links(sweep.swept().get(t), members, sparseTerms, factors));
    }
    for (int f = 0; f < sparseTerms.size(); f++) {
      Sweep.Part term = sparseTerms.get(f);
      double[] ones = Vectors.filled(term.factor().levels(), 1);
      amongSparse.add(
          new Links(term, new Lazy<>(term.factor()::members), sparseTerms.subList(0, f), ones));
    }
    diagonal = new double[sweep.unknowns()];
    others.forEach(other -> other.addProducts(diagonal, other.entries()));
    inverseDiagonal = Sweep.inverses(diagonal);
    dense = denseRows(denseTerms);
  }

  /** With every row held whole, as the {@link #matrix}. */
  public static SweptEquations whole(Sweep sweep) {
    return new SweptEquations(sweep, sweep.others().size());
  }

  /**
   * For {@link #solve}. Rows are held whole while they have fewer entries than the data have rows,
   * as those of years do beside workers and firms; that gains 1.5 times and more.
   */
  public static SweptEquations forIteration(Sweep sweep) {
    long terms =
        sweep.others().stream()
            .filter(term -> (double) term.end() * sweep.unknowns() <= sweep.rows())
            .count();
    return new SweptEquations(sweep, (int) terms);
  }

  /** That of N. */
  public double[] diagonal() {
    return diagonal;
  }

  /** The rows that are held whole, not copied. */
  public Matrix matrix() {
    return new Matrix(dense, diagonal.length);
  }

  /**
   * Conjugate gradients, or nothing if so many steps are too few. There is a goal for each lane,
   * which stops when the fits of its residuals on each unknown alone have no more squares.
   *
   * @param rest the right sides, interleaved; they are overwritten
   */
  public Optional<double[]> solve(double[] rest, double[] goals, int mostSteps) {
    int lanes = goals.length;
    double[] found = new double[rest.length];
    double[] direction = new double[rest.length];
    double[] sizes = new double[lanes];
    IntStream.range(0, lanes).forEach(lane -> turn(direction, rest, sizes, lane));
    double[] scratch = new double[lanes * sweep.swept().get(0).factor().levels()];
    for (int step = 0; ; step++) {
      int[] open =
          IntStream.range(0, lanes).filter(lane -> !(sizes[lane] <= goals[lane])).toArray();
      if (open.length == 0) {
        return Optional.of(found);
      }
      if (step == mostSteps || !Double.isFinite(Vectors.norm(sizes))) {
        return Optional.empty();
      }
      Workers.checkpoint();
      double[] image = times(direction, lanes, scratch);
      for (int lane : open) {
        double curvature = 0;
        for (int k = lane; k < rest.length; k += lanes) {
          curvature += direction[k] * image[k];
        }
        double length = sizes[lane] / curvature;
        for (int k = lane; k < rest.length; k += lanes) {
          found[k] += length * direction[k];
          rest[k] -= length * image[k];
        }
        turn(direction, rest, sizes, lane);
      }
    }
  }

  Sweep sweep() {
    return sweep;
  }

  /** The part of C that belongs to a swept term, as a sum. */
  List<Links> withSwept(int term) {
    return List.of(withDense.get(term), withSparse.get(term));
  }

  private double[][] denseRows(int terms) {
    List<Sweep.Part> others = sweep.others();
    int count = terms == 0 ? 0 : others.get(terms - 1).end();
    Heap.require((double) count * diagonal.length, "the fixed effects");
    double[][] out = new double[count][diagonal.length];
    Workers.forEach(
        terms,
        f -> others.subList(f + 1, others.size()).forEach(t -> others.get(f).addProducts(out, t)));
    Workers.forEachRange(
        count,
        count / Workers.threads() + 1,
        (from, to) -> {
          for (int t = 0; t < withDense.size(); t++) {
            for (Links links : withSwept(t)) {
              withDense.get(t).subtractProduct(out, links, from, to);
            }
          }
        });
    for (int a = 0; a < count; a++) {
      out[a][a] += diagonal[a];
      for (int b = 0; b < a; b++) {
        out[a][b] += out[b][a];
        out[b][a] = out[a][b];
      }
    }
    return out;
  }

  /** Gives a lane its next direction, and the size of what is left. */
  private void turn(double[] direction, double[] rest, double[] sizes, int lane) {
    int lanes = sizes.length;
    double size = 0;
    for (int u = 0, k = lane; u < diagonal.length; u++, k += lanes) {
      size += rest[k] * rest[k] * inverseDiagonal[u];
    }
    double kept = sizes[lane] == 0 ? 0 : size / sizes[lane];
    for (int u = 0, k = lane; u < diagonal.length; u++, k += lanes) {
      direction[k] = rest[k] * inverseDiagonal[u] + kept * direction[k];
    }
    sizes[lane] = size;
  }

  private double[] times(double[] x, int lanes, double[] scratch) {
    double[] out = new double[x.length];
    for (Links links : withSparse) {
      Arrays.fill(scratch, 0);
      links.addTimes(scratch, 0, x, lanes);
      links.addTransposed(out, scratch, 0, lanes);
    }
    for (int k = lanes * dense.length, u = dense.length; k < out.length; u++) {
      for (int lane = 0; lane < lanes; lane++, k++) {
        out[k] = diagonal[u] * x[k] - out[k];
      }
    }
    for (int f = 0; f < amongSparse.size(); f++) {
      amongSparse.get(f).addTimes(out, sparseTerms.get(f).first(), x, lanes);
      amongSparse.get(f).addTransposed(out, x, sparseTerms.get(f).first(), lanes);
    }
    if (dense.length > 0) {
      addDense(out, x, lanes);
    }
    return out;
  }

  /** The dense rows and, by symmetry, the dense columns of the other rows. */
  private void addDense(double[] out, double[] x, int lanes) {
    double[][] apart = Links.apart(x, lanes);
    double[][] head = new double[dense.length][lanes];
    Dots.add(head, dense, apart, 0, diagonal.length, false);
    double[][] tail = new double[lanes][diagonal.length];
    Kernel.addProduct(tail, Factor.rows(apart, 0), dense, dense.length, diagonal.length);
    for (int lane = 0; lane < lanes; lane++) {
      for (int u = 0; u < diagonal.length; u++) {
        out[lanes * u + lane] += u < dense.length ? head[u][lane] : tail[lane][u];
      }
    }
  }
}
