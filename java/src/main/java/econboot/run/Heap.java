package econboot.run;

/** Refuses work that cannot fit in the heap, before the allocation that would fail. */
public final class Heap {
  private static final double MEBIBYTE = 1 << 20;

  /** The collector needs the rest to move objects. */
  private static final double USABLE_SHARE = 0.85;

  private Heap() {}

  /** The heap's ceiling in bytes. */
  public static long limit() {
    return Runtime.getRuntime().maxMemory();
  }

  /** Bytes in use, garbage included. */
  public static long used() {
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  /** Whether so many more doubles fit; collects garbage before it says no. */
  public static boolean fits(double doubles) {
    double room = USABLE_SHARE * limit() - Double.BYTES * doubles;
    if (room > 0 && used() > room) {
      System.gc();
    }
    return used() <= room;
  }

  /** Refuses unless so many more doubles fit. The purpose reads as a noun phrase. */
  public static void require(double doubles, String purpose) {
    if (!fits(doubles)) {
      double need = (Double.BYTES * doubles + used()) / USABLE_SHARE;
      throw new HeapShortage(
          "The Java heap is too small for " + purpose + ".",
          "It needs about "
              + mebibytes(need)
              + " MiB, and the heap has "
              + mebibytes((double) limit())
              + " MiB.",
          remedy(2 * need));
    }
  }

  /** The error for a heap that ran out although every check passed. */
  public static HeapShortage exhausted() {
    return new HeapShortage(
        "The Java heap of " + mebibytes((double) limit()) + " MiB ran out.", remedy(4.0 * limit()));
  }

  private static String remedy(double bytes) {
    return "Restart R and run `options(java.parameters = \"-Xmx"
        + (long) Math.ceil(bytes / MEBIBYTE / 1024)
        + "g\")` before any package starts Java, or make the problem smaller.";
  }

  private static long mebibytes(double bytes) {
    return Math.round(bytes / MEBIBYTE);
  }
}
