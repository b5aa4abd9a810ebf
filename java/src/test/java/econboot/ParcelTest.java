package econboot;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;

import econboot.edge.Values;
import org.junit.jupiter.api.Test;

final class ParcelTest {
  @Test
  void everyKindOfValueComesBack() {
    Values sent =
        new Values()
            .put("a.numbers", 1.5, Double.NaN)
            .put("text", "x", "y")
            .put("integers", -3, 4)
            .put("none", new double[0])
            .putColumns("matrix", new double[][] {{1, 2, 3}, {4, 5, 6}});
    Values found = new Values();
    Parcel.unpack(Parcel.numbers(sent), Parcel.texts(sent), found);
    assertEquals(sent.names(), found.names());
    assertArrayEquals(
        sent.names().stream().map(sent::get).toArray(),
        sent.names().stream().map(found::get).toArray());
  }

  @Test
  void aLongValueIsOnlyAnnounced() {
    assertArrayEquals(
        new double[] {1, Parcel.NUMBERS, -1},
        Parcel.numbers(new Values().put("long", new double[5000])));
  }
}
