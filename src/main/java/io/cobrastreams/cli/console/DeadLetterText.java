package io.cobrastreams.cli.console;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Wording;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Locale;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.header.Header;
import org.jspecify.annotations.Nullable;

/** Writes a dead letter for a person to read. */
public final class DeadLetterText {
  private static final String ERRORS = "__streams.errors.";
  private static final int LONGEST_TEXT = 1_000;
  private static final int LONGEST_HEX = 64;

  private DeadLetterText() {}

  public static String of(ConsumerRecord<byte[], byte[]> letter) {
    String reason = header(letter, "cobra.reason");
    String cut = header(letter, "cobra.truncated");
    return String.join(
        System.lineSeparator(),
        "%s, partition %s, offset %s, at %s"
            .formatted(
                header(letter, ERRORS + "topic"),
                header(letter, ERRORS + "partition"),
                header(letter, ERRORS + "offset"),
                Instant.ofEpochMilli(letter.timestamp())),
        "  cause  "
            + header(letter, ERRORS + "message")
            + (reason.isEmpty() ? "" : " (" + reason + ")"),
        "  key    " + bytes(letter.key()),
        "  value  "
            + bytes(letter.value())
            + (cut.isEmpty() ? "" : " (cut from " + cut + " bytes)"),
        "");
  }

  /** Shows bytes as text if they are text, or else in hexadecimal; long ones are cut. */
  public static String bytes(byte @Nullable [] bytes) {
    if (bytes == null || bytes.length == 0) {
      return bytes == null ? "(none)" : "(no bytes)";
    }
    String size = String.format(Locale.ROOT, " (%,d bytes)", bytes.length);
    String text = new String(bytes, UTF_8);
    if (text.chars().noneMatch(c -> c == '\ufffd' || (c < ' ' && !Character.isWhitespace(c)))) {
      return text.length() <= LONGEST_TEXT
          ? Wording.printable(text)
          : Wording.printable(text.substring(0, LONGEST_TEXT)) + "..." + size;
    }
    String hex = "0x" + HexFormat.of().formatHex(bytes, 0, Math.min(bytes.length, LONGEST_HEX));
    return bytes.length <= LONGEST_HEX ? hex : hex + "..." + size;
  }

  private static String header(ConsumerRecord<byte[], byte[]> letter, String name) {
    Header header = letter.headers().lastHeader(name);
    return header == null || header.value() == null
        ? ""
        : Wording.printable(new String(header.value(), UTF_8));
  }
}
