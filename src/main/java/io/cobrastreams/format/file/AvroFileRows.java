package io.cobrastreams.format.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.avro.AvroInput;
import io.cobrastreams.format.avro.AvroRows;
import io.cobrastreams.format.avro.AvroSchemas;
import io.cobrastreams.format.text.FileFault;
import io.cobrastreams.format.text.Notes;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.zip.CRC32;
import org.apache.avro.InvalidNumberEncodingException;
import org.apache.avro.file.DataFileConstants;
import org.apache.avro.io.BinaryDecoder;
import org.apache.avro.io.DecoderFactory;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.deflate.DeflateCompressorInputStream;
import org.apache.commons.compress.compressors.deflate.DeflateParameters;
import org.apache.commons.compress.compressors.snappy.SnappyCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The rows of an Avro container file.
 *
 * <p>Avro's {@code DataFileStream} takes a cut-off file for a complete one, and allocates whatever
 * size a block claims, so the few lines of framing are read here.
 */
final class AvroFileRows implements RowSource {
  private static final int MAX_BLOCK_BYTES = 32 * Limits.RECORD_BYTES;
  private static final int SNAPPY_WINDOW = 1 << 16;
  private static final List<String> CODECS =
      List.of("null", "deflate", "snappy", "zstandard", "bzip2");

  private final BinaryDecoder file;
  private final FileRecords records;
  private final Row.Builder builder = Row.builder();
  private final AvroRows rows;
  private final String codec;
  private final byte[] sync;

  private AvroInput block = new AvroInput(new byte[0], 0);
  private long leftInBlock;
  private long count;

  AvroFileRows(InputStream in, Notes notes) throws IOException {
    records = new FileRecords(notes);
    file = DecoderFactory.get().binaryDecoder(in, null);
    try {
      Map<String, String> metadata = readMetadata();
      sync = read(DataFileConstants.SYNC_SIZE);
      codec = metadata.getOrDefault(DataFileConstants.CODEC, "null");
      rows =
          new AvroRows(
              AvroSchemas.parse(List.of(metadata.getOrDefault(DataFileConstants.SCHEMA, ""))));
    } catch (EOFException | InvalidNumberEncodingException e) {
      throw new FileFault("The Avro file's header is cut off or damaged.");
    } catch (BadRecordException e) {
      throw new FileFault(String.valueOf(e.getMessage()));
    }
    if (!CODECS.contains(codec)) {
      throw new FileFault(
          "The Avro file is compressed with "
              + Cells.quote(codec)
              + ". Write it with deflate, snappy, zstandard or bzip2.");
    }
  }

  private Map<String, String> readMetadata() throws IOException {
    read(DataFileConstants.MAGIC.length);
    Map<String, String> metadata = new HashMap<>();
    for (long left = file.readLong(); left != 0; left = file.readLong()) {
      if (left < 0) {
        left = -left;
        file.readLong();
      }
      for (; left > 0; left--) {
        String key = new String(read(file.readLong()), UTF_8);
        String value = new String(read(file.readLong()), UTF_8);
        if (key.equals(DataFileConstants.SCHEMA) || key.equals(DataFileConstants.CODEC)) {
          metadata.put(key, value);
        }
      }
    }
    return metadata;
  }

  @Override
  public @Nullable FileRow next() throws IOException {
    // A record has no length in front, so after a bad one the next cannot be found.
    try {
      while (leftInBlock > 0 || nextBlock()) {
        if (leftInBlock == 0) {
          continue;
        }
        FileRow read =
            records.readOrThrow("record", count + 1, changes -> rows.read(block, builder, changes));
        leftInBlock--;
        count++;
        if (read != null) {
          return read;
        }
      }
      return null;
    } catch (BadRecordException e) {
      throw fault(String.valueOf(e.getMessage()));
    } catch (EOFException | InvalidNumberEncodingException e) {
      throw damaged();
    }
  }

  private boolean nextBlock() throws IOException {
    block.requireEnd();
    if (file.isEnd()) {
      return false;
    }
    leftInBlock = file.readLong();
    byte[] packed = read(file.readLong());
    if (!Arrays.equals(read(sync.length), sync)) {
      throw damaged();
    }
    byte[] bytes = unpack(packed);
    if (bytes.length > MAX_BLOCK_BYTES) {
      throw blockTooLarge();
    }
    if (leftInBlock < 0 || leftInBlock > bytes.length) {
      throw damaged();
    }
    block = new AvroInput(bytes, 0);
    return true;
  }

  private byte[] unpack(byte[] packed) throws FileFault {
    if (codec.equals("null")) {
      return packed;
    }
    try (InputStream in = decompressor(new ByteArrayInputStream(packed))) {
      byte[] bytes = in.readNBytes(MAX_BLOCK_BYTES + 1);
      if (codec.equals("snappy") && bytes.length <= MAX_BLOCK_BYTES) {
        CRC32 checksum = new CRC32();
        checksum.update(bytes);
        if ((int) checksum.getValue()
            != ByteBuffer.wrap(packed).getInt(packed.length - Integer.BYTES)) {
          throw damaged();
        }
      }
      return bytes;
    } catch (IOException | RuntimeException e) {
      throw damaged(); // decompressors meet bad bytes with exceptions of many kinds
    }
  }

  private InputStream decompressor(InputStream packed) throws IOException {
    DeflateParameters raw = new DeflateParameters();
    raw.setWithZlibHeader(false);
    return switch (codec) {
      case "deflate" -> new DeflateCompressorInputStream(packed, raw);
      case "snappy" -> new SnappyCompressorInputStream(packed, SNAPPY_WINDOW);
      case "zstandard" -> new ZstdCompressorInputStream(packed);
      default -> new BZip2CompressorInputStream(packed);
    };
  }

  private byte[] read(long length) throws IOException {
    if (length < 0) {
      throw damaged();
    }
    if (length > MAX_BLOCK_BYTES) {
      throw blockTooLarge();
    }
    byte[] bytes = new byte[(int) length];
    file.readFixed(bytes);
    return bytes;
  }

  private FileFault blockTooLarge() {
    return fault("A block of the Avro file is damaged, or over the limit of 32 MiB.");
  }

  private FileFault damaged() {
    return fault("The Avro file is cut off or damaged here.");
  }

  private FileFault fault(String sentence) {
    return new FileFault("record " + (count + 1), sentence);
  }
}
