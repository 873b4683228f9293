package io.cobrastreams.cli.console;

import io.cobrastreams.feature.Wording;
import io.cobrastreams.topology.rows.TrainingRow;
import java.time.Instant;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Sums up the trainer's rows as they pass, since a history need not fit the heap. */
public final class SampleSummary implements Consumer<TrainingRow> {
  private static final int NEWEST_SHOWN = 10;
  private static final int MOST_KEYS_COUNTED = 1_000_000;
  private static final Comparator<TrainingRow> OLDEST_FIRST =
      Comparator.comparing(row -> row.position().toKey(), Arrays::compareUnsigned);

  private final Set<String> asked;
  private final Predicate<TrainingRow> counted;
  private final Set<String> absent;
  private final Set<String> keys = new HashSet<>();
  private final Queue<TrainingRow> shown = new PriorityQueue<>(OLDEST_FIRST);
  private final LongSummaryStatistics timestamps = new LongSummaryStatistics();
  private long matching;

  /** Takes the keys whose rows are to be shown, or none for the newest, and rows to count. */
  public SampleSummary(Set<String> asked, Predicate<TrainingRow> counted) {
    this.asked = asked;
    this.counted = counted;
    absent = new LinkedHashSet<>(asked);
  }

  @Override
  public void accept(TrainingRow row) {
    timestamps.accept(row.timestamp());
    matching += counted.test(row) ? 1 : 0;
    absent.remove(row.key());
    if (row.key() != null && keys.size() <= MOST_KEYS_COUNTED) {
      keys.add(row.key());
    }
    if (asked.isEmpty() || asked.contains(row.key())) {
      shown.add(row);
    }
    if (asked.isEmpty() && shown.size() > NEWEST_SHOWN) {
      shown.remove();
    }
  }

  public long size() {
    return timestamps.getCount();
  }

  public long matching() {
    return matching;
  }

  public Set<String> absentKeys() {
    return absent;
  }

  /** Returns the rows to show, oldest first. */
  public List<TrainingRow> shown() {
    return shown.stream().sorted(OLDEST_FIRST).toList();
  }

  public String sentence() {
    String size = "The sample has " + Wording.count(size(), "row");
    if (size() == 0) {
      return size + ".";
    }
    return "%s, with %s%s, from %s to %s."
        .formatted(
            size,
            keys.size() > MOST_KEYS_COUNTED ? "over " : "",
            Wording.count(Math.min(keys.size(), MOST_KEYS_COUNTED), "key"),
            Instant.ofEpochMilli(timestamps.getMin()),
            Instant.ofEpochMilli(timestamps.getMax()));
  }
}
