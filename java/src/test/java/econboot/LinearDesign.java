package econboot;

import econboot.edge.Values;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;

/**
 * The columns of a linear model, to be sent through the facade.
 *
 * @param clusters empty for independent rows
 */
record LinearDesign(
    double[] y,
    double[][] endogenous,
    double[][] controls,
    double[][] instruments,
    double[] weights,
    int[] clusters) {

  /**
   * A small model whose columns may be zero, constant, rare dummies, few-valued or made from
   * earlier ones, with or without weights and clusters.
   */
  static LinearDesign degenerate(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int n = 1 + random.nextInt(random.nextBoolean() ? 12 : 40);
    List<double[]> made = new ArrayList<>();
    if (random.nextInt(4) > 0) {
      made.add(Vectors.filled(n, 1));
    }
    extend(made, random.nextInt(3), n, random);
    double[][] controls = made.toArray(new double[0][]);
    double[][] instruments = extend(made, 1 + random.nextInt(4), n, random);
    double[][] endogenous =
        extend(made, new int[] {0, 1, 1, 1, 1, 2}[random.nextInt(6)], n, random);
    double[] y = extend(made, 1, n, random)[0];
    double[] weights =
        random.nextInt(4) == 0 ? random.doubles(n, 0.1, 10).toArray() : Vectors.filled(n, 1);
    int[] clusters =
        random.nextInt(4) == 0 ? random.ints(n, 0, 1 + random.nextInt(n)).toArray() : new int[0];
    return new LinearDesign(y, endogenous, controls, instruments, weights, clusters);
  }

  /** The same model with its rows reversed and its instruments in wildly different units. */
  LinearDesign disguised() {
    int[] rows = IntStream.range(0, y.length).map(i -> y.length - 1 - i).toArray();
    UnaryOperator<double[]> reverse = column -> Vectors.select(column, rows);
    double[][] rescaled = Vectors.map(instruments, reverse);
    Arrays.setAll(rescaled, c -> Vectors.scaled(rescaled[c], c % 2 == 0 ? 3e9 : -7e-9));
    return new LinearDesign(
        reverse.apply(y),
        Vectors.map(endogenous, reverse),
        Vectors.map(controls, reverse),
        rescaled,
        reverse.apply(weights),
        Arrays.stream(rows).limit(clusters.length).map(i -> clusters[i]).toArray());
  }

  /** The inputs that a linear procedure needs. */
  Values inputs(String procedure) {
    Values in = new Values();
    Values model = in.group("model").put("response", "y").put("y", y).put("weights", weights);
    Facade.putBlock(model.group("endogenous"), "x", endogenous);
    Facade.putBlock(model.group("controls"), "w", controls);
    Facade.putBlock(model.group("instruments"), "z", instruments);
    if (clusters.length > 0) {
      model.put("cluster", clusters);
    }
    if (procedure.endsWith("_set")) {
      in.put("reference", "bootstrap");
    }
    return switch (procedure) {
      case "iv_strength" -> in;
      case "iv_fit", "iv_projected" -> in.put("fuller", 1.0);
      default ->
          in.put("beta0", new double[endogenous.length])
              .put("B", 9)
              .put("seed", 1)
              .put("alpha", 0.2);
    };
  }

  @Override
  public String toString() {
    return String.join(
        "\n",
        "y " + Arrays.toString(y),
        "x " + Arrays.deepToString(endogenous),
        "w " + Arrays.deepToString(controls),
        "z " + Arrays.deepToString(instruments),
        "weights " + Arrays.toString(weights),
        "clusters " + Arrays.toString(clusters));
  }

  private static double[][] extend(List<double[]> made, int count, int n, SplittableRandom random) {
    double[][] added = new double[count][];
    for (int c = 0; c < count; c++) {
      added[c] = column(made, n, random);
      made.add(added[c]);
    }
    return added;
  }

  private static double[] column(List<double[]> made, int n, SplittableRandom random) {
    Supplier<double[]> earlier =
        () -> made.isEmpty() ? new double[n] : made.get(random.nextInt(made.size()));
    int marked = random.nextInt(n);
    return switch (random.nextInt(16)) {
      case 0 -> Vectors.filled(n, random.nextInt(2));
      case 1, 2 -> IntStream.range(0, n).mapToDouble(i -> i == marked ? 1 : 0).toArray();
      case 3, 4 -> random.ints(n, 0, 2).asDoubleStream().toArray();
      case 5 -> random.ints(n, -1, 2).asDoubleStream().toArray();
      case 6 -> IntStream.range(0, n).mapToDouble(i -> i % (2 + marked % 3) == 0 ? 1 : 0).toArray();
      case 7, 8 -> Vectors.plus(earlier.get(), random.nextInt(3), earlier.get());
      case 9 -> Vectors.times(earlier.get(), earlier.get());
      case 10, 11 -> Vectors.plus(random.doubles(n, -1, 1).toArray(), 1, earlier.get());
      default -> random.doubles(n, -1, 1).toArray();
    };
  }
}
