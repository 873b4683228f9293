package io.cobrastreams.topology.labels;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.apache.kafka.common.utils.Bytes;
import org.apache.kafka.streams.state.KeyValueIterator;
import org.apache.kafka.streams.state.KeyValueStore;
import org.jspecify.annotations.Nullable;

/** All partitions of the labels store, as a fit reads them. */
public interface LabelLog {
  int partitions();

  /** Returns where a fit may sort the labels. */
  default Path scratch() {
    return Path.of(System.getProperty("java.io.tmpdir"));
  }

  /**
   * Hands over every put, and every removal as null, each partition's in order.
   *
   * @return the offset at which each partition ended, if there are such
   */
  List<Long> read(Changes changes);

  /** Hears of a partition's store in this process. */
  default void attach(KeyValueStore<Bytes, byte[]> store) {}

  /** Takes the changes of a store. */
  interface Changes {
    void accept(int partition, Bytes key, byte @Nullable [] value);
  }

  /** Returns the log of a test driver, which has one partition and no changelog. */
  static LabelLog ofTestDriver() {
    return new LabelLog() {
      private @Nullable KeyValueStore<Bytes, byte[]> only;

      @Override
      public int partitions() {
        return 1;
      }

      @Override
      public List<Long> read(Changes changes) {
        try (KeyValueIterator<Bytes, byte[]> all = Objects.requireNonNull(only).all()) {
          all.forEachRemaining(entry -> changes.accept(0, entry.key, entry.value));
        }
        return List.of();
      }

      @Override
      public void attach(KeyValueStore<Bytes, byte[]> store) {
        only = store;
      }
    };
  }
}
