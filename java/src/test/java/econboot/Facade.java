package econboot;

import econboot.edge.Values;
import econboot.linalg.Vectors;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/** Drives {@link Engine} as R does. */
final class Facade {
  static final int RUNNING = 0;
  static final int DONE = 1;
  static final int REFUSED = 2;
  static final int ASKING = 3;
  static final int BROKEN = 4;
  static final int PATIENCE = 60_000;

  private Facade() {}

  /** The state in which a job ended, and its outputs. */
  record Outcome(int state, Values out) {
    String message() {
      return out.has("lines") ? String.join("\n", out.texts("lines")) : "";
    }
  }

  /** One whole job. */
  static Outcome run(String procedure, Values inputs, int threads) throws InterruptedException {
    int job = start(procedure, inputs, threads);
    try {
      return new Outcome(Engine.await(job, PATIENCE), receive(job));
    } finally {
      Engine.close(job);
    }
  }

  static Job job(Values inputs, int threads) {
    Job job = new Job(threads);
    inputs.names().forEach(name -> job.incoming().write(name, inputs.get(name)));
    return job;
  }

  static int start(String procedure, Values inputs, int threads) {
    int job = Engine.open(threads);
    send(job, inputs);
    Engine.start(job, procedure);
    return job;
  }

  static void send(int job, Values inputs) {
    for (String name : inputs.names()) {
      Object entry = inputs.get(name);
      if (entry instanceof double[][] columns) {
        double[] flat = Arrays.stream(columns).flatMapToDouble(Arrays::stream).toArray();
        Engine.putNumbers(job, name, flat, columns.length);
      } else if (entry instanceof double[] numbers) {
        Engine.putNumbers(job, name, numbers, -1);
      } else if (entry instanceof int[] integers) {
        Engine.putIntegers(job, name, integers);
      } else {
        Engine.putText(job, name, inputs.texts(name));
      }
    }
  }

  /** The outputs, with each matrix as one array. */
  static Values receive(int job) {
    Values out = new Values();
    double[] numbers = Engine.parcelNumbers(job);
    String[] texts = Engine.parcelTexts(job);
    int count = (int) numbers[0];
    for (int k = 1, text = 1 + count; k <= count; k++) {
      switch ((int) numbers[k]) {
        case Parcel.TEXT -> {
          out.put(texts[k], Arrays.copyOfRange(texts, text, text + (int) numbers[count + k]));
          text += (int) numbers[count + k];
        }
        case Parcel.INTEGERS -> out.put(texts[k], Engine.integers(job, texts[k]));
        default -> out.put(texts[k], Engine.numbers(job, texts[k]));
      }
    }
    return out;
  }

  /**
   * Writes a block of columns in the layout of R/model-block.R; those with zeros cross as sparse.
   */
  static void putBlock(Values block, String stem, double[][] columns) {
    int[] all = Vectors.indices(columns.length);
    IntPredicate sparse = c -> Arrays.stream(columns[c]).anyMatch(value -> value == 0);
    int[] dense = Arrays.stream(all).filter(sparse.negate()).toArray();
    List<int[]> entries = new ArrayList<>();
    for (int c : Arrays.stream(all).filter(sparse).toArray()) {
      IntStream.range(0, columns[c].length)
          .filter(i -> columns[c][i] != 0)
          .forEach(i -> entries.add(new int[] {i, c}));
    }
    block
        .put("names", Arrays.stream(all).mapToObj(c -> stem + (c + 1)).toList())
        .put("dense_at", Arrays.stream(dense).map(c -> c + 1).toArray())
        .putColumns(
            "dense", Arrays.stream(dense).mapToObj(c -> columns[c]).toArray(double[][]::new))
        .put("row", entries.stream().mapToInt(at -> at[0] + 1).toArray())
        .put("column", entries.stream().mapToInt(at -> at[1] + 1).toArray())
        .put("value", entries.stream().mapToDouble(at -> columns[at[1]][at[0]]).toArray());
  }
}
