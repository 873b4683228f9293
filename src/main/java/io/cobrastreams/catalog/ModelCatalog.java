package io.cobrastreams.catalog;

import io.cobrastreams.avro.ModelManifest;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Comparison;
import io.cobrastreams.promotion.Served;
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

/** The published models and their parts, at one moment. Immutable. */
public final class ModelCatalog {
  public static final ModelCatalog EMPTY =
      new ModelCatalog(
          new TreeMap<>(),
          new TreeMap<>(),
          new Parts(OptionalLong.empty(), Lineup.NONE, null),
          Map.of());

  /** Begins the keys under which trainers leave notes for each other. */
  public static final String NOTE_PREFIX = "trainer/";

  private static final Logger LOG = LoggerFactory.getLogger(ModelCatalog.class);

  // Each step divides the next, so the model that a coarse mark needs was spared for a fine one.
  private static final List<Duration> STEPS =
      List.of(Duration.ofMinutes(5), Duration.ofHours(1), Duration.ofDays(1));
  private static final int MOST_MARKS = 7;

  private final NavigableMap<Long, ModelManifest> manifests;
  private final NavigableMap<Long, String> unreadable;
  private final Parts parts;
  private final Map<String, byte[]> notes;

  private record Parts(OptionalLong pinned, Lineup lineup, @Nullable Comparison comparison) {}

  private ModelCatalog(
      NavigableMap<Long, ModelManifest> manifests,
      NavigableMap<Long, String> unreadable,
      Parts parts,
      Map<String, byte[]> notes) {
    this.manifests = manifests;
    this.unreadable = unreadable;
    this.parts = parts;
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
    return parts.pinned;
  }

  public Lineup lineup() {
    return parts.lineup;
  }

  /** Returns the version in the shadow or the canary, unless it is the one that serves. */
  public OptionalLong challenger() {
    return beside(lineup().challenger());
  }

  /** Returns how the challenger does against the champion, once they have met labels. */
  public Optional<Comparison> comparison() {
    return Optional.ofNullable(parts.comparison)
        .filter(latest -> latest.version() == challenger().orElse(0));
  }

  /** Returns the version that a rollback would serve. A pin and a published file have none. */
  public OptionalLong former() {
    return pinned().isEmpty() && current().orElse(0) == lineup().champion()
        ? beside(lineup().former())
        : OptionalLong.empty();
  }

  private OptionalLong beside(long version) {
    return manifests.containsKey(version) && version != current().orElse(0)
        ? OptionalLong.of(version)
        : OptionalLong.empty();
  }

  /** Returns the version that instances should serve: the pinned, or else the last promoted. */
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
    pinned().ifPresent(versions::add);
    versions.addAll(promoted(manifests.tailMap(lineup().newest(), false)));
    if (manifests.containsKey(lineup().champion())) {
      versions.add(lineup().champion());
    }
    promoted(manifests.headMap(lineup().newest(), true)).stream()
        .filter(version -> version != lineup().champion())
        .forEach(versions::add);
    return versions;
  }

  private static List<Long> promoted(NavigableMap<Long, ModelManifest> some) {
    return some.descendingMap().entrySet().stream()
        .filter(entry -> entry.getValue().getPromoted())
        .map(Map.Entry::getKey)
        .toList();
  }

  /** Returns a version's model, with what the gate must know of it. */
  public Served served(long version, CobraModel model) {
    return new Served(version, model, manifest(version).getNewestRow());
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
    return newest() + 1;
  }

  /** Returns the highest version, or 0. */
  public long newest() {
    return Stream.concat(manifests.keySet().stream(), unreadable.keySet().stream())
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

  /**
   * Returns all but the newest {@code keep}, and those that serve, would serve after an unpin, or
   * are being tried.
   */
  public List<Long> expired(int keep) {
    List<Long> needed =
        Stream.concat(
                preferred().stream().limit(pinned().isPresent() ? 2 : 1),
                Stream.of(lineup().candidate(), lineup().challenger()))
            .toList();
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

  /** Returns the catalog after some more records. */
  public ModelCatalog after(List<CatalogRecord> records) {
    ModelCatalog next = this;
    for (CatalogRecord record : records) {
      next = next.after(record.key(), record.value());
    }
    return next;
  }

  /** Returns the catalog with a fit as its next version, whose bytes are in no topic. */
  public ModelCatalog with(Candidate fit) {
    return after(List.of(fit.entry(nextVersion(), -1, -1, -1)));
  }

  /** Returns the catalog after one more record of the topic. No record makes it throw. */
  public ModelCatalog after(String key, byte @Nullable [] value) {
    if (key.startsWith(NOTE_PREFIX)) {
      Map<String, byte[]> changed = new HashMap<>(notes);
      changed.compute(key, (unused, old) -> value);
      return new ModelCatalog(manifests, unreadable, parts, changed);
    }
    OptionalLong named = ModelRecords.manifestVersion(key);
    if (named.isEmpty()) {
      return withPart(key, value);
    }
    long version = named.getAsLong();
    ModelCatalog next =
        new ModelCatalog(new TreeMap<>(manifests), new TreeMap<>(unreadable), parts, notes);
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

  private ModelCatalog withPart(String key, byte @Nullable [] value) {
    try {
      Parts changed =
          switch (key) {
            case ModelRecords.PIN_KEY ->
                new Parts(
                    value == null
                        ? OptionalLong.empty()
                        : OptionalLong.of(ModelRecords.PIN.read(value, "The pin").getVersion()),
                    parts.lineup,
                    parts.comparison);
            case ModelRecords.LINEUP_KEY ->
                new Parts(
                    parts.pinned,
                    value == null ? Lineup.NONE : Lineup.read(value),
                    parts.comparison);
            case ModelRecords.COMPARISON_KEY ->
                new Parts(
                    parts.pinned,
                    parts.lineup,
                    value == null ? null : ModelRecords.readComparison(value));
            default -> parts;
          };
      return changed.equals(parts) ? this : new ModelCatalog(manifests, unreadable, changed, notes);
    } catch (CobraException e) {
      LOG.warn("A record of the models topic is ignored. {}", e.getMessage());
      return this;
    }
  }
}
