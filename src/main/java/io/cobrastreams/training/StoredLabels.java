package io.cobrastreams.training;

import io.cobrastreams.activity.Activity;
import io.cobrastreams.activity.Signal;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.history.History;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.RowNumbers;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.model.HistorySnapshot;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.training.rows.Draw;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Which labels a model with a time column is stored with. */
public enum StoredLabels {
  /** Every entity's, so that a file predicts by itself. Only the heap limits them. */
  OF_ALL_ENTITIES,

  /** Those of the sampled entities, which is all that a pipeline's instances share. */
  OF_SAMPLED_ENTITIES,

  /** None, for a model that is only tested, on a history that is at hand. */
  NONE;

  /**
   * A label is in the snapshot, the Avro record and the growing bytes at once, over 100 bytes in
   * all. Those are a few huge arrays, which G1 never moves, so they need room between them too.
   */
  private static final int HEAP_FOR_EACH_LABEL = 300;

  private static final int HEAP_FOR_EACH_WITH_NUMBERS = 600;

  HistorySnapshot of(Draw draw, long heapBytes) {
    if (this == NONE) {
      return HistorySnapshot.EMPTY;
    }
    HistorySpec spec = draw.spec();
    int ample =
        spec.extent().labels() <= draw.wanted() ? Integer.MAX_VALUE : LabelScan.AMPLE_LABELS;
    int others = this == OF_ALL_ENTITIES ? Math.min(ample, share(draw, heapBytes)) : -1;
    HistorySnapshot labels =
        HistorySnapshot.of(
            sink -> {
              Consumer<LabelledRow> keep =
                  row -> sink.accept(spec.timeline().kept(row.observation()));
              long known = spec.newest() - spec.timeline().delayMillis();
              draw.labels()
                  .forEachNewest(
                      known,
                      entity -> spec.features().sample().contains(entity) ? ample : others,
                      keep);
              if (this == OF_ALL_ENTITIES && spec.countsActivity()) {
                draw.labels()
                    .others()
                    .forEachNewest(
                        known,
                        name -> Math.min(others, 2 * Activity.LABELS_READ),
                        row -> {
                          if (isRead(row.observation(), spec)) {
                            keep.accept(row);
                          }
                        });
              }
            });
    return this == OF_ALL_ENTITIES ? labels.detached() : labels;
  }

  /** The fit may have dropped some of the keys. */
  private static boolean isRead(Observation other, HistorySpec spec) {
    return !SeriesNames.isEcho(other.entity())
        || spec.activity().signals().stream()
            .map(Signal::key)
            .distinct()
            .map(
                key -> SeriesNames.ofKey(other.spelling().numbers().key(RowNumbers.hashOfKey(key))))
            .anyMatch(SeriesNames.home(other.entity())::equals);
  }

  /** Says so if a model cannot hold all the labels that its next records would read. */
  Optional<String> warning(Draw draw, long heapBytes) {
    int share = this == OF_ALL_ENTITIES ? share(draw, heapBytes) : Integer.MAX_VALUE;
    return share < History.LABELS_READ
        ? Optional.of(
            ("The heap lets the model hold only about the newest %s of each entity, so by itself it predicts worse than its error says."
                    + " Put the earlier rows before those to predict, or raise -Xmx.")
                .formatted(Wording.count(share, "label")))
        : Optional.empty();
  }

  /** Returns how many rows of each series there is room for. */
  private static int share(Draw draw, long heapBytes) {
    HistorySpec spec = draw.spec();
    long rows = spec.extent().labels();
    long series = spec.extent().entities();
    String last = "";
    for (LabelledRow row :
        spec.countsActivity() ? draw.labels().beside() : List.<LabelledRow>of()) {
      if (isRead(row.observation(), spec)) {
        rows++;
        series += last.equals(row.observation().entity()) ? 0 : 1;
        last = row.observation().entity();
      }
    }
    long room =
        heapBytes / (spec.countsActivity() ? HEAP_FOR_EACH_WITH_NUMBERS : HEAP_FOR_EACH_LABEL);
    return rows <= room ? Integer.MAX_VALUE : (int) Math.min(Integer.MAX_VALUE, room / series);
  }
}
