package io.cobrastreams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A program that was written against a release must compile and link against every later one. */
class ReleasedApiTest {
  @ParameterizedTest(name = "{0}")
  @MethodSource("releasedTypes")
  void aDocumentedTypeKeepsAllThatWasReleased(String type, List<String> released)
      throws ClassNotFoundException {
    assertThat(Signatures.of(Class.forName("io.cobrastreams." + type))).containsAll(released);
  }

  static Stream<Arguments> releasedTypes() throws IOException {
    try (InputStream in = ReleasedApiTest.class.getResourceAsStream("released-api.txt")) {
      Map<String, List<String>> byType =
          new String(in.readAllBytes(), UTF_8)
              .lines()
              .filter(line -> !line.startsWith("#"))
              .collect(Collectors.groupingBy(line -> line.split(" ")[0]));
      return byType.entrySet().stream().map(type -> Arguments.of(type.getKey(), type.getValue()));
    }
  }
}
