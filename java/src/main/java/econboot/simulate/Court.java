package econboot.simulate;

import econboot.data.Column;
import econboot.data.Effects;
import econboot.data.Grouping;
import econboot.dependence.Clusters;
import econboot.dependence.Dependence;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.commons.statistics.distribution.NormalDistribution;

/**
 * A judge design of our own. Batches of cases go to the cells in turn. Each of a cell's judges gets
 * two batches, and the rest go by lot. A judge treats the cases whose resistance v, uniform on (0,
 * 1), is below the judge's leniency. The outcome is correlated with v, and its effect is 1 +
 * unequal (v - 1/2).
 *
 * @param judges how many each cell has
 * @param strength leniency varies within cells by up to this much either way
 * @param clusterSize the cases in a batch, which share half the variance of their errors
 * @param span over how many neighbouring cells a batch is dealt
 * @param controls how many further controls move the outcome; some rows' are far larger than most
 * @param hetero the logarithm of the errors' spread varies among judges by up to this either way
 * @param direct the standard deviation of the judges' own effects on the outcome
 */
record Court(
    int n,
    int cells,
    int judges,
    double strength,
    int clusterSize,
    int span,
    int controls,
    double hetero,
    double unequal,
    double direct) {
  private static final NormalDistribution NORMAL = NormalDistribution.of(0, 1);
  private static final double ENDOGENEITY = 0.6;
  private static final double CELL_SPREAD = 0.1;
  private static final double CONTROL_EFFECT = 5;

  /** From the parameters in the order of R/study-designs.R. */
  static Court of(double[] p) {
    return new Court(
        (int) p[0],
        (int) p[1],
        (int) p[2],
        p[3],
        (int) p[4],
        (int) p[5],
        (int) p[6],
        p[7],
        p[8],
        p[9]);
  }

  /** Who hears each case. Judges are numbered through all cells. */
  record Docket(int[] batch, int[] cell, int[] judge) {}

  /**
   * One data set.
   *
   * @param leniency the mean of x given the judge
   * @param excess the mean of y - x given the judge, beyond the cell's and the controls' part
   */
  record Cases(
      double[] y,
      double[] x,
      double[] prior,
      double[][] controls,
      Docket docket,
      double[] leniency,
      double[] excess) {
    List<Column> columns() {
      return Column.concat(
          List.of(
              Column.dense("y", y),
              Column.dense("x", x),
              numbered("judge", docket.judge),
              numbered("cell", docket.cell),
              numbered("cluster", docket.batch),
              Column.dense("prior", prior)),
          Column.numbered("w", controls));
    }

    /** With a dummy for each judge, and the cells absorbed. */
    IvModel model() {
      int n = y.length;
      Grouping judge = Grouping.of(docket.judge);
      Grouping.Members members = judge.members();
      List<Column> dummies = new ArrayList<>();
      for (int k = 0; k < judge.levels(); k++) {
        int[] rows = Arrays.copyOfRange(members.rows(), members.start()[k], members.start()[k + 1]);
        dummies.add(new Column("judge" + (k + 1), n, rows, Vectors.filled(rows.length, 1)));
      }
      return new IvModel(
          new IvData(
              Column.dense("y", y),
              List.of(Column.dense("x", x)),
              Column.numbered("w", controls),
              dummies,
              Vectors.filled(n, 1),
              docket.batch[n - 1] == n - 1 ? Dependence.none(n) : Clusters.of(docket.batch),
              new Effects(List.of(Grouping.of(docket.cell)), true),
              new int[0]));
    }
  }

  Cases hear(Noise noise) {
    Docket docket = assign(noise);
    double[] cellEffects = Vectors.select(noise.normals(cells), docket.cell);
    double[] bent = Vectors.select(noise.uniforms(cells * judges), docket.judge);
    double[] own = Vectors.select(noise.normals(cells * judges), docket.judge);
    double[] resistance = clustered(noise, docket.batch);
    double[] errors =
        LinearSample.correlated(ENDOGENEITY, resistance, clustered(noise, docket.batch));
    double[] signal = LinearSample.plus(noise.normals(n), 0.5, resistance);
    double[][] w = skewedControls(noise);
    Cases out =
        new Cases(
            new double[n], new double[n], new double[n], w, docket, new double[n], new double[n]);
    for (int i = 0; i < n; i++) {
      double p = 0.5 + CELL_SPREAD * (2 * uniform(cellEffects[i]) - 1) + strength * bent[i];
      double v = uniform(resistance[i]);
      out.leniency[i] = p;
      out.excess[i] = unequal * p * (p - 1) / 2 + direct * own[i];
      out.prior[i] = signal[i] > 0 ? 1 : 0;
      out.x[i] = v < p ? 1 : 0;
      out.y[i] =
          cellEffects[i]
              + direct * own[i]
              + out.x[i] * (1 + unequal * (v - 0.5))
              + StrictMath.exp(hetero * bent[i]) * errors[i];
      for (double[] control : w) {
        out.y[i] += CONTROL_EFFECT * control[i];
      }
    }
    return out;
  }

  /** Two batches each keep every judge's dummy from living in one cluster, which UJIVE refuses. */
  private Docket assign(Noise noise) {
    int[] batch = IntStream.range(0, n).map(i -> i / clusterSize).toArray();
    double[] lots = noise.uniforms(batch[n - 1] + 1);
    Docket docket = new Docket(batch, new int[n], new int[n]);
    for (int i = 0; i < n; i++) {
      int round = batch[i] / cells;
      int seat = round < 2 * judges ? round % judges : (int) (judges * (lots[batch[i]] + 1) / 2);
      docket.cell[i] = (batch[i] + (i % clusterSize) % span) % cells;
      docket.judge[i] = docket.cell[i] * judges + Math.min(seat, judges - 1);
    }
    return docket;
  }

  /** Normals times a lognormal size for each row, which skews the leverages. */
  private double[][] skewedControls(Noise noise) {
    double[] sizes = Arrays.stream(noise.normals(n)).map(StrictMath::exp).toArray();
    return Vectors.map(noise.normals(n, controls), column -> Vectors.times(column, sizes));
  }

  private double[] clustered(Noise noise, int[] batch) {
    double[] shared = Vectors.select(noise.normals(batch[n - 1] + 1), batch);
    return LinearSample.correlated(Math.sqrt(0.5), shared, noise.normals(n));
  }

  private static double uniform(double normal) {
    return NORMAL.cumulativeProbability(normal);
  }

  private static Column numbered(String name, int[] codes) {
    return Column.dense(name, Arrays.stream(codes).mapToDouble(code -> code + 1).toArray());
  }
}
