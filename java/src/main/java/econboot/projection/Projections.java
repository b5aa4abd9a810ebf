package econboot.projection;

import econboot.data.Cells;
import econboot.data.Column;
import econboot.data.Effects;
import econboot.data.SparseRows;
import econboot.linalg.Matrix;
import econboot.linalg.SparseCholesky;
import econboot.linalg.SparseSymmetric;
import econboot.linalg.Vectors;
import econboot.run.Heap;
import econboot.run.Workers;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * Chooses the form of a projection. Columns that are constant within few cells are collapsed to one
 * row a cell; dummies stay sparse; what is left joins them as dense columns. Every form keeps the
 * same columns, those that lm would.
 */
public final class Projections {
  /** Below these sizes the dense form is as fast as any. */
  private static final int FEW_ROWS = 200;

  private static final int FEW_COLUMNS = 8;

  /** A discrete column may split the cells freely up to this many; beyond, it may double them. */
  private static final int CHEAP_CELLS = 4096;

  private static final int CHEAP_REORDERING = 2000;

  private Projections() {}

  /** The projection on the columns, each row times its scale. */
  public static Projection of(List<Column> columns, double[] scale) {
    return of(columns, scale, Double.POSITIVE_INFINITY);
  }

  /**
   * The same span, where no coefficients are needed. Among thousands of columns, a dense one that
   * later dummies reproduce may count as dropped in place of one of those.
   */
  public static Projection spanning(List<Column> columns, double[] scale) {
    return of(columns, scale, CHEAP_REORDERING);
  }

  private static Projection of(List<Column> columns, double[] scale, double mostReordered) {
    RankRule rule = RankRule.of(columns, scale);
    if (scale.length < FEW_ROWS || columns.size() < FEW_COLUMNS) {
      return dense(columns, rule);
    }
    Projection projection = structured(columns, rule);
    if (projection.rank() == columns.size()
        || columns.size() > mostReordered
        || !dropsOutOfOrder(columns, projection.kept())) {
      return projection;
    }
    return structured(withoutDependent(columns, projection, rule), rule);
  }

  /** The projection on sparse columns S, from S'S and its factor. */
  public static Projection factorised(
      SparseRows source, SparseSymmetric gram, SparseCholesky factor) {
    return new SparseProjection(source, 0, gram, factor);
  }

  /** The projection on sparse columns, or nothing if they are too ill-conditioned. */
  public static Optional<Projection> sparse(SparseRows source) {
    return SparseProjection.of(source);
  }

  /** The dense form, whatever the columns are. */
  public static DenseProjection dense(List<Column> columns, RankRule rule) {
    int rows = rule.scale().length;
    Heap.require(
        (rows + 2.0 * columns.size()) * columns.size(),
        "a basis of " + columns.size() + " dense columns over " + rows + " rows");
    double[][] scaled = new double[columns.size()][];
    double[] floors = new double[columns.size()];
    Workers.forEachRange(
        scaled.length,
        FEW_COLUMNS,
        (from, to) -> {
          for (int c = from; c < to; c++) {
            scaled[c] = columns.get(c).scaled(rule.scale());
            floors[c] = floor(columns.get(c), scaled[c], rule);
          }
        });
    return new DenseProjection(rows, scaled, floors);
  }

  /** The same, overwriting the columns. One is kept if more than this share of it remains. */
  public static DenseProjection dense(double[][] columns, double share) {
    double[] floors = new double[columns.length];
    Arrays.setAll(floors, c -> share * Vectors.norm(columns[c]));
    return new DenseProjection(columns[0].length, columns, floors);
  }

  private static double floor(Column column, double[] scaled, RankRule rule) {
    return column.isConstant() ? RankRule.TOLERANCE * Vectors.norm(scaled) : rule.floor(scaled);
  }

  private static Projection structured(List<Column> columns, RankRule rule) {
    int rows = rule.scale().length;
    boolean[] inCells = dummyLike(columns);
    Optional<Cells> found = Cells.of(select(columns, inCells, true), rows, rows / 2);
    if (found.isEmpty()) {
      return ungrouped(columns, rule);
    }
    Cells cells = splitByDiscrete(found.get(), columns, inCells);
    if (!isWorthwhile(inCells)) {
      return dense(columns, rule);
    }
    List<Column> collapsed = cells.collapse(select(columns, inCells, true));
    RankRule onCells =
        new RankRule(GroupedProjection.cellScale(cells, rule.scale()), rule.centred());
    Projection grouped = new GroupedProjection(cells, rule.scale(), ungrouped(collapsed, onCells));
    return join(grouped, columns, inCells, rule);
  }

