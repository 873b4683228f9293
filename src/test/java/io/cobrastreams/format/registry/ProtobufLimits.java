package io.cobrastreams.format.registry;

import static io.cobrastreams.format.Messages.message;
import static io.cobrastreams.format.Records.framed;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.InputFormat;
import io.cobrastreams.format.RecordDecoder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.function.Function;
import org.apache.commons.lang3.ArrayUtils;

/** Protobuf at its limits. No file carries it, so this is a program, to be given a small heap. */
public final class ProtobufLimits {
  private static final String PROTO =
      """
      syntax = "proto3"; import "google/protobuf/struct.proto";
      message M { M next = 1; repeated bool v = 2; repeated M all = 3; repeated K k = 4;
        google.protobuf.ListValue any = 5; optional string text = 6; enum K { X = 0; } }""";

  private ProtobufLimits() {}

  /** Takes an empty folder, and prints each form that has passed. */
  public static void main(String[] args) throws IOException {
    Path folder = Path.of(args[0]);
    Files.writeString(folder.resolve("row.proto"), PROTO);
    RecordDecoder bare =
        FormatSettings.builder()
            .input(InputFormat.BARE_PROTOBUF)
            .schemaFolder(folder)
            .build()
            .newDecoder();
    check(bare::decode, Limits.RECORD_BYTES);
    System.out.println("bare");

    try (MockRegistry registry = new MockRegistry()) {
      registry.serveJson("/schemas/ids/1", MockRegistry.entry(PROTO).put("schemaType", "PROTOBUF"));
      RegistrySettings settings =
          RegistrySettings.at(registry.url()).withTimeout(Duration.ofSeconds(60));
      RecordDecoder decoder =
          FormatSettings.builder().registry(new SchemaRegistry(settings)).build().newDecoder();
      byte[] frame = framed(1, new byte[] {0});
      check(
          body -> decoder.decode(ArrayUtils.addAll(frame, body)),
          Limits.RECORD_BYTES - frame.length);
    }
    System.out.println("framed");
  }

  private static void check(Function<byte[], Row> decoder, int bytes) {
    int payload = bytes - 4; // after a tag and a length
    assertThat(decoder.apply(message(6, "x".repeat(payload))).size()).isOne();
    assertThat(decoder.apply(message(2, new byte[Row.MAX_CELLS])).size()).isEqualTo(Row.MAX_CELLS);
    assertThat(decoder.apply(nested(Limits.DEPTH))).isNotNull();

    refuse(decoder, message(6, "x".repeat(payload + 1)), "1 MiB");
    refuse(decoder, nested(Limits.DEPTH + 1), "32");
    refuse(decoder, nested(10_000), "32");
    refuse(decoder, message(2, new byte[Row.MAX_CELLS + 1]), "10,000");
    // The most objects that bytes can ask for: numbers, messages, and values that the enum lacks.
    refuse(decoder, message(2, new byte[payload]), "10,000");
    refuse(decoder, repeated(message(3, new byte[0]), bytes), "10,000");
    refuse(decoder, message(5, repeated(message(1, new byte[0]), payload)), "10,000");
    refuse(decoder, message(4, repeated(new byte[] {7}, payload)), "10,000");
  }

  private static void refuse(Function<byte[], Row> decoder, byte[] body, String limit) {
    assertThatThrownBy(() -> decoder.apply(body)).hasMessageContaining("limit of " + limit);
  }

  private static byte[] nested(int depth) {
    byte[] message = new byte[0];
    for (int level = 1; level < depth; level++) {
      message = message(1, message);
    }
    return message;
  }

  private static byte[] repeated(byte[] part, int bytes) {
    byte[] all = new byte[bytes - bytes % part.length];
    for (int at = 0; at < all.length; at++) {
      all[at] = part[at % part.length];
    }
    return all;
  }
}
