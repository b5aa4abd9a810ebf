package econboot.simulate;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import econboot.data.Column;
import econboot.edge.Call;
import econboot.edge.Values;
import econboot.inference.References;
import econboot.inference.TestResult;
import econboot.iv.model.IvData;
import econboot.iv.model.IvModel;
import econboot.iv.specification.JackknifeJ;
import econboot.resample.Plan;
import econboot.run.Control;
import econboot.run.Heap;
import econboot.run.HeapShortage;
import econboot.run.Workers;
import econboot.simulate.Findings.Finding;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StudyTest {
  private static final double[] JACKKNIFE = {40, 5, 8, 0.3};

  @Test
  void aReplicationDependsOnItsSeedDesignAndNumber() {
    Replication base = Replication.of(1, "jackknife", JACKKNIFE, 7);
    assertEquals(base, Replication.of(1, "jackknife", new double[] {40, 5, 8, 0.1 + 0.2}, 7));
    assertNotEquals(base, Replication.of(2, "jackknife", JACKKNIFE, 7));
    assertNotEquals(base, Replication.of(1, "many_instruments", JACKKNIFE, 7));
    assertNotEquals(base, Replication.of(1, "jackknife", new double[] {40, 8, 5, 0.3}, 7));
    assertNotEquals(base, Replication.of(1, "jackknife", JACKKNIFE, 8));
    assertEquals(
        Replication.of(1, "s", new double[] {0.0}, 0),
        Replication.of(1, "s", new double[] {-0.0}, 0));
  }

  @Test
  void aReplicationIsTheTestOnItsData() {
    Study study = Study.of("jackknife", JACKKNIFE, 0);
    Replication replication = Replication.of(3, "jackknife", JACKKNIFE, 0);
    List<Column> data = study.data(replication.noise());
    IvData read =
        IvData.of(data.get(0).values(), data.get(1).values(), List.of(), data.subList(2, 7));
    TestResult direct =
        JackknifeJ.test(new IvModel(read), new Plan(99, replication.bootstrapSeed()));
    assertEquals(
        direct.rows().stream().map(TestResult.Row::pValue).toList(),
        Findings.of(study, replication, 99, 0.05).found().stream().map(Finding::pValue).toList());
  }

  @Test
  void pValuesKeepTheirPlacesWhateverTheThreadsAndPieces() {
    double[] whole = pValues(1, 30, 1);
    assertArrayEquals(whole, pValues(1, 30, 3));
    double[] tail = pValues(12, 19, 2);
    assertArrayEquals(
        IntStream.range(0, 90).filter(k -> k % 30 >= 11).mapToDouble(k -> whole[k]).toArray(),
        tail);
  }

  @Test
  void aRefusalCostsOneTestItsLinesAndNoOtherItsPosition() {
    Design design =
        (noise, plan, findings) -> {
          findings.add("first", () -> chiSquared(Double.NaN));
          findings.add("second", () -> chiSquared(10));
        };
    Tally tally = new Tally(2);
    tally.add(1, Findings.of(design, new Replication(1), 0, 0.05));
    Values out = new Values();
    out.write("lines", tally.lines()).put("failure", tally.failure());
    assertArrayEquals(new String[] {"second"}, out.texts("lines.test"));
    assertArrayEquals(new int[] {100}, out.integers("lines.position"));
    double found = chiSquared(10).rows().get(0).pValue();
    assertArrayEquals(new double[] {Double.NaN, found}, tally.pValues());
    assertNotEquals("", out.text("failure"));
  }

  @Test
  void aFullHeapStopsTheStudy() {
    Design design = (noise, plan, findings) -> Heap.require(1e15, "a test");
    assertThrows(HeapShortage.class, () -> Findings.of(design, new Replication(1), 0, 0.05));
  }

  private static TestResult chiSquared(double value) {
    return new TestResult().add("S", "chisq", value, References.chiSquared(1));
  }

  private static double[] pValues(int first, int count, int threads) {
    Values in =
        new Values()
            .put("study", "jackknife")
            .put("parameters", JACKKNIFE)
            .put("seed", 5)
            .put("B", 19)
            .put("alpha", 0.5)
            .put("first", first)
            .put("count", count);
    Call call = new Call(in, new Values(), question -> question);
    return Workers.under(
        new Control(threads),
        () -> {
          StudyCalls.study(call);
          return call.out().numbers("p_values");
        });
  }
}
