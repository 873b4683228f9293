package io.cobrastreams.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.commons.io.IOUtils;

/** What the releases promised, as their own builds spelt it. */
public final class Released {
  private Released() {}

  /** Returns the lines of released-KIND.txt, less its comments. */
  public static List<String> facts(String kind) {
    try {
      List<String> facts =
          IOUtils.resourceToString("/io/cobrastreams/released-" + kind + ".txt", UTF_8)
              .lines()
              .filter(line -> !line.startsWith("#"))
              .toList();
      assertThat(facts).isNotEmpty();
      return facts;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
