package io.cobrastreams.model.stored;

import io.cobrastreams.avro.StoredModel;
import io.cobrastreams.feature.CobraException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.zip.CRC32C;
import org.apache.avro.Schema;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.avro.io.EncoderFactory;
import org.apache.avro.specific.SpecificDatumReader;
import org.apache.avro.specific.SpecificDatumWriter;
import org.apache.avro.util.ClassSecurityValidator;

/**
 * A stored model's frame: the letters COBRA and a zero, the format's version in two bytes, the Avro
 * body of {@code schemas/model.avsc}, and a CRC-32C of all that. Numbers are big-endian.
 *
 * <p>The body names no schema, so each released version's is kept. A later one only appends fields,
 * with defaults, and branches of unions. So Avro can read an old body, and write it again.
 */
public final class ModelFormat {
  public static final int VERSION = 3;
  public static final int HEADER_BYTES = 8;
  private static final byte[] MAGIC = "COBRA\0".getBytes(StandardCharsets.US_ASCII);

  static {
    String ours = StoredModel.class.getPackageName();
    ClassSecurityValidator.setGlobal(
        ClassSecurityValidator.composite(
            ClassSecurityValidator.getGlobal(), type -> type.getPackageName().equals(ours)));
  }

  private static final List<Schema> SCHEMAS =
      List.of(released(1), released(2), StoredModel.getClassSchema());

  private ModelFormat() {}

  /** Returns the schema of a version's body. */
  public static Schema schema(int version) {
    return SCHEMAS.get(version - 1);
  }

  private static Schema released(int version) {
    try (InputStream in = ModelFormat.class.getResourceAsStream("format-" + version + ".avsc")) {
      return new Schema.Parser().parse(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Returns the version that a frame claims. */
  public static int version(byte[] bytes) {
    return Short.toUnsignedInt(ByteBuffer.wrap(bytes).getShort(MAGIC.length));
  }

  public static byte[] write(ModelContent content, int version) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.writeBytes(ByteBuffer.allocate(HEADER_BYTES).put(MAGIC).putShort((short) version).array());
    try {
      new SpecificDatumWriter<StoredModel>(schema(version))
          .write(StoredModels.store(content), EncoderFactory.get().directBinaryEncoder(out, null));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    out.writeBytes(new byte[Integer.BYTES]);
    byte[] bytes = out.toByteArray();
    ByteBuffer.wrap(bytes).putInt(bytes.length - Integer.BYTES, checksum(bytes));
    return bytes;
  }

  public static ModelContent read(byte[] bytes) {
    if (!hasMagic(bytes)) {
      throw new CobraException("This is not a COBRA model. Make one with cobra train.");
    }
    int bodyBytes = bytes.length - HEADER_BYTES - Integer.BYTES;
    int version = version(bytes);
    if (version > VERSION) {
      throw new CobraException(
          String.format(
              "The model has format %s, but this release reads up to %s. Upgrade cobra-streams.",
              version, VERSION));
    }
    if (bodyBytes < 0 || version == 0 || storedChecksum(bytes) != checksum(bytes)) {
      throw new CobraException(damaged("its checksum is wrong"));
    }
    try {
      BinaryDecoder body = DecoderFactory.get().binaryDecoder(bytes, HEADER_BYTES, bodyBytes, null);
      var reader = new SpecificDatumReader<StoredModel>(schema(version), schema(VERSION));
      return StoredModels.restore(reader.read(null, body));
    } catch (CobraException e) {
      throw e;
    } catch (IOException | RuntimeException e) {
      throw new CobraException(
          damaged(e.getMessage() == null ? "it ends early" : e.getMessage()), e);
    }
  }

  static boolean hasMagic(byte[] bytes) {
    return bytes.length >= HEADER_BYTES
        && Arrays.equals(bytes, 0, MAGIC.length, MAGIC, 0, MAGIC.length);
  }

  public static String fingerprint(byte[] bytes) {
    return HexFormat.of().toHexDigits(storedChecksum(bytes));
  }

  private static int storedChecksum(byte[] bytes) {
    return ByteBuffer.wrap(bytes).getInt(bytes.length - Integer.BYTES);
  }

  private static int checksum(byte[] bytes) {
    CRC32C crc = new CRC32C();
    crc.update(bytes, 0, bytes.length - Integer.BYTES);
    return (int) crc.getValue();
  }

  private static String damaged(String how) {
    return "The model is damaged or incomplete (" + how + "). Copy or train it again.";
  }
}
