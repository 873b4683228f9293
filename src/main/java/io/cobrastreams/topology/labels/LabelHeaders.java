package io.cobrastreams.topology.labels;

import io.cobrastreams.avro.HistoryHeader;
import io.cobrastreams.feature.Names;
import io.cobrastreams.history.Keeping;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.kafka.StoredFormat;
import java.util.List;
import org.apache.kafka.common.utils.Utils;

/** Says by which settings the rows of a partition were read. */
public final class LabelHeaders {
  private static final StoredFormat<HistoryHeader> FORMAT = new StoredFormat<>(HistoryHeader::new);

  private static final String LESS = " less ";
  private static final String WITH_NUMBERS = " with numbers";

  private LabelHeaders() {}

  /** Leaves out the delay and the classes, which decide how a label is used but not stored. */
  public static HistoryHeader of(TimeSpec timeline) {
    String entity = timeline.entity();
    // The header is a released record, so newer settings have no fields of their own.
    List<String> missing = timeline.conventions().missing().stored();
    return new HistoryHeader(
        Names.key(timeline.label())
            + (missing == null ? "" : LESS + missing)
            + (timeline.keeping().numbers() ? WITH_NUMBERS : "")
            + String.join("", keysOf(timeline)),
        Names.key(timeline.time()),
        entity == null ? null : Names.key(entity),
        timeline.zone().normalized().getId(),
        timeline.format().name());
  }

  /**
   * Tells whether labels that were read by a header serve a model. It may pass over their numbers,
   * and some of their keys.
   */
  public static boolean serve(HistoryHeader stored, TimeSpec model) {
    HistoryHeader wanted = of(model);
    String label = of(model.keeping(Keeping.NOTHING)).getLabel();
    // Format 2 knows no missing values, and is better off with new labels than with none.
    boolean sameLabels =
        (stored.getLabel().equals(label) && !model.keeping().numbers())
            || (stored.getLabel().startsWith(label + WITH_NUMBERS)
                && keysOf(model).stream().allMatch(stored.getLabel()::contains))
            || (model.conventions().released() && stored.getLabel().startsWith(label + LESS + "["));
    return sameLabels
        && stored.equals(
            new HistoryHeader(
                stored.getLabel(),
                wanted.getTime(),
                wanted.getEntity(),
                wanted.getZone(),
                wanted.getTimeFormat()));
  }

  private static List<String> keysOf(TimeSpec timeline) {
    return timeline.keeping().by().stream().map(key -> " by [" + Names.key(key) + "]").toList();
  }

  /** Returns a hash of a timeline's header, which is never 0. */
  public static int hash(TimeSpec timeline) {
    return Utils.murmur2(write(of(timeline))) | 1;
  }

  public static HistoryHeader read(byte[] value) {
    return FORMAT.read(value, "The header of the history");
  }

  static byte[] write(HistoryHeader header) {
    return FORMAT.write(header);
  }
}
