package econboot.leaveout;

import econboot.data.Grouping;
import econboot.data.RowSource;
import econboot.data.SparseRows;
import econboot.dependence.Dependence;
import econboot.linalg.Matrix;
import econboot.projection.Projection;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntPredicate;

/**
 * A model on <em>reduced rows</em>. Each cluster's rows give way to an orthonormal basis U of the
 * span of its own rows of the controls and instruments: a day's 141 bail cases become six rows.
 * Every projection acts within those spans, and a cluster's wild weight passes through U. So do the
 * controls of one cluster alone, such as nested effects, which are therefore partialled out first.
 */
final class ClusterSpan {

  private final SparseRows source;
  private final Grouping.Members members;

  /** Null for a cluster with no more rows than columns, whose U is the identity. */
  private final ClusterBasis[] bases;

  private final int[] start;
  private final SparseRows controls;
  private final SparseRows instruments;

  /** Finds the bases. */
  ClusterSpan(Projection controls, Projection instruments, Dependence dependence) {
    RowSource first = controls.spanning();
    source = SparseRows.of(first.beside(instruments.spanning()), controls.rows());
    members = Grouping.Members.of(dependence.unitOf(), dependence.units());
    bases = new ClusterBasis[dependence.units()];
    boolean[] shared = sharedColumns(dependence.unitOf());
    IntPredicate isOwn = column -> column < first.width() && !shared[column];
    Workers.forEachRange(
        bases.length,
        bases.length / 16 + 1,
        (from, to) -> {
          LocalColumns local = new LocalColumns(source);
          for (int c = from; c < to; c++) {
            bases[c] = basis(c, local, isOwn);
          }
        });
    start = new int[bases.length + 1];
    for (int c = 0; c < bases.length; c++) {
      start[c + 1] = start[c] + (bases[c] == null ? size(c) : bases[c].size());
    }
    this.controls = reducedColumns(0, first.width());
    this.instruments = reducedColumns(first.width(), source.width());
  }

  /** The number of reduced rows. */
  int rows() {
    return start[bases.length];
  }

  /** The rank of the controls that were partialled out. */
  int partialled() {
    return Arrays.stream(bases).filter(Objects::nonNull).mapToInt(ClusterBasis::own).sum();
  }

  /** Each reduced row's cluster. */
  int[] unitOf() {
    int[] out = new int[rows()];
    for (int c = 0; c < bases.length; c++) {
      Arrays.fill(out, start[c], start[c + 1], c);
    }
    return out;
  }

  /** Columns on the reduced rows that span the controls. */
  SparseRows controls() {
    return controls;
  }

  /** The same for all instruments. */
  SparseRows instruments() {
    return instruments;
  }

  /** U'v. */
  double[] reduce(double[] vector) {
    double[] out = new double[rows()];
    double[] products = new double[source.width()];
    for (int c = 0; c < bases.length; c++) {
      if (bases[c] == null) {
        for (int k = 0; k < size(c); k++) {
          out[start[c] + k] = vector[row(c, k)];
        }
        continue;
      }
      for (int column : bases[c].columns()) {
        products[column] = 0;
      }
      for (int k = 0; k < size(c); k++) {
        source.addRow(products, row(c, k), vector[row(c, k)]);
      }
      bases[c].reduce(products, out, start[c]);
    }
    return out;
  }

  /** U c. */
  double[] lift(double[] reduced) {
    double[] out = new double[source.height()];
    double[] coefficients = new double[source.width()];
    for (int c = 0; c < bases.length; c++) {
      if (bases[c] != null) {
        bases[c].lift(reduced, start[c], coefficients);
      }
      for (int k = 0; k < size(c); k++) {
        out[row(c, k)] =
            bases[c] == null ? reduced[start[c] + k] : source.dot(row(c, k), coefficients);
      }
    }
    return out;
  }

  /** Where each cluster's reduced rows start, and then their number. */
  int[] start() {
    return start;
  }

  private int size(int cluster) {
    return members.start()[cluster + 1] - members.start()[cluster];
  }

  private int row(int cluster, int member) {
    return members.rows()[members.start()[cluster] + member];
  }

  private boolean[] sharedColumns(int[] clusterOf) {
    int[] last = new int[source.width()];
    boolean[] shared = new boolean[source.width()];
    for (int row = 0; row < clusterOf.length; row++) {
      int cluster = clusterOf[row] + 1;
      source.forEachEntry(
          row,
          (column, value) -> {
            shared[column] |= last[column] != 0 && last[column] != cluster;
            last[column] = cluster;
          });
    }
    return shared;
  }

  private ClusterBasis basis(int cluster, LocalColumns local, IntPredicate isOwn) {
    int[] rows =
        Arrays.copyOfRange(members.rows(), members.start()[cluster], members.start()[cluster + 1]);
    int[] columns = local.of(rows);
    if (rows.length <= columns.length) {
      return null;
    }
    Workers.checkpoint();
    Heap.require(Math.pow(columns.length, 2), "the products within a cluster");
    Matrix gram = new Matrix(columns.length, columns.length);
    SparseRows.Pair add =
        (a, b, product) -> gram.row(local.position(a))[local.position(b)] += product;
    for (int row : rows) {
      source.forEachPair(row, add);
    }
    return ClusterBasis.of(columns, gram.mirrorLower().rows(), isOwn);
  }

  private SparseRows reducedColumns(int from, int to) {
    SparseRows.Builder out = new SparseRows.Builder();
    // Columns of which nothing is left would make the rest look sparse.
    int[] place = new int[source.width() + 1];
    if (partialled() == 0) {
      Arrays.fill(place, from + 1, to + 1, 1);
    } else {
      forEachEntry(
          (column, value) ->
              place[column + 1] |= column >= from && column < to && value != 0 ? 1 : 0,
          () -> {});
    }
    for (int column = 0; column < source.width(); column++) {
      place[column + 1] += place[column];
    }
    forEachEntry(
        (column, value) -> {
          if (place[column + 1] > place[column] && value != 0) {
            out.visit(place[column], value);
          }
        },
        out::endRow);
    return out.build(place[source.width()]);
  }

  private void forEachEntry(RowSource.Entry take, Runnable endRow) {
    for (int c = 0; c < bases.length; c++) {
      for (int k = 0; k < start[c + 1] - start[c]; k++) {
        if (bases[c] == null) {
          source.forEachEntry(row(c, k), take);
        } else {
          for (int j = 0; j < bases[c].columns().length; j++) {
            take.visit(bases[c].columns()[j], bases[c].upper()[bases[c].own() + k][j]);
          }
        }
        endRow.run();
      }
    }
  }
}
