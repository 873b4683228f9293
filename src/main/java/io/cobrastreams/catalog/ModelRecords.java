package io.cobrastreams.catalog;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.avro.ModelComparison;
import io.cobrastreams.avro.ModelManifest;
import io.cobrastreams.avro.ModelPin;
import io.cobrastreams.consensus.LossRatio;
import io.cobrastreams.kafka.StoredFormat;
import io.cobrastreams.promotion.Comparison;
import java.util.OptionalLong;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The keys and values of the models topic. */
public final class ModelRecords {
  static final int CATALOG_PARTITION = 0;
  static final String PIN_KEY = "pin";
  static final String LINEUP_KEY = "lineup";
  static final String COMPARISON_KEY = "comparison";
  public static final StoredFormat<ModelManifest> MANIFEST = new StoredFormat<>(ModelManifest::new);
  static final StoredFormat<ModelPin> PIN = new StoredFormat<>(ModelPin::new);
  private static final StoredFormat<ModelComparison> COMPARISON =
      new StoredFormat<>(ModelComparison::new);

  private static final Pattern MANIFEST_KEY = Pattern.compile("model/([1-9]\\d{0,17})");
  private static final Pattern CHUNK_KEY = Pattern.compile("chunk/(\\d{1,18})/(\\d{1,9})");

  private ModelRecords() {}

  static byte[] write(Comparison comparison) {
    return COMPARISON.write(
        new ModelComparison(
            comparison.version(),
            comparison.labels(),
            comparison.loss().ratio(),
            comparison.loss().standardError()));
  }

  static Comparison readComparison(byte[] bytes) {
    ModelComparison stored = COMPARISON.read(bytes, "The challenger's comparison");
    return new Comparison(
        stored.getChallenger(),
        stored.getLabels(),
        new LossRatio(stored.getLossRatio(), stored.getStandardError()));
  }

  static String manifestKey(long version) {
    return "model/" + version;
  }

  static String chunkKey(long version, int index) {
    return "chunk/" + version + "/" + index;
  }

  public static String key(byte @Nullable [] bytes) {
    return bytes == null ? "" : new String(bytes, UTF_8);
  }

  static OptionalLong manifestVersion(String key) {
    Matcher match = MANIFEST_KEY.matcher(key);
    return match.matches() ? OptionalLong.of(Long.parseLong(match.group(1))) : OptionalLong.empty();
  }

  /** Returns which of a version's chunks a key names, or -1 for any other key. */
  public static int chunkIndex(String key, long version) {
    Matcher match = CHUNK_KEY.matcher(key);
    return match.matches() && Long.parseLong(match.group(1)) == version
        ? Integer.parseInt(match.group(2))
        : -1;
  }
}
