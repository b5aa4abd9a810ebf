package econboot.inference;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

final class SetSearchTest {
  private static final int DRAWS = 9999;

  private final AtomicLong taken = new AtomicLong();

  @ParameterizedTest
  @EnumSource(Empirical.Tails.class)
  void lazyDrawsGiveTheSetOfAllDraws(Empirical.Tails tails) {
    for (double wiggle : new double[] {0.1, 3, 40}) {
      DoubleFunction<LazyDraws> draws = draws(tails, wiggle);
      assertArrayEquals(ends(at -> draws.apply(at).all()), ends(draws), 1e-9);
    }
  }

  @Test
  void mostDrawsAreNeverComputed() {
    DoubleFunction<LazyDraws> draws = draws(Empirical.Tails.SYMMETRIC, 0.1);
    ends(draws);
    long lazily = taken.getAndSet(0);
    ends(at -> draws.apply(at).all());
    assertTrue(4 * lazily < taken.get());
  }

  /** Sorted, so that the first draws are nothing like the rest. */
  private DoubleFunction<LazyDraws> draws(Empirical.Tails tails, double wiggle) {
    Random random = new Random(3);
    double[] levels = random.doubles(DRAWS).map(any -> random.nextGaussian()).sorted().toArray();
    return at ->
        LazyDraws.each(
            DRAWS,
            tails,
            b -> {
              taken.incrementAndGet();
              return levels[b] + 0.3 * Math.sin(b + wiggle * Math.atan(at));
            });
  }

  private static double[] ends(DoubleFunction<? extends Reference> reference) {
    ConfidenceSet set =
        Inversion.bySearch(at -> new Verdict(-at, reference.apply(at)), 0, 1).set().apply(0.05);
    assertTrue(set.ends().length > 0);
    return Arrays.stream(set.ends()).toArray();
  }
}
