package io.cobrastreams.format.file;

import io.airlift.compress.Decompressor;
import io.airlift.compress.lz4.Lz4Decompressor;
import io.airlift.compress.snappy.SnappyDecompressor;
import io.cobrastreams.format.text.FileFault;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.zip.GZIPInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;
import org.apache.commons.io.IOUtils;
import org.apache.parquet.bytes.BytesInput;
import org.apache.parquet.compression.CompressionCodecFactory;
import org.apache.parquet.hadoop.metadata.CompressionCodecName;

/** Inflates a Parquet file's pages within the limits. The library's own codecs need Hadoop. */
final class ParquetPages implements CompressionCodecFactory {
  private static final int MAX_PAGE_BYTES = 64 << 20;

  private final long fileSize;
  private long inflated;

  ParquetPages(long fileSize) {
    this.fileSize = fileSize;
  }

  @Override
  public BytesInputDecompressor getDecompressor(CompressionCodecName codec) {
    return new BytesInputDecompressor() {
      @Override
      public BytesInput decompress(BytesInput page, int size) throws IOException {
        return BytesInput.from(inflate(codec, page.toInputStream().readAllBytes(), size));
      }

      @Override
      public void decompress(ByteBuffer page, int packedSize, ByteBuffer out, int size)
          throws IOException {
        byte[] packed = new byte[packedSize];
        page.get(packed);
        out.put(inflate(codec, packed, size));
      }

      @Override
      public void release() {}
    };
  }

  private byte[] inflate(CompressionCodecName codec, byte[] packed, int size) throws IOException {
    if (size > MAX_PAGE_BYTES) {
      throw new FileFault("A page of the Parquet file is damaged, or over the limit of 64 MiB.");
    }
    inflated += size;
    Inflation.check(inflated, fileSize);
    return switch (codec) {
      case UNCOMPRESSED -> packed;
      case SNAPPY -> inflate(new SnappyDecompressor(), packed, size);
      case ZSTD -> read(new ZstdCompressorInputStream(new ByteArrayInputStream(packed)), size);
      case LZ4_RAW -> inflate(new Lz4Decompressor(), packed, size);
      case GZIP -> read(new GZIPInputStream(new ByteArrayInputStream(packed)), size);
      default ->
          throw new FileFault(
              "The Parquet file is compressed with "
                  + codec
                  + ". Write it with snappy, gzip, zstd or lz4_raw.");
    };
  }

  private static byte[] read(InputStream inflating, int size) throws IOException {
    try (inflating) {
      return IOUtils.toByteArray(inflating, size);
    }
  }

  private static byte[] inflate(Decompressor codec, byte[] packed, int size) throws IOException {
    byte[] page = new byte[size];
    if (size > 0 && codec.decompress(packed, 0, packed.length, page, 0, size) != size) {
      throw new IOException("The page is shorter than its header says.");
    }
    return page;
  }

  @Override
  public BytesInputCompressor getCompressor(CompressionCodecName codec) {
    throw new UnsupportedOperationException("Parquet is only read.");
  }

  @Override
  public void release() {}
}
