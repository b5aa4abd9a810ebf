package econboot;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** The rules of the map in README.md. */
final class LayoutTest {
  private static final Path ROOT = Path.of("src/main/java/econboot");
  private static final Pattern USE = Pattern.compile("\\beconboot((?:\\.[a-z]+)*)\\.[A-Z]");

  /** Each may use only those before it. */
  private static final List<String> PACKAGES =
      List.of(
          "run",
          "linalg",
          "edge",
          "data",
          "dependence",
          "projection",
          "singleprecision",
          "resample",
          "leaveout",
          "inference",
          "gmm.search",
          "gmm.moments",
          "gmm",
          "iv.model",
          "iv.clusters",
          "iv.shocks",
          "iv.fit",
          "iv.draws",
          "iv.strength",
          "iv.wildt",
          "iv.coefficient",
          "iv.specification",
          "iv",
          "series",
          "simulate",
          "records",
          "");

  @Test
  void packagesDependOneWay() throws IOException {
    int uses = 0;
    for (Path file : sources()) {
      Matcher use = USE.matcher(Files.readString(file));
      while (use.find()) {
        int used = PACKAGES.indexOf(use.group(1).replaceFirst("\\.", ""));
        assertTrue(
            used >= 0 && used <= PACKAGES.indexOf(packageOf(file)), file + " uses " + use.group());
        uses++;
      }
    }
    assertTrue(uses > PACKAGES.size());
  }

  @Test
  void everyPackageIsListedDescribedAndSmall() throws IOException {
    Map<String, List<Path>> byPackage =
        sources().stream().collect(Collectors.groupingBy(LayoutTest::packageOf));
    assertEquals(Set.copyOf(PACKAGES), byPackage.keySet());
    byPackage.forEach(
        (name, files) -> {
          assertTrue(files.stream().anyMatch(file -> file.endsWith("package-info.java")), name);
          assertTrue(files.size() - 1 <= 20, name + " has " + (files.size() - 1) + " classes");
        });
  }

  @Test
  void nothingAsksForTheFormOfAProjection() throws IOException {
    Pattern question = Pattern.compile("instanceof\\s+\\w*Projection");
    for (Path file : sources()) {
      assertFalse(question.matcher(Files.readString(file)).find(), file.toString());
    }
  }

  @Test
  void onlyTheFacadeAndTheCallsKnowValues() throws IOException {
    int users = 0;
    for (Path file : sources()) {
      if (Files.readString(file).contains("econboot.edge.")) {
        assertTrue(
            packageOf(file).isEmpty() || file.toString().endsWith("Calls.java"), file.toString());
        users++;
      }
    }
    assertTrue(users > 0);
  }

  private static List<Path> sources() throws IOException {
    try (Stream<Path> files = Files.walk(ROOT)) {
      return files.filter(Files::isRegularFile).toList();
    }
  }

  private static String packageOf(Path file) {
    return ROOT.relativize(file.getParent()).toString().replaceAll("[/\\\\]", ".");
  }
}
