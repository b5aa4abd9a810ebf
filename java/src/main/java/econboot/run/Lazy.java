package econboot.run;

import java.util.function.Supplier;

/** A value that is made when it is first asked for, by one thread. */
public final class Lazy<T> {
  private final Supplier<T> maker;
  private T value;

  /** Does not call the maker yet. */
  public Lazy(Supplier<T> maker) {
    this.maker = maker;
  }

  /** The value. If making it fails, the next call tries again. */
  public synchronized T get() {
    if (value == null) {
      value = maker.get();
    }
    return value;
  }
}
