package io.cobrastreams.topology;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RecordKeysTest {
  private final RecordKeys keys = new RecordKeys();

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          order-7 | order-7
          007 | 007
          {"id": 7} | 7
          {"id": 9007199254740993} | 9007199254740993
          {"schema": {"type": "struct", "name": "orders.Key"}, "payload": {"id": "o7"}} | o7
          {"shop": "north", "id": 7} | {shop=north, id=7}
          {oops | {oops
          """)
  void aKeyIsTheTextThatAPersonWouldType(String key, String text) {
    assertThat(keys.text(key.getBytes(UTF_8))).isEqualTo(text);
  }

  @Test
  void aBinaryKeyIsWrittenInHexadecimal() {
    assertThat(keys.text(new byte[] {0, 0, 0, 65})).isEqualTo("0x00000041");
    assertThat(keys.text(new byte[] {-1, 65})).isEqualTo("0xff41");
  }
}
