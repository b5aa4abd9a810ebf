package econboot.run;

import java.util.concurrent.CancellationException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import java.util.function.Supplier;

/**
 * The engine's only threads. A call's {@link Control} travels with the thread, so estimators carry
 * no threading arguments, and a loop inside a parallel loop runs serially.
 */
public final class Workers {
  /** One of the threads is away while {@code lent} says so. */
  private record Scope(Control control, int threads, boolean outermost, BooleanSupplier lent) {
    Scope(Control control, int threads, boolean outermost) {
      this(control, threads, outermost, () -> false);
    }
  }

  private static final ThreadLocal<Scope> SCOPE = new ThreadLocal<>();
  private static final Scope ALONE = new Scope(new Control(1), 1, false);
  private static final ExecutorService POOL = Executors.newCachedThreadPool(Workers::daemon);

  private Workers() {}

  /** Starts a task on a pool thread. */
  public static void launch(Runnable task) {
    POOL.execute(task);
  }

  /** Runs work on this thread, under a control. */
  public static <T> T under(Control control, Supplier<T> work) {
    Scope outer = scope();
    SCOPE.set(new Scope(control, control.threads(), true));
    try {
      return work.get();
    } finally {
      SCOPE.set(outer);
    }
  }

  /** How many threads a loop started here would use. */
  public static int threads() {
    return scope().threads();
  }

  /** Throws {@link CancellationException} if the call was cancelled. Long loops call this. */
  public static void checkpoint() {
    if (scope().control().cancelled()) {
      throw new CancellationException();
    }
  }

  /** As {@link #forEach}; the outermost such loop is the call's progress. */
  public static void forEachTracked(int count, IntConsumer task) {
    Scope scope = scope();
    if (!scope.outermost()) {
      forEach(count, task);
      return;
    }
    scope.control().expect(count);
    forEach(
        count,
        index -> {
          task.accept(index);
          scope.control().advance();
        });
  }

  /** Runs {@code task} on each consecutive range of {@code size} indices below {@code count}. */
  public static void forEachRange(int count, int size, Range task) {
    forEach(
        (count + size - 1) / size,
        part -> task.run(part * size, Math.min(count, (part + 1) * size)));
  }

  /** Runs two tasks side by side. */
  public static void both(Runnable first, Runnable second) {
    forEach(2, index -> (index == 0 ? first : second).run());
  }

  /** Returns the result of some work, whose loops lack a thread until a further task is done. */
  public static <T> T beside(Runnable further, Supplier<T> work) {
    Scope scope = scope();
    if (scope.threads() == 1 || scope.lent().getAsBoolean()) {
      further.run();
      return work.get();
    }
    Loop loop = new Loop(new Scope(scope.control(), 1, false), 1, index -> further.run());
    BooleanSupplier busy = () -> loop.finished.availablePermits() == 0;
    Scope lacking = new Scope(scope.control(), scope.threads(), true, busy);
    POOL.execute(loop);
    T result;
    try {
      SCOPE.set(lacking);
      result = work.get();
    } finally {
      SCOPE.set(scope);
      loop.finished.acquireUninterruptibly();
    }
    loop.join(0);
    return result;
  }

  /** Runs tasks 0 to count - 1 in any order, and returns only when no thread is working. */
  public static void forEach(int count, IntConsumer task) {
    Scope scope = scope();
    if (count == 1 || !scope.outermost()) {
      for (int index = 0; index < count; index++) {
        checkpoint();
        task.accept(index);
      }
      return;
    }
    Loop loop = new Loop(new Scope(scope.control(), 1, false), count, task);
    int threads =
        Math.max(1, Math.min(scope.threads() - (scope.lent().getAsBoolean() ? 1 : 0), count));
    for (int helper = 1; helper < threads; helper++) {
      POOL.execute(loop);
    }
    loop.run();
    loop.join(threads);
  }

  private static Scope scope() {
    Scope scope = SCOPE.get();
    return scope == null ? ALONE : scope;
  }

  private static Thread daemon(Runnable task) {
    Thread thread = new Thread(task, "econboot");
    thread.setDaemon(true);
    // Tasks report their own failures. An idle thread dies of a full heap, and need not say so.
    thread.setUncaughtExceptionHandler((dead, problem) -> {});
    return thread;
  }

  /** Work on the indices from {@code from} up to, but not including, {@code to}. */
  @FunctionalInterface
  public interface Range {
    /** Does the work. */
    void run(int from, int to);
  }

  private static final class Loop implements Runnable {
    private final Scope inner;
    private final int count;
    private final IntConsumer task;
    private final AtomicInteger next = new AtomicInteger();
    private final AtomicReference<Throwable> failure = new AtomicReference<>();
    private final Semaphore finished = new Semaphore(0);

    Loop(Scope inner, int count, IntConsumer task) {
      this.inner = inner;
      this.count = count;
      this.task = task;
    }

    @Override
    public void run() {
      Scope outer = scope();
      try {
        SCOPE.set(inner);
        for (int i = next.getAndIncrement();
            i < count && failure.get() == null;
            i = next.getAndIncrement()) {
          checkpoint();
          task.accept(i);
        }
      } catch (RuntimeException | Error problem) {
        failure.compareAndSet(null, problem);
      } finally {
        SCOPE.set(outer);
        finished.release();
      }
    }

    void join(int threads) {
      finished.acquireUninterruptibly(threads);
      if (failure.get() instanceof RuntimeException exception) {
        throw exception;
      }
      if (failure.get() instanceof Error error) {
        throw error;
      }
    }
  }
}
