package io.cobrastreams.topology.entity;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.history.Observation;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.topology.labels.LabelEntry;
import io.cobrastreams.topology.labels.LabelKeys;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BiPredicate;
import java.util.stream.Stream;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.KeyValue;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;

/** Reads one partition of the trainers' labels by entity, while its task goes on writing. */
final class StoredEntities {
  /** A search looks for its text inside so many names, and at the start of all. */
  private static final int NAMES_READ = 1000;

  private static final byte LAST_BYTE = (byte) 0xff;
  private static final int AFTER_THE_NAME = Long.BYTES + 2 * Integer.BYTES;
  private static final Bytes END = Bytes.wrap(new byte[] {'m'});

  private final ReadOnlyKeyValueStore<Bytes, byte[]> store;

  StoredEntities(ReadOnlyKeyValueStore<Bytes, byte[]> store) {
    this.store = store;
  }

  /** Returns a label of the first entity. Short names come first. */
  Optional<Observation> first() {
    return firstFrom(start(""));
  }

  /** Returns a label of the next entity. */
  Optional<Observation> after(Observation label) {
    return firstFrom(end(label.entity()));
  }

  /** Returns a label of each of the first entities that have a text in their folded names. */
  List<Observation> matching(String text, int most) {
    Map<String, Observation> found = new LinkedHashMap<>();
    startingWith(text, most).forEach(label -> found.put(label.entity(), label));
    Stream.iterate(first(), Optional::isPresent, label -> label.flatMap(this::after))
        .flatMap(Optional::stream)
        .limit(NAMES_READ)
        .takeWhile(label -> found.size() < most)
        .filter(label -> label.entity().contains(text))
        .forEach(label -> found.putIfAbsent(label.entity(), label));
    return found.values().stream().filter(EntityName::isListed).toList();
  }

  /** Shows an entity's rows to a reader, the newest first, for as long as it returns true. */
  void readBack(String entity, BiPredicate<Bytes, byte[]> reader) {
    try (KeyValueIterator<Bytes, byte[]> rows = store.reverseRange(start(entity), end(entity))) {
      boolean wanted = true;
      while (wanted && rows.hasNext()) {
        KeyValue<Bytes, byte[]> row = rows.next();
        wanted = reader.test(row.key, row.value);
      }
    }
  }

  /** Keys are sorted by the name's length first, so this seeks once or twice for each length. */
  private List<Observation> startingWith(String text, int most) {
    byte[] prefix = text.getBytes(UTF_8);
    List<Observation> found = new ArrayList<>();
    int length = Math.max(1, prefix.length);
    Optional<Observation> next = firstFrom(start(prefix, length));
    while (next.isPresent() && found.size() < most) {
      Observation label = next.get();
      if (label.entity().startsWith(text)) {
        found.add(label);
        length = lengthOf(label);
        next = after(label);
      } else {
        length = Math.max(length + 1, lengthOf(label));
        next = firstFrom(start(prefix, length));
      }
    }
    return found;
  }

  /** Seeks past the series that are no entity's, which lie together among names of one length. */
  private Optional<Observation> firstFrom(Bytes key) {
    Optional<Observation> found = anyFrom(key);
    while (found.isPresent() && !SeriesNames.isEntity(found.get().entity())) {
      byte[] nextInitial = {(byte) (found.get().entity().charAt(0) + 1)};
      found = anyFrom(start(nextInitial, lengthOf(found.get())));
    }
    return found;
  }

  private Optional<Observation> anyFrom(Bytes key) {
    try (KeyValueIterator<Bytes, byte[]> rows = store.range(key, END)) {
      return Optional.ofNullable(rows.hasNext() ? rows.next() : null)
          .map(row -> LabelEntry.label(row.key, row.value).asNumber());
    }
  }

  private static int lengthOf(Observation label) {
    return label.entity().getBytes(UTF_8).length;
  }

  private static Bytes start(byte[] prefix, int length) {
    return Bytes.wrap(
        ByteBuffer.allocate(1 + Integer.BYTES + prefix.length)
            .put((byte) 'l')
            .putInt(length)
            .put(prefix)
            .array());
  }

  private static Bytes start(String entity) {
    return Bytes.wrap(LabelKeys.named('l', entity, 0).array());
  }

  private static Bytes end(String entity) {
    byte[] afterAnyTime = new byte[AFTER_THE_NAME + 1];
    Arrays.fill(afterAnyTime, LAST_BYTE);
    return Bytes.wrap(LabelKeys.named('l', entity, afterAnyTime.length).put(afterAnyTime).array());
  }
}
