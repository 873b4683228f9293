package io.cobrastreams.testing;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The references of the manual, which tests make from the code. */
public final class GeneratedDocs {
  private GeneratedDocs() {}

  /**
   * Requires a page to end in this text after its marker, or under -Dcobra.rewriteDocs writes it.
   */
  public static void require(String page, String reference) throws IOException {
    Path file = Path.of("docs", page);
    String manual = Files.readString(file);
    String expected = manual.substring(0, manual.indexOf("-->\n") + 4) + reference;
    if (System.getProperty("cobra.rewriteDocs") != null) {
      Files.writeString(file, expected);
    }
    assertThat(Files.readString(file))
        .withFailMessage("%s is out of date. Run the command in its marker.", file)
        .isEqualTo(expected);
  }
}
