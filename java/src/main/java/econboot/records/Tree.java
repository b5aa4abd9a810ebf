package econboot.records;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import econboot.run.Refusal;
import econboot.edge.Values;

/**
 * Rebuilds a nested R list from its nodes, which come parents first. Each has a kind, a name, a
 * text and a number; the number of an object or array counts its children.
 */
final class Tree {
  private final String[] kinds;
  private final String[] names;
  private final String[] texts;
  private final double[] numbers;
  private int next;

  private Tree(Values nodes) {
    kinds = nodes.texts("kind");
    names = nodes.texts("name");
    texts = nodes.texts("text");
    numbers = nodes.numbers("number");
  }

  static JsonObject read(Values nodes) {
    return new Tree(nodes).element().getAsJsonObject();
  }

  private JsonElement element() {
    int at = next++;
    return switch (kinds[at]) {
      case "object" -> object((int) numbers[at]);
      case "array" -> array((int) numbers[at]);
      case "character" -> new JsonPrimitive(texts[at]);
      case "logical" -> new JsonPrimitive(numbers[at] != 0);
      case "integer" -> new JsonPrimitive((int) numbers[at]);
      case "double" -> number(numbers[at]);
      case "missing" -> JsonNull.INSTANCE;
      default -> throw new Refusal("A record cannot hold a value of type " + kinds[at] + ".");
    };
  }

  private JsonObject object(int children) {
    JsonObject object = new JsonObject();
    for (int k = 0; k < children; k++) {
      object.add(names[next], element());
    }
    return object;
  }

  private JsonArray array(int children) {
    JsonArray array = new JsonArray();
    for (int k = 0; k < children; k++) {
      array.add(element());
    }
    return array;
  }

  /** JSON has no infinity, so R's spelling stands in as text. */
  private static JsonPrimitive number(double value) {
    return Double.isInfinite(value)
        ? new JsonPrimitive(value > 0 ? "Inf" : "-Inf")
        : new JsonPrimitive(value);
  }
}
