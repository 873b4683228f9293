package io.cobrastreams.cli;

import io.cobrastreams.activity.Sightings;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.time.TimeFormat;
import io.cobrastreams.format.file.FileRow;
import io.cobrastreams.format.file.RowReader;
import io.cobrastreams.history.History;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.Prediction;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Scores a file's rows in their order. Under a model with a time column, the rows that have labels
 * are history for the later ones.
 */
final class FileScorer {
  private final CobraModel model;
  private final int closest;
  private final boolean recalibrates;
  private final List<String> notes = new ArrayList<>();

  /** Takes a row's result, which throws {@link BadRecordException} if the row is bad. */
  interface Results {
    void accept(FileRow row, Supplier<Prediction> result) throws IOException;
  }

  FileScorer(CobraModel model, int closest, boolean recalibrates) {
    this.model = model;
    this.closest = closest;
    this.recalibrates = recalibrates;
  }

  /** Scores all rows. Those of a pipe are answered one by one, as whoever sends them may wait. */
  void score(RowReader reader, boolean pipe, Results results) throws IOException {
    reader.readAs(model::asFitted);
    Optional<TimeSpec> timeline = model.timeline();
    if (timeline.isEmpty()) {
      for (FileRow row = reader.next(); row != null; row = reader.next()) {
        results.accept(row, result(model, row));
      }
    } else if (pipe) {
      asTheyCome(reader, timeline.get(), results);
    } else {
      try {
        inOrderOfTime(reader, timeline.get(), results);
      } catch (OutOfMemoryError e) {
        throw new CobraException(
            ("%s does not fit the heap of %s MB, and a model with a time column reads a file whole. Sort the rows by time and"
                    + " send them through a pipe, with - for the file; or raise -Xmx in COBRA_JAVA_OPTS.")
                .formatted(reader.name(), Runtime.getRuntime().maxMemory() >> 20),
            e);
      }
    }
  }

  /** Returns what the user should know about the run. */
  List<String> notes() {
    return notes;
  }

  private void asTheyCome(RowReader reader, TimeSpec timeline, Results results) throws IOException {
    History history = model.newHistory(History.ROWS_KEPT);
    CobraModel live = calibrated(model.scoredBy(model.scorer().withLiveHistory(history, null)));
    long newestScored = Long.MIN_VALUE;
    boolean labelled = false;
    for (FileRow row = reader.next(); row != null; row = reader.next()) {
      results.accept(row, result(live, row));
      long time = timeOf(row, timeline);
      if (time != TimeFormat.NONE) {
        labelled |= showsLabels(row, timeline);
        learn(history, List.of(row.row()), labelled);
        history.trimBefore(row.row(), Sightings.KEPT);
        if (labelled
            && timeline.reading().isIn(row.row())
            && time + timeline.delayMillis() <= newestScored
            && notes.isEmpty()) {
          notes.add(
              "The label at %s came too late for newer rows before it. Sort the rows by time, or name a file in place of a pipe."
                  .formatted(row.place()));
        }
        newestScored = Math.max(newestScored, time);
      }
    }
  }

  /** In any other order the live matrix would give the same, but be worked out again and again. */
  private void inOrderOfTime(RowReader reader, TimeSpec timeline, Results results)
      throws IOException {
    List<FileRow> rows = Stream.generate(reader::next).takeWhile(Objects::nonNull).toList();
    long[] times = rows.stream().mapToLong(row -> timeOf(row, timeline)).toArray();
    List<Integer> timed =
        IntStream.range(0, rows.size())
            .filter(place -> times[place] != TimeFormat.NONE)
            .boxed()
            .sorted(Comparator.comparingLong(place -> times[place]))
            .toList();
    boolean labelled = timed.stream().anyMatch(place -> showsLabels(rows.get(place), timeline));
    List<Row> known = timed.stream().map(place -> rows.get(place).row()).toList();
    History history = model.newHistory(Integer.MAX_VALUE);
    learn(history, known, labelled);
    CobraModel live = calibrated(model.scoredBy(model.scorer().withLiveHistory(history, null)));
    Map<Integer, Supplier<Prediction>> scored = new HashMap<>();
    timed.forEach(place -> scored.put(place, result(live, rows.get(place))));
    for (int place = 0; place < rows.size(); place++) {
      FileRow row = rows.get(place);
      results.accept(
          row, Objects.requireNonNullElseGet(scored.get(place), () -> result(live, row)));
    }
  }

  /** A default fills the gaps among labels, and not a file that says nothing of them. */
  private static boolean showsLabels(FileRow row, TimeSpec timeline) {
    return !timeline.hasDefaultLabel() || row.row().indexOf(timeline.label()) >= 0;
  }

  /** Where a file has no labels at all, its rows get no default one either. */
  private static void learn(History history, List<Row> rows, boolean labelled) {
    if (labelled) {
      history.learn(rows);
    } else {
      rows.forEach(history::note);
    }
  }

  private CobraModel calibrated(CobraModel live) {
    return recalibrates ? live : live.frozen();
  }

  private Supplier<Prediction> result(CobraModel scorer, FileRow row) {
    try {
      Prediction prediction = scorer.explain(row.row(), closest);
      return () -> prediction;
    } catch (BadRecordException fault) {
      return () -> {
        throw fault;
      };
    }
  }

  private static long timeOf(FileRow row, TimeSpec timeline) {
    try {
      return timeline.timeOf(row.row());
    } catch (BadRecordException reportedWithItsResult) {
      return TimeFormat.NONE;
    }
  }
}
