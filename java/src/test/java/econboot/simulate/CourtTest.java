package econboot.simulate;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.iv.model.IvModel;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

final class CourtTest {
  @Test
  void theMeansBehindTheTrueValuesAreThoseOfTheData() {
    Court.Cases cases = new Court(200_000, 1, 4, 0.4, 1, 1, 0, 0.5, 3, 0.5).hear(new Noise(1));
    double[] unexplained = new double[4];
    for (int k = 0; k < 4; k++) {
      int judge = k;
      int[] own =
          IntStream.range(0, 200_000).filter(i -> cases.docket().judge()[i] == judge).toArray();
      double treated = IntStream.of(own).mapToDouble(i -> cases.x()[i]).average().orElseThrow();
      assertEquals(cases.leniency()[own[0]], treated, 0.01);
      unexplained[k] =
          IntStream.of(own)
              .mapToDouble(i -> cases.y()[i] - cases.x()[i] - cases.excess()[i])
              .average()
              .orElseThrow();
      // What is left is the cell's effect.
      assertEquals(unexplained[0], unexplained[k], 0.04);
    }
  }

  @Test
  void everyJudgeHasTwoBatchesSoEveryTestApplies() {
    Court court = new Court(72, 4, 3, 0.3, 3, 2, 2, 0, 0, 0);
    IvModel model = court.hear(new Noise(1)).model();
    assertEquals(8, model.excludedRank());
    assertEquals(24, model.dependence().clusters());
    Findings findings = Findings.of(new LeniencyStudy(court, 0), new Replication(1), 19, 0.05);
    assertEquals("", findings.failure());
    assertEquals(10, findings.found().size());
    assertTrue(findings.found().stream().allMatch(line -> line.pValue() >= 0));
  }
}
