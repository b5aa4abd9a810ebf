package econboot.records;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.JsonElement;
import com.google.gson.JsonNull;
import com.google.gson.JsonObject;
import com.google.gson.JsonParseException;
import com.google.gson.JsonPrimitive;
import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import econboot.run.Refusal;
import java.io.EOFException;
import java.io.IOException;
import java.io.StringReader;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The bytes of a record. Every later release must go on reading each version of them. */
final class RecordFormat {
  static final int VERSION = 1;

  private static final String NAME = "econboot record";
  private static final String WAY_OUT = "Restore the file, or make it again with `write_record()`.";
  private static final List<String> PARTS =
      List.of("package_version", "procedure", "options", "seed", "data", "results");
  private static final Pattern PLACE = Pattern.compile(" at line \\d+ column \\d+");
  private static final Gson GSON =
      new GsonBuilder()
          .setPrettyPrinting()
          .serializeNulls()
          .disableHtmlEscaping()
          .setStrictness(Strictness.STRICT)
          .create();

  private RecordFormat() {}

  /** UTF-8 JSON: the format's name and version, then the parts. */
  static byte[] encode(JsonObject parts) {
    JsonObject record = new JsonObject();
    record.addProperty("format", NAME);
    record.addProperty("format_version", VERSION);
    parts.asMap().forEach(record::add);
    return (GSON.toJson(record) + "\n").getBytes(StandardCharsets.UTF_8);
  }

  /** Refuses anything but a whole record of a known version. The label names the file. */
  static JsonObject decode(byte[] bytes, String label) {
    if (!(parse(text(bytes, label), label) instanceof JsonObject record)) {
      throw new Refusal(
          label + " is not an econboot record.",
          "It is JSON, but lacks the entry \"format\": \"" + NAME + "\".",
          "Give the path of a file from `write_record()`.");
    }
    checkVersion(record, label);
    for (String part : PARTS) {
      if (!record.has(part)) {
        throw new Refusal(label + " is not a whole record.", "It lacks \"" + part + "\".", WAY_OUT);
      }
    }
    return record;
  }

  /**
   * Whether this is an object with a record's name. It looks without building a tree, which for a
   * large file of another kind would take long and might fill the heap.
   */
  private static boolean hasName(String text) throws IOException {
    JsonReader reader = GSON.newJsonReader(new StringReader(text));
    if (reader.peek() != JsonToken.BEGIN_OBJECT) {
      reader.skipValue();
      return false;
    }
    reader.beginObject();
    while (reader.hasNext()) {
      if (reader.nextName().equals("format") && reader.peek() == JsonToken.STRING) {
        return reader.nextString().equals(NAME);
      }
      reader.skipValue();
    }
    return false;
  }

  private static void checkVersion(JsonObject record, String label) {
    JsonElement found = record.get("format_version");
    double version =
        found instanceof JsonPrimitive number && number.isNumber() ? number.getAsDouble() : 0;
    if (version > VERSION) {
      throw new Refusal(
          label + " comes from a newer release of econboot.",
          "Its format has version " + found + ", and this release reads up to " + VERSION + ".",
          "Update econboot.");
    }
    if (version != VERSION) {
      throw new Refusal(
          label + " has no valid \"format_version\".",
          "It is " + Differences.describe(found) + ".",
          WAY_OUT);
    }
  }

  /** JSON of another kind gives null. Gson itself skips a byte-order mark. */
  private static JsonElement parse(String text, String label) {
    if (text.replace('\uFEFF', ' ').isBlank()) {
      throw new Refusal(label + " is not an econboot record.", "It is empty.", WAY_OUT);
    }
    try {
      return hasName(text) ? GSON.fromJson(text, JsonElement.class) : JsonNull.INSTANCE;
    } catch (IOException | JsonParseException invalid) {
      Matcher place = PLACE.matcher(String.valueOf(invalid.getMessage()));
      String where = place.find() ? place.group() : "";
      boolean cut =
          invalid instanceof EOFException
              || invalid.getCause() instanceof EOFException
              || !text.strip().endsWith("}");
      if (!text.contains(NAME)) {
        throw new Refusal(
            label + " is not an econboot record.",
            "It stops being JSON" + where + ".",
            "Give the path of a file from `write_record()`.");
      }
      throw new Refusal(
          label + (cut ? " is cut short or damaged." : " is damaged."),
          "It stops being JSON" + where + ".",
          WAY_OUT);
    }
  }

  private static String text(byte[] bytes, String label) {
    ByteBuffer buffer = ByteBuffer.wrap(bytes);
    Charset charset = charset(bytes);
    try {
      return charset.newDecoder().decode(buffer).toString();
    } catch (CharacterCodingException invalid) {
      throw new Refusal(
          label + " is not a record in " + charset + " text.",
          "Byte " + (buffer.position() + 1) + " of " + bytes.length + " is not valid there.",
          "If an editor changed its encoding, save it as UTF-8. " + WAY_OUT);
    }
  }

  /** JSON starts in ASCII, so UTF-16 shows in a byte-order mark or a zero among two bytes. */
  private static Charset charset(byte[] bytes) {
    if (bytes.length < 2) {
      return StandardCharsets.UTF_8;
    }
    if (bytes[1] == 0 || bytes[0] == (byte) 0xFF) {
      return StandardCharsets.UTF_16LE;
    }
    return bytes[0] == 0 || bytes[0] == (byte) 0xFE
        ? StandardCharsets.UTF_16BE
        : StandardCharsets.UTF_8;
  }
}
