package io.cobrastreams;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.testing.Released;
import java.util.List;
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

  static Stream<Arguments> releasedTypes() {
    return Released.facts("api").stream()
        .collect(Collectors.groupingBy(line -> line.split(" ")[0]))
        .entrySet()
        .stream()
        .map(type -> Arguments.of(type.getKey(), type.getValue()));
  }
}
