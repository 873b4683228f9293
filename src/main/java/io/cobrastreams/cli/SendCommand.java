package io.cobrastreams.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.cli.console.BadRows;
import io.cobrastreams.cli.console.ProgressLine;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.cli.option.FileOptions;
import io.cobrastreams.cli.option.KafkaOptions;
import io.cobrastreams.cli.option.KeyOption;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.format.file.FileRow;
import io.cobrastreams.format.file.KeyColumn;
import io.cobrastreams.format.file.RowReader;
import io.cobrastreams.format.wire.ChangeEvent;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Topics;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Streams a file's rows to one of the input topics. */
@Command(
    name = "send",
    description = {
      "Send a file's rows to a topic.",
      "",
      "Each row becomes one record. A row that cannot be read is reported and not sent, and the"
          + " exit status is then 1."
    })
final class SendCommand implements Callable<Integer> {
  private enum Destination {
    TRAINING,
    FEATURES,
    LABELS
  }

  private enum RecordFormat {
    JSON,
    AVRO
  }

  private final Terminal terminal;
  private final AtomicLong delivered = new AtomicLong();
  private final AtomicReference<@Nullable Exception> failure = new AtomicReference<>();

  @Parameters(index = "0", paramLabel = "training|features|labels", description = "The topic.")
  private Destination target;

  @Parameters(index = "1", paramLabel = "FILE", description = FileOptions.FILE)
  private Path file;

  @Mixin private KeyOption keyOption;

  @Option(
      names = "--record-format",
      paramLabel = "json|avro",
      description = "Send JSON (default), or single-object Avro by schemas/row.avsc.")
  private RecordFormat form = RecordFormat.JSON;

  @Mixin private FileOptions files;
  @Mixin private KafkaOptions kafka;

  private @Nullable KeyColumn key;
  private boolean warnedOfUpdates;

  SendCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() {
    key = keyOption.column();
    if (target == Destination.LABELS && key == null) {
      throw new UsageException(
          "A label finds its features by key. Name that column with --key COL.");
    }
    Cluster cluster = kafka.cluster();
    String topic =
        switch (target) {
          case TRAINING -> cluster.topics().training();
          case FEATURES -> cluster.topics().features();
          case LABELS -> cluster.topics().labels();
        };
    try (RowReader reader = files.open(file)) {
      FileRow first = next(reader);
      if (first == null) {
        throw new CobraException(reader.name() + " has no data rows.");
      }
      TopicSetup.create(cluster, topic);
      BadRows bad = new BadRows(reader.name(), terminal.err());
      try (Producer<byte[], byte[]> producer = cluster.producer(Map.of());
          ProgressLine progress = terminal.progress("Sending")) {
        int rows = 0;
        for (FileRow row = first; row != null && failure.get() == null; row = next(reader)) {
          send(producer, topic, row, bad);
          progress.advanced("rows", ++rows, 0);
        }
      } finally {
        // Whatever went wrong, the user must know how much of the file is in the topic.
        FileOptions.print(reader.notes(), terminal.err());
        summarize(topic, bad.count());
      }
      Exception refusal = failure.get();
      if (refusal != null) {
        throw new CobraException(
            "Kafka did not take a record for " + topic + ": " + refusal.getMessage(), refusal);
      }
      return bad.count() == 0 ? ExitCode.OK : ExitCode.SOFTWARE;
    }
  }

  /** Only a keyed training row can be deleted. */
  private @Nullable FileRow next(RowReader reader) {
    return target == Destination.TRAINING && key != null ? reader.nextOrDelete() : reader.next();
  }

  @SuppressWarnings("FutureReturnValueIgnored") // the callback hears of every failure
  private void send(Producer<byte[], byte[]> producer, String topic, FileRow next, BadRows bad) {
    try {
      producer.send(
          record(topic, next),
          (metadata, refusal) -> {
            if (refusal == null) {
              delivered.incrementAndGet();
            } else {
              failure.compareAndSet(null, refusal);
            }
          });
    } catch (BadRecordException e) {
      bad.report(next, e);
    }
  }

  private ProducerRecord<byte[], byte[]> record(String topic, FileRow next) {
    Row row = next.row();
    byte[] value = form == RecordFormat.JSON ? RowEncoder.jsonAsWritten(row) : RowEncoder.avro(row);
    if (value.length > Limits.RECORD_BYTES) {
      throw Limits.tooLong();
    }
    ProducerRecord<byte[], byte[]> record =
        new ProducerRecord<>(
            topic,
            key == null ? null : key.of(row).getBytes(UTF_8),
            next.isDelete() ? null : value);
    if (target == Destination.TRAINING) {
      next.change().ifPresent(change -> mark(record, change));
    }
    return record;
  }

  /** A change event goes as its bare row, so a header must say that it replaces its key's row. */
  private void mark(ProducerRecord<byte[], byte[]> record, ChangeEvent change) {
    if (key != null) {
      record.headers().add(Topics.UPSERT_HEADER, new byte[0]);
    } else if (change.op().equals("u") && !warnedOfUpdates) {
      warnedOfUpdates = true;
      terminal
          .err()
          .println(
              "The file has updates, which are sent as new rows. Name the table's key with --key COL.");
    }
  }

  private void summarize(String topic, long bad) {
    String leftOut = bad == 0 ? "" : ", and left out " + Wording.count(bad, "bad row");
    terminal
        .err()
        .println(
            "Sent " + Wording.count(delivered.get(), "record") + " to " + topic + leftOut + ".");
  }
}
