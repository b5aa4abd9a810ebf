package econboot.leaveout;

import econboot.data.Grouping;
import econboot.dependence.Dependence;
import econboot.linalg.Dots;
import econboot.linalg.Matrix;
import econboot.linalg.Vectors;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.function.IntConsumer;

/** Each cluster's own rows of some dense columns, and as few rows as have the same products. */
public record ClusterRows(Grouping.Members members, int clusters) {
  /** For the units of a dependence. */
  public static ClusterRows of(Dependence dependence) {
    return new ClusterRows(
        Grouping.Members.of(dependence.unitOf(), dependence.units()), dependence.units());
  }

  /** Runs a task for each cluster, on all threads. */
  public void forEach(IntConsumer task) {
    Workers.forEachRange(
        clusters,
        clusters / 64 + 1,
        (from, to) -> {
          for (int cluster = from; cluster < to; cluster++) {
            Workers.checkpoint();
            task.accept(cluster);
          }
        });
  }

  /** The numbers of a cluster's rows. */
  public int[] rows(int cluster) {
    return Arrays.copyOfRange(
        members.rows(), members.start()[cluster], members.start()[cluster + 1]);
  }

  /** A cluster's part of each column. */
  public double[][] own(int cluster, double[]... columns) {
    int[] rows = rows(cluster);
    return Vectors.map(columns, column -> Vectors.select(column, rows));
  }

  /** The products of some columns. */
  public static Matrix gram(double[][] columns) {
    Matrix out = new Matrix(columns.length, columns.length);
    Dots.add(out.rows(), columns, columns, 0, columns[0].length, true);
    return out.mirrorLower();
  }

  /** Columns with the same products and no more rows than columns, one to a row of the result. */
  public static Matrix reduced(double[][] columns) {
    if (columns[0].length <= columns.length) {
      return new Matrix(columns, columns[0].length);
    }
    double[][] upper =
        ClusterBasis.of(Vectors.indices(columns.length), gram(columns).rows(), any -> false)
            .upper();
    return upper.length == 0
        ? new Matrix(columns.length, 1)
        : new Matrix(upper, columns.length).transpose();
  }
}
