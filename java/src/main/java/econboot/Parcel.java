package econboot;

import econboot.edge.Values;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Many small values in two arrays, since each call through rJava costs more than a small fit.
 *
 * <p>The numbers are the count of values, their shapes, their lengths, and then their entries. The
 * texts are a spare one, so that R always sends an array, the values' names, and then their
 * entries. A value that is too long to copy once more has the length -1, and crosses on its own.
 */
final class Parcel {
  static final int NUMBERS = -1;
  static final int INTEGERS = -2;
  static final int TEXT = -3;

  /** The same as in R/engine-values.R. */
  private static final int LONGEST = 4096;

  private Parcel() {}

  /** A matrix's number of columns, or one of the three constants. */
  static int shape(Object entry) {
    if (entry instanceof double[][] columns) {
      return columns.length;
    }
    return entry instanceof double[] ? NUMBERS : entry instanceof int[] ? INTEGERS : TEXT;
  }

  static void unpack(double[] numbers, String[] texts, Values into) {
    int count = (int) numbers[0];
    int number = 1 + 2 * count;
    int text = 1 + count;
    for (int k = 1; k <= count; k++) {
      int shape = (int) numbers[k];
      int length = (int) numbers[count + k];
      if (shape == TEXT) {
        into.put(texts[k], Arrays.copyOfRange(texts, text, text + length));
        text += length;
      } else {
        put(into, texts[k], Arrays.copyOfRange(numbers, number, number + length), shape);
        number += length;
      }
    }
  }

  /** Adds numbers in a shape other than text. */
  static void put(Values into, String name, double[] numbers, int shape) {
    if (shape == NUMBERS) {
      into.put(name, numbers);
    } else if (shape == INTEGERS) {
      int[] integers = new int[numbers.length];
      for (int i = 0; i < integers.length; i++) {
        // R's missing integer.
        integers[i] = Double.isNaN(numbers[i]) ? Integer.MIN_VALUE : (int) numbers[i];
      }
      into.put(name, integers);
    } else {
      double[][] matrix = new double[shape][];
      for (int c = 0; c < shape; c++) {
        int rows = numbers.length / shape;
        matrix[c] = shape == 1 ? numbers : Arrays.copyOfRange(numbers, c * rows, (c + 1) * rows);
      }
      into.putColumns(name, matrix);
    }
  }

  static double[] numbers(Values values) {
    List<String> names = values.names();
    int count = names.size();
    double[] out = new double[1 + 2 * count];
    out[0] = count;
    int total = out.length;
    for (int k = 0; k < count; k++) {
      Object entry = values.get(names.get(k));
      long length = Values.length(entry);
      boolean inside = entry instanceof String[] || length <= LONGEST;
      out[1 + k] = shape(entry);
      out[1 + count + k] = inside ? (double) length : -1;
      total += inside && shape(entry) != TEXT ? (int) length : 0;
    }
    int at = out.length;
    out = Arrays.copyOf(out, total);
    for (int k = 0; k < count; k++) {
      if (out[1 + k] != TEXT && out[1 + count + k] > 0) {
        double[] entries = flat(values, names.get(k));
        System.arraycopy(entries, 0, out, at, entries.length);
        at += entries.length;
      }
    }
    return out;
  }

  static String[] texts(Values values) {
    List<String> out = new ArrayList<>(List.of(""));
    out.addAll(values.names());
    for (String name : values.names()) {
      if (values.get(name) instanceof String[] text) {
        out.addAll(Arrays.asList(text));
      }
    }
    return out.toArray(new String[0]);
  }

  /** A value's numbers; a matrix's column by column. */
  static double[] flat(Values values, String name) {
    if (!(values.get(name) instanceof double[][] columns)) {
      return values.numbers(name);
    }
    int rows = columns.length == 0 ? 0 : columns[0].length;
    double[] flat = new double[Math.multiplyExact(rows, columns.length)];
    for (int c = 0; c < columns.length; c++) {
      System.arraycopy(columns[c], 0, flat, c * rows, rows);
    }
    return flat;
  }
}
