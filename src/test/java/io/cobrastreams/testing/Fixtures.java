package io.cobrastreams.testing;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.Properties;
import org.apache.commons.io.IOUtils;

/** Records of stores and topics, byte for byte as releases wrote them. */
public final class Fixtures {
  private Fixtures() {}

  public static byte[] formatOne(String name) {
    Properties records = new Properties();
    try (InputStream in =
        Fixtures.class.getResourceAsStream("/io/cobrastreams/streams/format-1.properties")) {
      records.load(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return HexFormat.of().parseHex(records.getProperty(name));
  }

  /** Returns a file under src/test/resources/io/cobrastreams. */
  public static byte[] bytes(String name) {
    try {
      return IOUtils.resourceToByteArray("/io/cobrastreams/" + name);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
