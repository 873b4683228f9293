package io.cobrastreams.catalog;

import static io.cobrastreams.catalog.ModelRecords.CATALOG_PARTITION;
import static io.cobrastreams.kafka.Futures.await;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.avro.FitRecord;
import io.cobrastreams.avro.ModelManifest;
import io.cobrastreams.avro.ModelPin;
import io.cobrastreams.kafka.Futures;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** One writer's turn at the models topic. Its catalog is up to date, its own changes included. */
public final class ModelEdit {
  private final Producer<byte[], byte[]> producer;
  private final String topic;
  private final int chunkPartition;
  private final List<Future<RecordMetadata>> sent = new ArrayList<>();
  private ModelCatalog catalog;

  ModelEdit(Producer<byte[], byte[]> producer, String topic, int partitions, ModelCatalog catalog) {
    this.producer = producer;
    this.topic = topic;
    this.catalog = catalog;
    // Apart from the chunks where it can be, the catalog is a few kilobytes to read.
    chunkPartition = Math.min(partitions - 1, CATALOG_PARTITION + 1);
  }

  public ModelCatalog catalog() {
    return catalog;
  }

  /** Writes a model under the next version: its chunks, and once they are safe its manifest. */
  public PublishedModel add(FitRecord fit, byte[] model) {
    long version = catalog.nextVersion();
    int first = sent.size();
    for (int index = 0; index < Chunks.count(model.length); index++) {
      send(chunkPartition, ModelRecords.chunkKey(version, index), Chunks.slice(model, index));
    }
    flush();
    ModelManifest manifest =
        new ModelManifest(
            System.currentTimeMillis(),
            fit.getSample(),
            fit.getNewestRow(),
            fit.getLabel(),
            fit.getRows(),
            fit.getError(),
            fit.getFitMillis(),
            fit.getPromoted(),
            fit.getVerdict(),
            model.length,
            Chunks.checksum(model),
            chunkPartition,
            await(sent.get(first)).offset(),
            await(sent.get(sent.size() - 1)).offset());
    record(ModelRecords.manifestKey(version), ModelRecords.MANIFEST.write(manifest));
    return PublishedModel.of(version, manifest);
  }

  public void remove(long version) {
    ModelManifest manifest = catalog.manifest(version);
    record(ModelRecords.manifestKey(version), null);
    int partition = Math.max(0, Math.min(manifest.getPartition(), chunkPartition));
    for (int index = 0; index < Chunks.count(manifest.getSize()); index++) {
      send(partition, ModelRecords.chunkKey(version, index), null);
    }
  }

  /** Writes or deletes a trainer's note, and returns the catalog with it. */
  public ModelCatalog note(String key, byte @Nullable [] value) {
    record(key, value);
    return catalog;
  }

  void pin(long version) {
    record(ModelRecords.PIN_KEY, ModelRecords.PIN.write(new ModelPin(version)));
  }

  void unpin() {
    record(ModelRecords.PIN_KEY, null);
  }

  /** Waits until the brokers have all that was sent, and throws if they refused any of it. */
  void flush() {
    producer.flush();
    sent.forEach(Futures::await);
  }

  /** Returns the offset that follows this turn's changes to the catalog. */
  long end() {
    return sent.stream()
        .map(Futures::await)
        .filter(record -> record.partition() == CATALOG_PARTITION)
        .mapToLong(record -> record.offset() + 1)
        .max()
        .orElse(0);
  }

  private void record(String key, byte @Nullable [] value) {
    send(CATALOG_PARTITION, key, value);
    catalog = catalog.after(key, value);
  }

  private void send(int partition, String key, byte @Nullable [] value) {
    sent.add(producer.send(new ProducerRecord<>(topic, partition, key.getBytes(UTF_8), value)));
  }
}
