package econboot;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.edge.Values;
import econboot.linalg.Literal;
import econboot.linalg.Vectors;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The protocol between R and a job. */
final class EngineTest {
  @Test
  void outputsCrossWithTheirNamesAndShapes() throws InterruptedException {
    int job = Facade.start("k_test", model(1).put("B", 7), 1);
    assertEquals(Facade.DONE, Engine.await(job, Facade.PATIENCE));
    List<String> names = List.of(Engine.parcelTexts(job));
    double[] shapes = Engine.parcelNumbers(job);
    assertArrayEquals(
        new int[] {2, -1, -2, -3},
        Stream.of("prepared.form.explained", "table.value", "sizes.rows", "table.reference")
            .mapToInt(name -> (int) shapes[names.indexOf(name)])
            .toArray());
    assertEquals(7, Engine.numbers(job, "draws").length);
    assertArrayEquals(new int[] {50}, Engine.integers(job, "sizes.rows"));
    assertArrayEquals(
        new String[] {"chisq", "bootstrap"}, Facade.receive(job).texts("table.reference"));
    assertEquals(1, Engine.progress(job));
    Engine.close(job);
  }

  @Test
  void aSetIsAnsweredFromSumsInOneParcel() throws InterruptedException {
    int job = Engine.open(1);
    Values in = new Values().put("alpha", 0.05).put("reference", "normal").put("grid", 2.0);
    in.group("prepared").put("estimate", 2.0).put("standard_error", 3);
    Engine.putParcel(job, Parcel.numbers(in), Parcel.texts(in));
    Engine.start(job, "wild_t_set");
    assertEquals(Facade.DONE, Engine.await(job, Facade.PATIENCE));
    assertArrayEquals(new double[] {1}, Engine.numbers(job, "p_values"));
    Engine.close(job);
  }

  @Test
  void openJobsShareNothingWhateverTheirThreads() throws InterruptedException {
    int[] jobs = {
      Facade.start("k_test", model(1).put("B", 600), 1),
      Facade.start("k_test", model(2).put("B", 600), 2),
      Facade.start("k_test", model(1).put("B", 600), 3)
    };
    double[][] draws = new double[jobs.length][];
    for (int k = 0; k < jobs.length; k++) {
      assertEquals(Facade.DONE, Engine.await(jobs[k], Facade.PATIENCE));
      draws[k] = Engine.numbers(jobs[k], "draws");
      Engine.close(jobs[k]);
    }
    assertArrayEquals(draws[0], draws[2]);
    assertNotEquals(draws[0][0], draws[1][0]);
  }

  @Test
  void badRequestsAreRefusedByName() throws InterruptedException {

    assertRefused("`B` must be between", "k_test", model(1).put("B", -1));

    assertRefused(
        "must be finite", "k_test", model(1).put("model.y", Vectors.filled(50, Double.NaN)));
    assertRefused("must have 50 rows", "k_test", model(1).put("model.weights", 1.0, 2.0));
  }

  @Test
  void aFaultOfTheCallerIsNoRefusalAndKeepsItsTrace() throws InterruptedException {
    assertBroken("no procedure \"three_stage\"", "three_stage", model(1));
    assertBroken("needs the input `model.response`", "k_test", new Values());
    assertBroken("`beta0` has the wrong type", "k_test", model(1).put("beta0", "zero"));
    assertBroken("cannot be \"normal\"", "wild_t_test", model(1).put("wild_weights", "normal"));
    assertBroken("Nothing read the inputs [tales]", "wild_t_test", model(1).put("tales", "equal"));
  }

  @Test
  void dataBeyondTheHeapAreRefusedBeforeTheyCross() {
    assertEquals(0, Engine.reserve(1000).length);
    assertTrue(Engine.reserve(1e13)[2].contains("java.parameters"));
  }

  @Test
  void cancellingStopsALongJobAndLeavesTheEngineUsable() throws InterruptedException {
    Job job = Facade.job(model(1).put("B", 2_000_000), 2);
    job.start("wild_ar_test");
    while (job.progress() == 0) {
      assertEquals(Job.State.RUNNING, job.await(1));
    }
    job.cancel(Facade.PATIENCE);
    assertNotEquals(Job.State.RUNNING, job.await(0));
    assertTrue(job.progress() < 1);
    assertEquals(Facade.DONE, Facade.run("k_test", model(1), 2).state());
  }

  @Test
  void aRunningJobCanBeClosedTwice() throws InterruptedException {
    int job = Facade.start("wild_ar_test", model(1).put("B", 2_000_000), 1);
    assertEquals(Facade.RUNNING, Engine.await(job, 0));
    Engine.close(job);
    Engine.close(job);
  }

  @Test
  void aJobWaitsForTheAnswersToItsQuestions() throws InterruptedException {
    double[][] columns = Literal.gaussian(2, 30, 1);
    int job = Facade.start("gmm_j_test", commonMean(), 1);
    while (Engine.await(job, Facade.PATIENCE) == Facade.ASKING) {
      double[][] values =
          Arrays.stream(Engine.numbers(job, "moments"))
              .boxed()
              .flatMap(
                  mean -> Stream.of(columns).map(c -> Vectors.minus(c, Vectors.filled(30, mean))))
              .toArray(double[][]::new);
      Facade.send(job, new Values().putColumns("values", values));
      Engine.resume(job);
    }
    assertEquals(Facade.DONE, Engine.await(job, 0));
    // Two series with a common mean: the estimate lies near the mean of both.
    double pooled = Vectors.mean(Vectors.concat(columns[0], columns[1]));
    assertEquals(pooled, Engine.numbers(job, "estimate")[0], 0.1);
    Engine.close(job);
  }

  @Test
  void cancellingReleasesAJobThatIsAsking() throws InterruptedException {
    Job job = Facade.job(commonMean(), 1);
    job.start("gmm_j_test");
    assertEquals(Job.State.ASKING, job.await(Facade.PATIENCE));
    job.cancel(Facade.PATIENCE);
    assertTrue(job.outgoing().text("lines").contains("CancellationException"));
  }

  private static Values commonMean() {
    return new Values()
        .put("rows", 30)
        .put("start", 0.0)
        .put("lower", -5.0)
        .put("upper", 5.0)
        .put("gradient", 0)
        .put("bootstrap", "standard")
        .put("B", 0)
        .put("seed", 1)
        .put("alpha", 0.05);
  }

  private static void assertRefused(String text, String procedure, Values inputs)
      throws InterruptedException {
    Facade.Outcome outcome = Facade.run(procedure, inputs, 1);
    assertEquals(Facade.REFUSED, outcome.state());
    assertTrue(outcome.message().contains(text), outcome.message());
  }

  private static void assertBroken(String text, String procedure, Values inputs)
      throws InterruptedException {
    Facade.Outcome outcome = Facade.run(procedure, inputs, 1);
    assertEquals(Facade.BROKEN, outcome.state());
    assertTrue(outcome.message().contains(text), outcome.message());
    assertTrue(outcome.out().text("trace").startsWith("econboot."));
  }

  private static Values model(long seed) {
    double[][] columns = Literal.gaussian(5, 50, seed);
    return new LinearDesign(
            columns[0],
            new double[][] {columns[1]},
            new double[][] {Vectors.filled(50, 1)},
            Arrays.copyOfRange(columns, 2, 5),
            Vectors.filled(50, 1),
            new int[0])
        .inputs("k_test");
  }
}
