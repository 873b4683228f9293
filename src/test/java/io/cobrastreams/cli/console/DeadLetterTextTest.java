package io.cobrastreams.cli.console;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.junit.jupiter.api.Test;

class DeadLetterTextTest {
  @Test
  void aLetterShowsItsOriginCauseAndPayload() {
    ConsumerRecord<byte[], byte[]> letter =
        new ConsumerRecord<>("letters", 0, 0, null, "{oops\n".getBytes(UTF_8));
    Map.of("topic", "features", "partition", "2", "offset", "17", "message", "Not JSON.")
        .forEach(
            (name, value) ->
                letter.headers().add("__streams.errors." + name, value.getBytes(UTF_8)));
    letter.headers().add("cobra.reason", "unreadable".getBytes(UTF_8));

    assertThat(DeadLetterText.of(letter))
        .containsSubsequence(
            "features, partition 2, offset 17",
            "cause  Not JSON. (unreadable)",
            "key    (none)",
            "value  {oops\\n");
  }

  @Test
  void bytesThatCouldSteerAScreenAreShownInHexadecimal() {
    assertThat(DeadLetterText.bytes("\u001b[2J".getBytes(UTF_8))).isEqualTo("0x1b5b324a");
    assertThat(DeadLetterText.bytes(new byte[] {(byte) 0xc3, 1})).isEqualTo("0xc301");
  }

  @Test
  void aLongValueIsCutAndItsSizeGiven() {
    assertThat(DeadLetterText.bytes("x".repeat(5_000).getBytes(UTF_8)))
        .hasSizeLessThan(1_100)
        .endsWith("x... (5,000 bytes)");
  }
}
