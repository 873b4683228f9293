package io.cobrastreams.topology.history;

import io.cobrastreams.catalog.PublishedModel;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.history.WrittenLabel;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.topology.labels.LabelHeaders;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** How one model reads the stored labels, and which of its own it adds to them. */
final class LabelReading {
  private final TimeSpec timeline;
  private final Function<WrittenLabel, Observation> reader;
  private final @Nullable CobraModel file;

  /**
   * A trainer's model adds none: the store has all that it holds, less what was forgotten since.
   */
  LabelReading(CobraModel model, PublishedModel.Origin origin) {
    timeline = model.timeline().orElseThrow();
    reader = WrittenLabel.reader(timeline.classes());
    file = origin == PublishedModel.Origin.FILE ? model : null;
  }

  TimeSpec timeline() {
    return timeline;
  }

  /** Returns a label, or null if the model cannot use it. */
  @Nullable Observation of(WrittenLabel label) {
    Observation read = reader.apply(label);
    return read.isUsable() ? timeline.kept(read) : null;
  }

  List<Observation> held(String entity) {
    return file == null ? List.of() : file.scorer().history().orElseThrow().labelsOf(entity);
  }

  List<String> heldEntities() {
    return file == null ? List.of() : file.scorer().history().orElseThrow().entityNames();
  }

  void forEachHeld(Consumer<Observation> action) {
    if (file != null) {
      file.storedHistory().detached().forEach(action);
    }
  }

  @SuppressWarnings("ReferenceEquality") // The follower hands over the same instance again.
  boolean isSameAs(LabelReading other) {
    return this == other || (file == other.file && timeline.equals(other.timeline));
  }

  /** Tells whether labels as this reads them will do for another, which may read less of them. */
  @SuppressWarnings("ReferenceEquality") // As above.
  boolean willDoFor(LabelReading other) {
    return this == other
        || (file == other.file
            && (timeline.keeping().numbers() || !other.timeline.keeping().numbers())
            && timeline.keeping(other.timeline.keeping()).equals(other.timeline));
  }

  /** Returns a hash by which two instances can tell that they read labels alike. */
  int fingerprint() {
    return 31 * LabelHeaders.hash(timeline) + String.valueOf(timeline.classes()).hashCode();
  }
}
