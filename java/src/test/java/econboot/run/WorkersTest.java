package econboot.run;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

final class WorkersTest {
  @Test
  void aTaskBesideTheWorkTakesOneOfItsThreads() {
    Semaphore release = new Semaphore(0);
    Set<Thread> used = ConcurrentHashMap.newKeySet();
    AtomicInteger done = new AtomicInteger();
    Runnable further =
        () -> {
          release.acquireUninterruptibly();
          done.incrementAndGet();
        };
    int threads =
        Workers.under(
            new Control(2),
            () ->
                Workers.beside(
                    further,
                    () -> {
                      Workers.forEach(100_000, index -> used.add(Thread.currentThread()));
                      release.release();
                      return used.size();
                    }));
    assertEquals(1, threads);
    assertEquals(1, done.get());
  }

  @Test
  void aFailureOfEitherIsPassedOn() {
    Runnable refuse =
        () -> {
          throw new Refusal("No.");
        };
    for (int threads = 1; threads <= 2; threads++) {
      Control control = new Control(threads);
      assertThrows(
          Refusal.class, () -> Workers.under(control, () -> Workers.beside(refuse, () -> 1)));
      assertThrows(
          Refusal.class,
          () ->
              Workers.under(
                  control,
                  () ->
                      Workers.beside(
                          () -> {},
                          () -> {
                            refuse.run();
                            return 1;
                          })));
    }
  }
}
