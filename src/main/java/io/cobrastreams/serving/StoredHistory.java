package io.cobrastreams.serving;

import io.cobrastreams.history.History;
import io.cobrastreams.history.HistoryFeatures;
import io.cobrastreams.model.HistorySnapshot;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The labels that a model was stored with. They are unpacked only if a record reads them. */
final class StoredHistory implements Supplier<History> {
  private final HistoryFeatures features;
  private final HistorySnapshot labels;
  private volatile @Nullable History unpacked;

  StoredHistory(HistoryFeatures features, HistorySnapshot labels) {
    this.features = features;
    this.labels = labels;
  }

  @Override
  public History get() {
    History ready = unpacked;
    return ready == null ? unpack() : ready;
  }

  private synchronized History unpack() {
    History history = unpacked;
    if (history == null) {
      history = features.newHistory(0);
      labels.forEach(history::add);
      unpacked = history;
    }
    return history;
  }
}
