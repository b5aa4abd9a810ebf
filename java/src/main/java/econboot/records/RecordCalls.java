package econboot.records;

import com.google.gson.JsonElement;
import com.google.gson.JsonObject;
import com.google.gson.JsonPrimitive;
import econboot.edge.Call;
import econboot.edge.Values;
import econboot.records.Agreement.Verdict;
import java.util.stream.IntStream;

/**
 * The calls behind R's {@code write_record()} and {@code check_record()}. R handles the file, since
 * Java knows neither R's working directory nor how it encodes paths.
 */
public final class RecordCalls {
  private RecordCalls() {}

  /** The bytes of the record in {@code nodes}. */
  public static void encode(Call call) {
    byte[] bytes = RecordFormat.encode(call.in().group("nodes").read(Tree.Nodes.class).object());
    call.out().put("bytes", IntStream.range(0, bytes.length).map(k -> bytes[k] & 0xFF).toArray());
  }

  /**
   * Compares the record in {@code nodes} with a file of {@code size} bytes, packed four to each of
   * the {@code words}. R words the error, since it knows the corrections of each release.
   */
  public static void check(Call call) {
    String label = call.in().text("label");
    JsonObject stored = RecordFormat.decode(unpack(call.in()), label);
    JsonObject fresh = call.in().group("nodes").read(Tree.Nodes.class).object();
    EarlierAdvice.remove(stored, fresh);
    Verdict verdict = Agreement.check(stored, fresh, label);
    call.out()
        .put("kinds", verdict.kinds())
        .put("lines", verdict.lines())
        .put("release", plainText(stored.get("package_version")));
  }

  private static byte[] unpack(Values in) {
    int[] words = in.integers("words");
    byte[] bytes = new byte[in.integer("size")];
    for (int k = 0; k < bytes.length; k++) {
      bytes[k] = (byte) (words[k / Integer.BYTES] >>> (Byte.SIZE * (k % Integer.BYTES)));
    }
    return bytes;
  }

  private static String plainText(JsonElement entry) {
    return entry instanceof JsonPrimitive value ? value.getAsString() : "";
  }
}
