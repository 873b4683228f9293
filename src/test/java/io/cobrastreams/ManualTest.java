package io.cobrastreams;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class ManualTest {
  private static final Pattern OWN_LINK = Pattern.compile("]\\((?!http)([^)#]*)#?([^)]*)\\)");

  @Test
  void theManualStaysShort() throws IOException {
    int words = 0;
    for (Path page : manual().toList()) {
      words += Files.readString(page).split("\n<!-- Generated")[0].split("\\s+").length;
    }
    assertThat(words).isBetween(1000, 16_000);
  }

  @ParameterizedTest
  @MethodSource("pages")
  void everyLinkLeadsSomewhere(Path page) throws IOException {
    for (var link : OWN_LINK.matcher(Files.readString(page)).results().toList()) {
      Path target = link.group(1).isEmpty() ? page : page.resolveSibling(link.group(1));
      assertThat(target).exists();
      if (!link.group(2).isEmpty()) {
        assertThat(anchors(target)).as(link.group()).contains(link.group(2));
      }
    }
  }

  static Stream<Path> pages() throws IOException {
    return Stream.concat(manual(), Stream.of(Path.of("CONTRIBUTING.md")));
  }

  private static Stream<Path> manual() throws IOException {
    try (Stream<Path> files = Files.list(Path.of("docs"))) {
      return Stream.concat(
          Stream.of(Path.of("README.md")),
          files.filter(file -> file.toString().endsWith(".md")).toList().stream());
    }
  }

  private static List<String> anchors(Path page) throws IOException {
    return Files.readAllLines(page).stream()
        .filter(line -> line.matches("#+ .*"))
        .map(
            line -> line.toLowerCase(Locale.ROOT).replaceAll("^#+ |[^\\w -]", "").replace(' ', '-'))
        .toList();
  }
}
