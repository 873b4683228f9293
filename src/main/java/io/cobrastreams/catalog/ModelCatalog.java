package io.cobrastreams.catalog;

import io.cobrastreams.avro.ModelManifest;
import io.cobrastreams.feature.CobraException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The published models and the pin, at one moment. Immutable. */
public final class ModelCatalog {
  public static final ModelCatalog EMPTY =
      new ModelCatalog(new TreeMap<>(), new TreeMap<>(), OptionalLong.empty(), Map.of());

  /** Begins the keys under which trainers leave notes for each other. */
  public static final String NOTE_PREFIX = "trainer/";

  private static final Logger LOG = LoggerFactory.getLogger(ModelCatalog.class);

  // Each step divides the next, so the model that a coarse mark needs was spared for a fine one.
  private static final List<Duration> STEPS =
      List.of(Duration.ofMinutes(5), Duration.ofHours(1), Duration.ofDays(1));
  private static final int MOST_MARKS = 7;

  private final NavigableMap<Long, ModelManifest> manifests;
  private final NavigableMap<Long, String> unreadable;
  private final OptionalLong pinned;
  private final Map<String, byte[]> notes;

  private ModelCatalog(
      NavigableMap<Long, ModelManifest> manifests,
      NavigableMap<Long, String> unreadable,
      OptionalLong pinned,
      Map<String, byte[]> notes) {
    this.manifests = manifests;
    this.unreadable = unreadable;
    this.pinned = pinned;
    this.notes = notes;
  }

  /** Returns the models, oldest first. */
  public List<PublishedModel> models() {
    return manifests.entrySet().stream()
        .map(entry -> PublishedModel.of(entry.getKey(), entry.getValue()))
        .toList();
  }

  /** Looks a version up. */
  public Optional<PublishedModel> find(long version) {
    return Optional.ofNullable(manifests.get(version))
        .map(found -> PublishedModel.of(version, found));
  }

  /** Returns who published a version, or throws {@link CobraException} if there is none. */
  public PublishedModel.Origin origin(long version) {
    return PublishedModel.of(version, manifest(version)).origin();
  }

  /** Returns the version that is pinned. */
  public OptionalLong pinned() {
    return pinned;
  }

  /** Returns the version that instances should serve: the pinned, or else the newest promoted. */
  public OptionalLong current() {
    return preferred().stream().mapToLong(Long::longValue).findFirst();
  }

  /** Returns the versions whose entries this release cannot read, each with the reason. */
  public SortedMap<Long, String> unreadable() {
    return Collections.unmodifiableSortedMap(unreadable);
  }

  /** Returns a trainer's note, as it is stored. */
  public Optional<byte[]> note(String key) {
    return Optional.ofNullable(notes.get(key));
  }

  /** Returns the versions to serve, best first, in case some cannot be loaded. */
  List<Long> preferred() {
    List<Long> versions = new ArrayList<>();
    pinned.ifPresent(versions::add);
    manifests
        .descendingMap()
        .forEach(
            (version, manifest) -> {
              if (manifest.getPromoted()) {
                versions.add(version);
              }
            });
    return versions;
  }

  public ModelManifest manifest(long version) {
    ModelManifest manifest = manifests.get(version);
    if (manifest == null) {
      throw new CobraException(
          unreadable.getOrDefault(
              version,
              "There is no model " + version + ". `cobra models list` shows those there are."));
    }
    return manifest;
  }

  /** Retention never removes the newest version, so this is above every version there has been. */
  long nextVersion() {
    return 1
        + Stream.concat(manifests.keySet().stream(), unreadable.keySet().stream())
            .max(Long::compare)
            .orElse(0L);
  }

  /** Tells whether the trainer's latest model was fitted on this very sample. */
  public boolean endsWithFitOf(String sample) {
    return manifests.descendingMap().values().stream()
        .map(ModelManifest::getSample)
        .filter(fingerprint -> !fingerprint.isEmpty())
        .limit(1)
        .anyMatch(sample::equals);
  }

  /** Returns all but the newest {@code keep}, the pinned, and the one that an unpin would serve. */
  public List<Long> expired(int keep) {
    List<Long> needed = preferred().stream().limit(pinned.isPresent() ? 2 : 1).toList();
    return manifests.descendingKeySet().stream()
        .skip(keep)
        .filter(version -> !needed.contains(version))
        .toList();
  }

  /**
   * Returns the {@link #expired} versions less some to roll back to: the newest promoted one at
   * each of the latest five-minute marks, full hours and midnights. There are fewer marks of each
   * step than {@code keep}, so that a small number still means few models.
   */
  public List<Long> thinnedOut(int keep, Instant now) {
    Set<Long> spared = new HashSet<>();
    for (Duration step : STEPS) {
      long latest = now.toEpochMilli() / step.toMillis();
      for (int back = 0; back < Math.min(keep - 1, MOST_MARKS); back++) {
        newestPromotedBefore((latest - back) * step.toMillis()).ifPresent(spared::add);
      }
    }
    return expired(keep).stream().filter(version -> !spared.contains(version)).toList();
  }

  private Optional<Long> newestPromotedBefore(long time) {
    return manifests.descendingMap().entrySet().stream()
        .filter(entry -> entry.getValue().getPromoted() && entry.getValue().getPublishedAt() < time)
        .map(Map.Entry::getKey)
        .findFirst();
  }

  /** Returns the catalog after one more record of the topic. No record makes it throw. */
  public ModelCatalog after(String key, byte @Nullable [] value) {
    if (key.equals(ModelRecords.PIN_KEY)) {
      return withPin(value);
    }
    if (key.startsWith(NOTE_PREFIX)) {
      Map<String, byte[]> changed = new HashMap<>(notes);
      changed.compute(key, (unused, old) -> value);
      return new ModelCatalog(manifests, unreadable, pinned, changed);
    }
    OptionalLong named = ModelRecords.manifestVersion(key);
    if (named.isEmpty()) {
      return this;
    }
    long version = named.getAsLong();
    ModelCatalog next =
        new ModelCatalog(new TreeMap<>(manifests), new TreeMap<>(unreadable), pinned, notes);
    next.manifests.remove(version);
    next.unreadable.remove(version);
    if (value != null) {
      try {
        next.manifests.put(
            version, ModelRecords.MANIFEST.read(value, "The entry of model " + version));
      } catch (CobraException e) {
        next.unreadable.put(version, String.valueOf(e.getMessage()));
      }
    }
    return next;
  }

  private ModelCatalog withPin(byte @Nullable [] value) {
    try {
      return new ModelCatalog(
          manifests,
          unreadable,
          value == null
              ? OptionalLong.empty()
              : OptionalLong.of(ModelRecords.PIN.read(value, "The pin").getVersion()),
          notes);
    } catch (CobraException e) {
      LOG.warn("A record of the models topic is ignored. {}", e.getMessage());
      return this;
    }
  }
}
