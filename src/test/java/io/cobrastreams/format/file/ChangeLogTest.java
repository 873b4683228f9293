package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import org.junit.jupiter.api.Test;

class ChangeLogTest {
  private static final String FIRST = "{\"id\": 1, \"y\": 0}";
  private static final String SECOND = "{\"id\": 2, \"y\": 5}";
  private static final String MENDED = "{\"id\": 1, \"y\": 7}";

  @Test
  void eventsThatCarryTheirOldRowsNeedNoKey() {
    RowFile table =
        read(
            null,
            event("c", null, FIRST),
            event("r", null, SECOND),
            event("u", "{\"y\": 0.0, \"note\": null, \"id\": 1}", MENDED),
            event("d", SECOND, null));

    assertThat(table.rows()).singleElement().hasToString("{id=1, y=7}");
    assertThat(table.places()).containsExactly("line 3");
    assertThat(table.notes()).containsExactly("t: Updates and deletes replaced or removed 2 rows.");
  }

  @Test
  void eventsThatDoNotAreWarnedOfUntilAKeyIsNamed() {
    String[] log = {
      event("c", null, FIRST),
      event("c", null, SECOND),
      event("u", null, MENDED),
      event("d", "{\"id\": 2, \"y\": null}", null)
    };

    assertThat(read(null, log).rows()).hasSize(3);
    assertThat(read(null, log).notes())
        .singleElement()
        .asString()
        .contains("2 change events", "--key");
    assertThat(read(new KeyColumn("id"), log).rows()).singleElement().hasToString("{id=1, y=7}");
    assertThatThrownBy(() -> read(new KeyColumn("idd"), log))
        .hasMessageContaining("nearest is \"id\"");
  }

  @Test
  void aDeleteRemovesOneOfTwoEqualRows() {
    assertThat(
            read(null, event("c", null, FIRST), event("c", null, FIRST), event("d", FIRST, null))
                .rows())
        .hasSize(1);
  }

  @Test
  void plainRowsOfOneKeyAreAllKept() {
    assertThat(read(new KeyColumn("id"), FIRST, MENDED).rows()).hasSize(2);
  }

  private static String event(String op, String before, String after) {
    return "{\"op\": \"%s\", \"before\": %s, \"after\": %s, \"source\": {}}"
        .formatted(op, before, after);
  }

  private static RowFile read(KeyColumn key, String... lines) {
    InputStream in = new ByteArrayInputStream(String.join("\n", lines).getBytes(UTF_8));
    try (RowReader reader = RowReader.open("t", in, FileSettings.DETECT)) {
      return RowFile.read(reader, key);
    }
  }
}
