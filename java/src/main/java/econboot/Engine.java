package econboot;

import econboot.run.Heap;
import econboot.run.HeapShortage;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * The flat facade, and the only class that R calls: primitive arrays and scalars in and out.
 *
 * <p>A caller opens a job, puts its named inputs, starts a procedure, awaits it, reads the named
 * outputs and closes the job. Jobs share nothing. A matrix crosses as one array, column by column.
 */
public final class Engine {
  private static final Map<Integer, Job> JOBS = new ConcurrentHashMap<>();
  private static final AtomicInteger LAST_ID = new AtomicInteger();
  private static final int CANCEL_MILLISECONDS = 800;

  private Engine() {}

  /** Opens a job that may use so many threads, and returns its number. */
  public static int open(int threads) {
    int id = LAST_ID.incrementAndGet();
    JOBS.put(id, new Job(Math.max(1, threads)));
    return id;
  }

  /** The lines of the refusal if inputs of so many doubles cannot be taken in, or else none. */
  public static String[] reserve(double doubles) {
    try {
      Heap.require(doubles, "the data");
      return new String[0];
    } catch (HeapShortage shortage) {
      return shortage.lines().toArray(new String[0]);
    }
  }

  /** The refusal for a heap that ran out while data were crossing. */
  public static String[] exhausted() {
    return Heap.exhausted().lines().toArray(new String[0]);
  }

  /** Adds numbers: a matrix with so many columns, or a vector if that count is negative. */
  public static void putNumbers(int job, String name, double[] numbers, int columns) {
    Parcel.put(JOBS.get(job).incoming(), name, numbers, Math.max(columns, Parcel.NUMBERS));
  }

  /** Adds the values of a {@link Parcel}. */
  public static void putParcel(int job, double[] numbers, String[] texts) {
    Parcel.unpack(numbers, texts, JOBS.get(job).incoming());
  }

  /** Adds integers. */
  public static void putIntegers(int job, String name, int[] integers) {
    JOBS.get(job).incoming().put(name, integers);
  }

  /** Adds strings. */
  public static void putText(int job, String name, String[] text) {
    JOBS.get(job).incoming().put(name, text);
  }

  /** Starts one of the {@link Procedures} on the inputs put so far. */
  public static void start(int job, String procedure) {
    JOBS.get(job).start(procedure);
  }

  /**
   * Waits at most so long. Returns 0 if the job is still running, 1 if it is done, 2 if it refused
   * its input, 3 if it has a question, 4 if it failed by a fault of ours, and 5 if the heap is too
   * small. After 2, 4 and 5 the output is the {@code lines} of the error, and after 4 also its
   * {@code trace}.
   */
  public static int await(int job, int milliseconds) throws InterruptedException {
    return JOBS.get(job).await(milliseconds).code;
  }

  /** Continues a job whose question has been answered by further inputs. */
  public static void resume(int job) {
    JOBS.get(job).resume();
  }

  /** The share of the job's main loop that is done. */
  public static double progress(int job) {
    return JOBS.get(job).progress();
  }

  /** An output that is a vector or matrix of numbers. */
  public static double[] numbers(int job, String name) {
    return Parcel.flat(JOBS.get(job).outgoing(), name);
  }

  /** The numbers of the outputs' {@link Parcel}. */
  public static double[] parcelNumbers(int job) {
    return Parcel.numbers(JOBS.get(job).outgoing());
  }

  /** Its texts. */
  public static String[] parcelTexts(int job) {
    return Parcel.texts(JOBS.get(job).outgoing());
  }

  /** An output of integers. */
  public static int[] integers(int job, String name) {
    return JOBS.get(job).outgoing().integers(name);
  }

  /** Stops the job if it is running, and frees all that it holds. */
  public static void close(int job) throws InterruptedException {
    Job closed = JOBS.remove(job);
    if (closed != null) {
      closed.cancel(CANCEL_MILLISECONDS);
    }
  }
}
