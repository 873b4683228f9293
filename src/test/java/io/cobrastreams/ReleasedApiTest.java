package io.cobrastreams;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.testing.Released;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** A program that was written against a release must compile and link against every later one. */
class ReleasedApiTest {
  private static final Pattern OUR_TYPE =
      Pattern.compile("(?<![\\w.])(?!java\\.|org\\.)([a-z]+\\.)+[A-Z]\\w+");

  @ParameterizedTest(name = "{0}")
  @MethodSource("releasedTypes")
  void aDocumentedTypeKeepsAllThatWasReleased(String type, List<String> released)
      throws ClassNotFoundException {
    assertThat(Signatures.of(Class.forName("io.cobrastreams." + type))).containsAll(released);
  }

  @Test
  void theTypesOnTheApiPageAreThoseThatAreHeldToThis() throws IOException {
    String table = Files.readString(Path.of("docs/java-api.md")).split("## What is public")[1];

    assertThat(typesIn(table))
        .containsExactlyInAnyOrderElementsOf(typesIn(String.join("\n", Released.facts("api"))));
  }

  /** Also those that a signature only mentions, since a program cannot call it without them. */
  private static List<String> typesIn(String text) {
    return OUR_TYPE.matcher(text).results().map(MatchResult::group).distinct().toList();
  }

  static Stream<Arguments> releasedTypes() {
    return Released.facts("api").stream()
        .collect(Collectors.groupingBy(line -> line.split(" ")[0]))
        .entrySet()
        .stream()
        .map(type -> Arguments.of(type.getKey(), type.getValue()));
  }
}
