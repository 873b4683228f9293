package io.cobrastreams.catalog;

import static io.cobrastreams.catalog.ModelRecords.CATALOG_PARTITION;
import static io.cobrastreams.kafka.Futures.await;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.avro.ModelManifest;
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
  public PublishedModel add(Candidate fit) {
    byte[] model = fit.model();
    long version = catalog.nextVersion();
    int first = sent.size();
    for (int index = 0; index < Chunks.count(model.length); index++) {
      send(chunkPartition, ModelRecords.chunkKey(version, index), Chunks.slice(model, index));
    }
    flush();
    record(
        fit.entry(
            version,
            chunkPartition,
            await(sent.get(first)).offset(),
            await(sent.get(sent.size() - 1)).offset()));
    return catalog.find(version).orElseThrow();
  }

  public void remove(long version) {
    ModelManifest manifest = catalog.manifest(version);
    record(new CatalogRecord(ModelRecords.manifestKey(version), null));
    int partition = Math.max(0, Math.min(manifest.getPartition(), chunkPartition));
    for (int index = 0; index < Chunks.count(manifest.getSize()); index++) {
      send(partition, ModelRecords.chunkKey(version, index), null);
    }
  }

  /** Writes or deletes a trainer's note, and returns the catalog with it. */
  public ModelCatalog note(String key, byte @Nullable [] value) {
    record(new CatalogRecord(key, value));
    return catalog;
  }

  /** Carries a decision out, and returns the catalog after it. */
  public ModelCatalog decide(Decision decision) {
    decision.records(catalog).forEach(this::record);
    return catalog;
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

  private void record(CatalogRecord record) {
    send(CATALOG_PARTITION, record.key(), record.value());
    catalog = catalog.after(record.key(), record.value());
  }

  private void send(int partition, String key, byte @Nullable [] value) {
    sent.add(producer.send(new ProducerRecord<>(topic, partition, key.getBytes(UTF_8), value)));
  }
}
