package io.cobrastreams.topology.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.avro.HistoryEntry;
import io.cobrastreams.avro.HistoryHeader;
import io.cobrastreams.history.Observation;
import java.nio.ByteBuffer;
import java.util.HexFormat;
import org.apache.kafka.common.utils.Bytes;
import org.junit.jupiter.api.Test;

/** The bytes are spelt out by hand from schemas/, and later releases must go on reading them. */
class HistoryRecordsTest {
  @Test
  void aLabelOfFormatOneIsRead() {
    Bytes key = Bytes.wrap(hex("6c 00000002 6d31 80000000000003e8 00000007 ffffffff"));
    Observation label = new Observation("m1", 1000, 7, -1, 2.5);
    assertThat(HistoryRecords.observation(key, 2.5)).isEqualTo(label);
    assertThat(HistoryRecords.key(label)).isEqualTo(key);
    assertThat(HistoryRecords.readEntry(hex("01 0000000000000440 06 08 02026b 01 0a 0209")))
        .isEqualTo(new HistoryEntry(2.5, 3L, 4L, "k", true, 5L, ByteBuffer.wrap(new byte[] {9})));
  }

  @Test
  void aHeaderOfFormatOneIsRead() {
    assertThat(HistoryRecords.readHeader(hex("01 0279 0274 020265 025a 084155544f")))
        .isEqualTo(new HistoryHeader("y", "t", "e", "Z", "AUTO"));
  }

  private static byte[] hex(String digits) {
    return HexFormat.of().parseHex(digits.replace(" ", ""));
  }
}
