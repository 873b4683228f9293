package io.cobrastreams.testing;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HexFormat;
import java.util.Map;
import java.util.Properties;
import java.util.TreeMap;
import org.apache.commons.io.IOUtils;
import org.apache.kafka.common.utils.Bytes;

/** Records of stores and topics, byte for byte as releases wrote them. */
public final class Fixtures {
  private static final HexFormat HEX = HexFormat.of();

  private Fixtures() {}

  public static byte[] formatOne(String name) {
    return HEX.parseHex(records(1).getProperty(name));
  }

  /** Returns a record as the release of model format 2 wrote it, whatever its own number. */
  public static byte[] formatTwo(String name) {
    return HEX.parseHex(records(2).getProperty(name));
  }

  public static byte[] formatThree(String name) {
    return HEX.parseHex(records(3).getProperty(name));
  }

  /** Returns all entries of a store, as the release of a model format left them. */
  public static Map<Bytes, byte[]> store(int format, String store) {
    Properties records = records(format);
    Map<Bytes, byte[]> entries = new TreeMap<>();
    for (String name : records.stringPropertyNames()) {
      if (name.startsWith(store + "/")) {
        entries.put(
            Bytes.wrap(HEX.parseHex(name.substring(store.length() + 1))),
            HEX.parseHex(records.getProperty(name)));
      }
    }
    return entries;
  }

  private static Properties records(int format) {
    Properties records = new Properties();
    try {
      records.load(new ByteArrayInputStream(bytes("streams/format-" + format + ".properties")));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return records;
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
