package econboot.records;

import com.google.gson.JsonArray;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import econboot.run.Refusal;

/**
 * Rebuilds a nested R list from its nodes, which come parents first. Each has a kind, a name, a
 * text and a number; the number of an object or array counts its children.
 */
final class Tree {
  private final Nodes nodes;
  private int next;

  record Nodes(String[] kind, String[] name, String[] text, double[] number) {
    JsonObject object() {
      return new Tree(this).element().getAsJsonObject();
    }
  }

  private Tree(Nodes nodes) {
    this.nodes = nodes;
  }

  private JsonElement element() {
    int at = next++;
    return switch (nodes.kind[at]) {
      case "object" -> object((int) nodes.number[at]);
      case "array" -> array((int) nodes.number[at]);
      case "character" -> new JsonPrimitive(nodes.text[at]);
      case "logical" -> new JsonPrimitive(nodes.number[at] != 0);
      case "integer" -> new JsonPrimitive((int) nodes.number[at]);
      case "double" -> number(nodes.number[at]);
      case "missing" -> JsonNull.INSTANCE;
      default -> throw new Refusal("A record cannot hold a value of type " + nodes.kind[at] + ".");
    };
  }

  private JsonObject object(int children) {
    JsonObject object = new JsonObject();
    for (int k = 0; k < children; k++) {
      object.add(nodes.name[next], element());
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
