package econboot.records;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.gson.JsonObject;
import com.google.gson.JsonParser;
import econboot.records.Agreement.Verdict;
import econboot.run.Refusal;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import net.jqwik.api.Assume;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;

/** Records as bytes, and their comparison. */
final class RecordFormatTest {
  private static JsonObject record(String term, double value) {
    JsonObject parts =
        JsonParser.parseString(
                """
                {"package_version": "0.1.0", "procedure": "iv_fit", "options": {}, "seed": null,
                 "data": {"fingerprint": {"response": [0.5, 1.5, 2.5]}}, "results": {}}
                """)
            .getAsJsonObject();
    parts.getAsJsonObject("results").addProperty("term", term);
    parts.getAsJsonObject("results").addProperty("value", value);
    return parts;
  }

  private static JsonObject stored(JsonObject parts) {
    return RecordFormat.decode(RecordFormat.encode(parts), "The file");
  }

  @Property(seed = "1")
  void everyNameAndNumberComesBack(@ForAll String term, @ForAll long bits) {
    double value = Double.longBitsToDouble(bits);
    Assume.that(Double.isFinite(value));
    JsonObject results = stored(record(term, value)).getAsJsonObject("results");
    assertEquals(term, results.get("term").getAsString());
    assertEquals(value, results.get("value").getAsDouble());
  }

  @Test
  void everyTruncationIsRefused() {
    byte[] bytes = RecordFormat.encode(record("\u00e9", 1));
    for (int size = 0; size < bytes.length - 1; size++) {
      byte[] cut = Arrays.copyOf(bytes, size);
      assertThrows(Refusal.class, () -> RecordFormat.decode(cut, "The file"));
    }
  }

  @Property(seed = "1")
  void damageGivesAgreementOrANamedError(@ForAll long seed) {
    JsonObject fresh = record("x", 1.25);
    byte[] bytes = RecordFormat.encode(fresh);
    Random random = new Random(seed);
    bytes[random.nextInt(bytes.length)] = (byte) random.nextInt(256);
    try {
      JsonObject damaged = RecordFormat.decode(bytes, "The file");
      Verdict verdict = Agreement.check(damaged, fresh, "The file");
      if (verdict.agrees()) {
        assertEquals(fresh.get("results"), damaged.get("results"));
      } else {
        assertTrue(verdict.lines().get(0).contains("The file"), verdict.toString());
      }
    } catch (Refusal refusal) {
      assertTrue(refusal.getMessage().contains("The file"), refusal.getMessage());
    }
  }

  @Test
  void roundingAndDecomposedAccentsAgreeButMoreDoesNot() {
    JsonObject stored = stored(record("\u00e9", 1e6));
    assertTrue(Agreement.check(stored, record("e\u0301", 1e6 + 0.5), "it").agrees());
    assertTrue(
        Agreement.check(stored, record("\u00e9", 1e6 + 2), "it").lines().get(1).contains("value"));
    assertTrue(Agreement.check(stored, record("e", 1e6), "it").lines().get(1).contains("term"));
  }

  @Test
  void aVerdictNamesTheCausesAndNotTheNumbersThatFollow() {
    JsonObject fresh = record("x", 2);
    JsonObject stored = stored(record("x", 1));
    assertEquals(List.of("numbers"), Agreement.check(stored, fresh, "it").kinds());
    fresh.getAsJsonObject("options").addProperty("vcov", "HC1");
    fresh.getAsJsonObject("data").addProperty("rows", 3);
    fresh.getAsJsonObject("data").getAsJsonObject("fingerprint").remove("response");
    Verdict verdict = Agreement.check(stored, fresh, "it");
    assertEquals(List.of("data", "options"), verdict.kinds());
    for (String place : List.of("vcov", "response", "rows")) {
      assertTrue(verdict.lines().toString().contains(place), place);
    }
  }
}
