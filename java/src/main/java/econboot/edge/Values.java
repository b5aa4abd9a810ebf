package econboot.edge;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Named primitive arrays: all that goes into a call or comes out of it. A dot in a name stands for
 * a nested R list, and a matrix is an array of its columns.
 */
public final class Values {
  private final Map<String, Object> entries;
  private final Set<String> unread;
  private final String prefix;

  /** An empty set of values. */
  public Values() {
    this(new LinkedHashMap<>(), ConcurrentHashMap.newKeySet(), "");
  }

  private Values(Map<String, Object> entries, Set<String> unread, String prefix) {
    this.entries = entries;
    this.unread = unread;
    this.prefix = prefix;
  }

  /** A live view of the entries below a name. */
  public Values group(String name) {
    return new Values(entries, unread, prefix + name + ".");
  }

  /** Every name in this view, in the order of insertion. */
  public List<String> names() {
    List<String> names = new ArrayList<>();
    for (String name : entries.keySet()) {
      if (name.startsWith(prefix)) {
        names.add(name.substring(prefix.length()));
      }
    }
    return names;
  }

  /** Whether there is such an entry; R's NULL is an absent one. */
  public boolean has(String name) {
    return entries.containsKey(prefix + name);
  }

  /** Adds numbers. */
  public Values put(String name, double... numbers) {
    return store(name, numbers);
  }

  /** Adds integers. */
  public Values put(String name, int... integers) {
    return store(name, integers);
  }

  /** Adds text. */
  public Values put(String name, String... text) {
    return store(name, text);
  }

  /** Adds text. */
  public Values put(String name, List<String> text) {
    return store(name, text.toArray(new String[0]));
  }

  /** Adds a matrix, given by its columns. */
  public Values putColumns(String name, double[][] columns) {
    return store(name, columns);
  }

  /** Adds each component of a record under its own name; see {@link Fields}. */
  public Values write(Record record) {
    Fields.write(this, record);
    return this;
  }

  /** Adds any value that a component may have. */
  public Values write(String name, Object value) {
    Fields.write(this, name, value);
    return this;
  }

  /** The record whose components are here. */
  public <T extends Record> T read(Class<T> type) {
    return type.cast(Fields.read(this, type, null));
  }

  /** The same, with those that are absent taken from a record of defaults. */
  public <T extends Record> T read(Class<T> type, T defaults) {
    return type.cast(Fields.read(this, type, defaults));
  }

  /** Whether a record of this type could be read here. */
  public boolean holds(Class<? extends Record> type) {
    return Fields.areIn(this, type);
  }

  /** Fails if an entry was never read, as a misspelt or forgotten one is not. */
  public void requireAllRead() {
    if (!unread.isEmpty()) {
      throw new IllegalArgumentException("Nothing read the inputs " + unread + ".");
    }
  }

  /** How many numbers there are in all. */
  public double size() {
    return entries.values().stream().mapToDouble(Values::length).sum();
  }

  /** How many numbers or strings an entry has. */
  public static long length(Object entry) {
    if (entry instanceof double[][] columns) {
      return columns.length == 0 ? 0 : (long) columns.length * columns[0].length;
    }
    return java.lang.reflect.Array.getLength(entry);
  }

  /** Lets go of every entry. */
  public void clear() {
    entries.clear();
  }

  /** The entry as stored: a double[], double[][], int[] or String[]. */
  public Object get(String name) {
    Object entry = entries.get(prefix + name);
    if (entry == null) {
      throw new IllegalArgumentException("The engine needs the input `" + prefix + name + "`.");
    }
    unread.remove(prefix + name);
    return entry;
  }

  /** Numbers; integers are widened. */
  public double[] numbers(String name) {
    if (!(get(name) instanceof int[] integers)) {
      return typed(name, double[].class);
    }
    double[] widened = new double[integers.length];
    for (int i = 0; i < widened.length; i++) {
      widened[i] = integers[i];
    }
    return widened;
  }

  /** A single number. */
  public double number(String name) {
    return numbers(name)[0];
  }

  /** Integers. */
  public int[] integers(String name) {
    return typed(name, int[].class);
  }

  /** A single whole number. */
  public int integer(String name) {
    return get(name) instanceof int[] integers ? integers[0] : (int) number(name);
  }

  /** A single logical, which crosses as an integer. */
  public boolean flag(String name) {
    return integer(name) != 0;
  }

  /** Strings. */
  public String[] texts(String name) {
    return typed(name, String[].class);
  }

  /** A single string. */
  public String text(String name) {
    return texts(name)[0];
  }

  /** The constant that a string names, whatever its case. */
  public <E> E choice(String name, Class<E> type) {
    for (E constant : type.getEnumConstants()) {
      if (constant.toString().equalsIgnoreCase(text(name))) {
        return constant;
      }
    }
    throw new IllegalArgumentException("`" + name + "` cannot be \"" + text(name) + "\".");
  }

  /** The columns of a matrix. */
  public double[][] columns(String name) {
    return typed(name, double[][].class);
  }

  private <T> T typed(String name, Class<T> type) {
    if (!type.isInstance(get(name))) {
      throw new IllegalArgumentException(
          "The engine's input `" + prefix + name + "` has the wrong type.");
    }
    return type.cast(get(name));
  }

  Values store(String name, Object entry) {
    entries.put(prefix + name, entry);
    unread.add(prefix + name);
    return this;
  }
}
