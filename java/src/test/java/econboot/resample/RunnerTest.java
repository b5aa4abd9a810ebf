package econboot.resample;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import econboot.run.Control;
import econboot.run.HeapShortage;
import econboot.run.Refusal;
import econboot.run.Workers;
import java.util.Arrays;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

/** Threads, batches, failures and cancelling. */
final class RunnerTest {
  private static final Bootstrap IDENTIFY =
      Bootstrap.oneByOne(2, draw -> new double[] {draw.index(), draw.rows(0, 1000)[0]});

  @Property(seed = "1")
  void drawDependsOnSeedAndIndexAlone(
      @ForAll @IntRange(max = 300) int draws,
      @ForAll @IntRange(min = 1, max = 7) int threads,
      @ForAll int seed) {
    double[][] all = Runner.run(IDENTIFY, new Plan(300, seed));
    double[][] some = run(IDENTIFY, new Plan(draws, seed), new Control(threads));
    assertArrayEquals(IntStream.range(0, draws).asDoubleStream().toArray(), some[0]);
    assertArrayEquals(Arrays.copyOf(all[1], draws), some[1]);
  }

  @Test
  void failedDrawsBecomeNan() {
    Bootstrap reciprocal = Bootstrap.oneByOne(1, draw -> new double[] {1.0 / draw.index()});
    assertArrayEquals(new double[] {Double.NaN, 1, 0.5}, Runner.run(reciprocal, new Plan(3, 1))[0]);
  }

  @Test
  void progressEndsAtOne() {
    Control control = new Control(2);
    run(IDENTIFY, new Plan(100, 1), control);
    assertEquals(1, control.progress());
  }

  @Test
  void cancellingStopsEveryThreadWithinADraw() {
    Control control = new Control(3);
    AtomicInteger afterwards = new AtomicInteger();
    Bootstrap cancelling =
        Bootstrap.oneByOne(
            1,
            draw -> {
              control.cancel();
              return new double[] {afterwards.incrementAndGet()};
            });
    assertThrows(CancellationException.class, () -> run(cancelling, new Plan(100_000, 1), control));
    assertTrue(afterwards.get() <= 3);
    assertEquals(5, run(IDENTIFY, new Plan(5, 1), new Control(3))[0].length);
  }

  @Test
  void refusalInAWorkerReachesTheCaller() {
    Bootstrap refusing =
        Bootstrap.oneByOne(
            1,
            draw -> {
              throw new Refusal("No.");
            });
    assertEquals(
        "No.",
        assertThrows(Refusal.class, () -> run(refusing, new Plan(99, 1), new Control(3)))
            .getMessage());
  }

  @Test
  void refusesWorkPastItsLimits() {
    assertThrows(Refusal.class, () -> new Plan(-1, 1));
    assertThrows(Refusal.class, () -> new Plan(Plan.MAX_DRAWS + 1, 1));
    Bootstrap wide = Bootstrap.oneByOne(100_000, draw -> new double[100_000]);
    HeapShortage refusal =
        assertThrows(HeapShortage.class, () -> Runner.run(wide, new Plan(Plan.MAX_DRAWS, 1)));
    assertTrue(refusal.getMessage().contains("-Xmx"));
  }

  private static double[][] run(Bootstrap bootstrap, Plan plan, Control control) {
    return Workers.under(control, () -> Runner.run(bootstrap, plan));
  }
}
