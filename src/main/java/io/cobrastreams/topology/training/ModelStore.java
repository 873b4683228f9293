package io.cobrastreams.topology.training;

import io.cobrastreams.avro.FitRecord;
import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.catalog.Chunks;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.kafka.StoredFormat;
import io.cobrastreams.promotion.Verdict;
import java.util.Optional;
import org.apache.kafka.streams.state.KeyValueStore;
import org.apache.kafka.streams.state.ReadOnlyKeyValueStore;

/**
 * The latest fit in a state store: its matrix, calibrated parameters and machines. A trainer that
 * is killed before it has published finds the fit here, and need not make it again.
 */
public final class ModelStore {
  public static final String STORE = "model";

  private static final String HEAD = "fit";
  private static final StoredFormat<FitRecord> FORMAT = new StoredFormat<>(FitRecord::new);

  // Few enough that the stream thread is back in time to commit its transaction.
  private static final int CHUNKS_PER_STEP = 16;

  private final KeyValueStore<String, byte[]> store;
  private int written;

  ModelStore(KeyValueStore<String, byte[]> store) {
    this.store = store;
  }

  /** Describes the stored fit, if one is there in full. */
  Optional<FitRecord> head() {
    return head(store);
  }

  private static Optional<FitRecord> head(ReadOnlyKeyValueStore<String, byte[]> store) {
    return Optional.ofNullable(store.get(HEAD))
        .map(bytes -> FORMAT.read(bytes, "The trainer's model store"));
  }

  Candidate read() {
    return read(store).orElseThrow();
  }

  /** Returns the fit that a model store holds, if one is there in full. */
  public static Optional<Candidate> read(ReadOnlyKeyValueStore<String, byte[]> store) {
    return head(store).map(head -> assemble(head, store));
  }

  private static Candidate assemble(FitRecord head, ReadOnlyKeyValueStore<String, byte[]> store) {
    byte[] model = new byte[head.getSize()];
    for (int index = 0; index < Chunks.count(model.length); index++) {
      byte[] chunk = store.get(chunkKey(index));
      if (chunk == null || !Chunks.place(chunk, index, model)) {
        throw new CobraException("The trainer's model store lacks chunk " + index + ".");
      }
    }
    return new Candidate(head, model);
  }

  /** Writes some more of a fit, and tells whether all is written. The head goes last. */
  boolean writeSome(Candidate fit) {
    if (written == 0) {
      forget();
    }
    int count = Chunks.count(fit.model().length);
    for (int end = Math.min(count, written + CHUNKS_PER_STEP); written < end; written++) {
      store.put(chunkKey(written), Chunks.slice(fit.model(), written));
    }
    if (written < count) {
      return false;
    }
    for (int stale = count; store.get(chunkKey(stale)) != null; stale++) {
      store.delete(chunkKey(stale));
    }
    store.put(HEAD, FORMAT.write(fit.record()));
    written = 0;
    return true;
  }

  void markPublished() {
    FitRecord head = head().orElseThrow();
    head.put("published", true);
    store.put(HEAD, FORMAT.write(head));
  }

  void markJudged(Verdict verdict) {
    head()
        .ifPresent(
            head -> {
              head.put("promoted", verdict.promoted());
              head.put("verdict", verdict.reason());
              store.put(HEAD, FORMAT.write(head));
            });
  }

  void forget() {
    store.delete(HEAD);
    written = 0;
  }

  private static String chunkKey(int index) {
    return "chunk/" + index;
  }
}