  /** Splits the cells by each further column that leaves them few, and marks that column. */
  private static Cells splitByDiscrete(Cells start, List<Column> columns, boolean[] inCells) {
    int rows = start.cellOf().length;
    Cells cells = start;
    int failures = 0;
    for (int c = 0; c < inCells.length && 2 * failures <= inCells.length; c++) {
      if (!inCells[c]) {
        int free = cells.count() < FEW_COLUMNS ? rows / 4 : Math.min(rows / 4, CHEAP_CELLS);
        int limit = Math.min(rows / 2, Math.max(free, 2 * cells.count()));
        Optional<Cells> finer =
            columns.get(c).looksContinuous()
                ? Optional.empty()
                : cells.splitBy(columns.get(c), inCells.length + c, limit);
        inCells[c] = finer.isPresent();
        failures += inCells[c] ? 0 : 1;
        cells = finer.orElse(cells);
      }
    }
    return cells;
  }

  private static Projection ungrouped(List<Column> columns, RankRule rule) {
    boolean[] sparse = dummyLike(columns);
    if (isWorthwhile(sparse)) {
      SparseRows source = SparseRows.of(Effects.NONE, select(columns, sparse, true), rule.scale());
      if (4.0 * source.nonzeros() < (double) source.height() * source.width()) {
        Optional<Projection> projection = SparseProjection.of(source);
        if (projection.isPresent()) {
          return join(projection.get(), columns, sparse, rule);
        }
      }
    }
    return dense(columns, rule);
  }

  static Projection join(Projection first, List<Column> columns, boolean[] inFirst, RankRule rule) {
    List<Column> rest = select(columns, inFirst, false);
    if (rest.isEmpty()) {
      return first;
    }
    double[][] scaled = scaled(rest, rule.scale());
    int[] order = new int[columns.size()];
    int head = 0;
    int tail = order.length - rest.size();
    for (int c = 0; c < order.length; c++) {
      order[inFirst[c] ? head++ : tail++] = c;
    }
    return new JoinedProjection(first, scaled, rule, order);
  }

  /** Dense columns are taken last, so one may have been dropped in favour of a later column. */
  private static boolean dropsOutOfOrder(List<Column> columns, boolean[] kept) {
    boolean dropped = false;
    for (int c = 0; c < kept.length; c++) {
      if (dropped && kept[c]) {
        return true;
      }
      dropped |= !kept[c] && !columns.get(c).isDummyLike();
    }
    return false;
  }

  /** Judges the columns in order by their coordinates, and empties those that add nothing. */
  private static List<Column> withoutDependent(
      List<Column> columns, Projection span, RankRule rule) {
    Heap.require(2.0 * columns.size() * span.rank(), "the ranks of " + columns.size() + " columns");
    double[][] coordinates = new double[columns.size()][];
    double[] floors = new double[columns.size()];
    Workers.forEach(
        floors.length,
        c -> {
          double[] scaled = columns.get(c).scaled(rule.scale());
          coordinates[c] = span.coordinates(scaled);
          floors[c] = floor(columns.get(c), scaled, rule);
        });
    boolean[] kept = new DenseProjection(span.rank(), coordinates, floors).kept();
    List<Column> out = new ArrayList<>(columns);
    for (int c = 0; c < kept.length; c++) {
      if (!kept[c]) {
        out.set(c, columns.get(c).emptied());
      }
    }
    return out;
  }

  private static boolean isWorthwhile(boolean[] chosen) {
    int count = 0;
    for (boolean flag : chosen) {
      count += flag ? 1 : 0;
    }
    return count >= FEW_COLUMNS && 2 * count >= chosen.length;
  }

  static boolean[] dummyLike(List<Column> columns) {
    boolean[] out = new boolean[columns.size()];
    for (int c = 0; c < out.length; c++) {
      out[c] = columns.get(c).isDummyLike();
    }
    return out;
  }

  /** An orthonormal basis of the span of some short vectors. */
  public static double[][] orthonormal(double[][] vectors, int length) {
    return dense(Column.numbered("", vectors), new RankRule(Vectors.filled(length, 1), false))
        .basis();
  }

  /** The same for all that is orthogonal to some independent vectors. */
  public static double[][] complement(double[][] vectors, int length) {
    double[][] basis = orthonormal(Vectors.concat(vectors, Matrix.identity(length).rows()), length);
    return Arrays.copyOfRange(basis, vectors.length, length);
  }

  /** The columns, each row times its scale; they must not be changed. */
  public static double[][] scaled(List<Column> columns, double[] scale) {
    Heap.require(
        2.0 * columns.size() * scale.length, "a basis of " + columns.size() + " dense columns");
    double[][] scaled = new double[columns.size()][];
    Arrays.setAll(scaled, c -> columns.get(c).weighted(scale));
    return scaled;
  }

  /** The columns whose flag has the wanted value. */
  public static List<Column> select(List<Column> columns, boolean[] flags, boolean wanted) {
    List<Column> out = new ArrayList<>();
    for (int c = 0; c < columns.size(); c++) {
      if (flags[c] == wanted) {
        out.add(columns.get(c));
      }
    }
    return out;
  }
}
