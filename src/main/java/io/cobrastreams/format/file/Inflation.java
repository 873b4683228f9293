package io.cobrastreams.format.file;

import io.cobrastreams.format.text.FileFault;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.LongSupplier;
import java.util.zip.GZIPInputStream;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.ProxyInputStream;

/**
 * Inflated bytes, counted. Tables shrink some tenfold; a file made to exhaust its reader, 1,000.
 */
final class Inflation extends ProxyInputStream {
  private static final long ALWAYS_ALLOWED = 32 << 20;
  private static final int MAX_RATIO = 200;

  private final LongSupplier packed;
  private long inflated;

  private Inflation(InputStream in, LongSupplier packed) {
    super(in);
    this.packed = packed;
  }

  static InputStream gunzip(InputStream in) throws IOException {
    BoundedInputStream counted =
        new BoundedInputStream.Builder().setInputStream(new MoreMayFollow(in)).get();
    return new Inflation(new GZIPInputStream(counted), counted::getCount);
  }

  /** Refuses {@code inflated} bytes if they are too many to have come from {@code packed}. */
  static void check(long inflated, long packed) throws FileFault {
    if (inflated > ALWAYS_ALLOWED && inflated / MAX_RATIO > packed) {
      throw new FileFault(
          "The file inflates past the limit of 200 times its size. If that is right, unpack it or"
              + " save it as CSV first.");
    }
  }

  @Override
  protected void afterRead(int count) throws IOException {
    inflated += Math.max(0, count);
    check(inflated, packed.getAsLong());
  }

  /**
   * Java looks for a further member of a gzip file only if bytes are available at that moment, and
   * so drops the rest of a pipe, or of a sequence of streams, in silence.
   */
  private static final class MoreMayFollow extends ProxyInputStream {
    MoreMayFollow(InputStream in) {
      super(in);
    }

    @Override
    public int available() {
      return 1;
    }
  }
}
