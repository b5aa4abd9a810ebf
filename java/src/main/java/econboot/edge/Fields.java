package econboot.edge;

import econboot.linalg.Matrix;
import java.lang.reflect.Constructor;
import java.lang.reflect.Method;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.RecordComponent;
import java.lang.reflect.Type;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Records as {@link Values}. The component {@code standardError} is the entry "standard_error"; a
 * record or map within a record is a group, and an empty Optional is absent. Saved results hold the
 * entries of prepared tests, so the names of their components must never change.
 */
final class Fields {
  private Fields() {}

  static void write(Values out, Record record) {
    for (RecordComponent component : record.getClass().getRecordComponents()) {
      write(out, name(component), valueOf(component, record));
    }
  }

  static void write(Values out, String name, Object value) {
    if (value instanceof Optional<?> optional) {
      optional.ifPresent(present -> write(out, name, present));
    } else if (value instanceof Record record) {
      write(out.group(name), record);
    } else if (value instanceof Map<?, ?> map) {
      map.forEach((key, entry) -> write(out.group(name), key.toString(), entry));
    } else {
      out.store(name, asArray(value));
    }
  }

  static boolean areIn(Values in, Class<?> type) {
    return Stream.of(type.getRecordComponents())
        .allMatch(
            part ->
                part.getType().isRecord()
                    ? areIn(in.group(name(part)), part.getType())
                    : part.getType() == Optional.class || in.has(name(part)));
  }

  /** The defaults may be null. */
  static Object read(Values in, Class<?> type, Record defaults) {
    RecordComponent[] components = type.getRecordComponents();
    Class<?>[] types = new Class<?>[components.length];
    Object[] values = new Object[components.length];
    for (int k = 0; k < components.length; k++) {
      String name = name(components[k]);
      types[k] = components[k].getType();
      values[k] =
          defaults != null && !in.has(name)
              ? valueOf(components[k], defaults)
              : read(in, name, components[k].getGenericType());
    }
    try {
      Constructor<?> constructor = type.getDeclaredConstructor(types);
      constructor.setAccessible(true);
      return constructor.newInstance(values);
    } catch (ReflectiveOperationException fault) {
      throw new IllegalStateException(fault);
    }
  }

  private static Object read(Values in, String name, Type type) {
    if (type instanceof ParameterizedType optional) {
      boolean present = in.has(name) || !in.group(name).names().isEmpty();
      return present
          ? Optional.of(read(in, name, optional.getActualTypeArguments()[0]))
          : Optional.empty();
    }
    Class<?> plain = (Class<?>) type;
    return switch (plain.getSimpleName()) {
      case "double", "Double" -> in.number(name);
      case "int", "Integer" -> in.integer(name);
      case "boolean" -> in.flag(name);
      case "String" -> in.text(name);
      case "double[]" -> in.numbers(name);
      case "int[]" -> in.integers(name);
      case "String[]" -> in.texts(name);
      case "double[][]" -> in.columns(name);
      case "Matrix" -> new Matrix(in.columns(name), in.columns(name)[0].length);
      default -> plain.isEnum() ? in.choice(name, plain) : read(in.group(name), plain, null);
    };
  }

  /** A matrix's rows become R's columns. */
  private static Object asArray(Object value) {
    if (value instanceof Matrix matrix) {
      return matrix.block(0, 0, matrix.height(), matrix.width()).rows();
    } else if (value instanceof Double number) {
      return new double[] {number};
    } else if (value instanceof Integer integer) {
      return new int[] {integer};
    } else if (value instanceof Boolean flag) {
      return new int[] {flag ? 1 : 0};
    } else if (value instanceof List<?> list) {
      return list.stream().map(Object::toString).toArray(String[]::new);
    }
    return value.getClass().isArray() ? value : new String[] {value.toString()};
  }

  private static Object valueOf(RecordComponent component, Record record) {
    try {
      Method accessor = component.getAccessor();
      accessor.setAccessible(true);
      return accessor.invoke(record);
    } catch (ReflectiveOperationException fault) {
      throw new IllegalStateException(fault);
    }
  }

  private static String name(RecordComponent component) {
    StringBuilder name = new StringBuilder();
    for (int k = 0; k < component.getName().length(); k++) {
      char letter = component.getName().charAt(k);
      name.append(Character.isUpperCase(letter) ? "_" : "").append(Character.toLowerCase(letter));
    }
    return name.toString();
  }
}
