package io.cobrastreams.topology.training;

import java.util.ArrayDeque;
import org.apache.kafka.common.utils.Bytes;
import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.model.CobraModel;
import java.time.Duration;
import io.cobrastreams.avro.HistoryTally;
import org.apache.kafka.streams.state.KeyValueStore;
import io.cobrastreams.topology.labels.LabelEntry;
import io.cobrastreams.topology.labels.LabelHeaders;
import io.cobrastreams.topology.labels.LabelKeys;
import java.util.List;
import io.cobrastreams.testing.MemoryStores;
import io.cobrastreams.history.Observation;
import java.util.Optional;
import io.cobrastreams.streams.PipelineListener;
import org.apache.kafka.streams.processor.api.Processor;
import java.util.Queue;
import io.cobrastreams.topology.rows.RecordPosition;
import io.cobrastreams.feature.Row;
import io.cobrastreams.topology.rows.SampleChange;
import io.cobrastreams.topology.rows.SampleRows;
import org.apache.kafka.common.serialization.Serdes;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.topology.rows.TrainingRow;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.promotion.Verdict;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.history.WrittenLabel;

import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.Record;

/** The task that fits, on stores in memory. A test driver would flush its disk for every row. */
final class FittingTask {
  private static final long TICK = 250;

  final MemoryPublisher models = new MemoryPublisher(PipelineListener.NONE);

  private final MockProcessorContext<Void, Void> context = new MockProcessorContext<>();
  private final KeyValueStore<Bytes, byte[]> labels = MemoryStores.open(Serdes.Bytes());
  private final Queue<Runnable> work = new ArrayDeque<>();
  private final Processor<byte[], SampleChange, Void, Void> processor;
  private final Optional<TimeSpec> timeline;
  private long now = 1;
  private long rows;

  /** Starts with a model that has seen none of the rows to come. */
  FittingTask(TrainingSettings training, CobraModel champion) {
    timeline = training.timeline();
    byte[] bytes = champion.toBytes();
    models.publish(new Candidate(Candidate.describe(champion, "", 0, Duration.ZERO, new Verdict(true, ""), bytes.length), bytes));
    MemoryStores.open(context, SampleStore.STORE, Serdes.Bytes());
    MemoryStores.open(context, ModelStore.STORE, Serdes.String());
    TrainingHost host = new TrainingHost(models, work::add);
    host.labels().attach(labels);
    Wiring wiring = new Wiring(Topics.named("t"), StreamSettings.builder().build(), PipelineListener.NONE);
    processor = TrainingProcessor.supplier(wiring, training, host).get();
    context.setCurrentSystemTimeMs(now);
    processor.init(context);
  }

  /** Takes a batch, and returns when its fit has ended and is yet to be published. */
  void fit(List<Row> batch) {
    boolean worked = tickAfter(batch);
    while (!worked) {
      worked = tickAfter(List.of());
    }
  }

  /** Takes rows, lets a quarter of a second pass, and tells whether the worker had work. */
  boolean tickAfter(List<Row> batch) {
    batch.forEach(this::take);
    now += TICK;
    context.setCurrentSystemTimeMs(now);
    context.scheduledPunctuators().get(0).getPunctuator().punctuate(now);
    Optional<Runnable> job = Optional.ofNullable(work.poll());
    job.ifPresent(Runnable::run);
    return job.isPresent();
  }

  private void take(Row row) {
    RecordPosition position = new RecordPosition(now, 0, ++rows);
    byte[] cells = SampleRows.write(row);
    SampleChange change;
    if (timeline.isPresent()) {
      WrittenLabel label = timeline.get().written(row, 0);
      Observation read = label.asNumber();
      labels.put(LabelKeys.of(read), new LabelEntry(read.label(), label.word(), read.spelling(), rows, now, now, false, null, cells).write());
      change = new SampleChange.Tally(
          HistoryTally.newBuilder().setPartition(0).setSince(0).setLabels(rows).setChanges(rows).setForgets(0).setReading(LabelHeaders.hash(timeline.get())).build());
    } else {
      change = new SampleChange.Put(new TrainingRow(position, null, false, TrainingRow.NO_ID, TrainingRow.NOT_ADMITTED, cells));
    }
    processor.process(new Record<>(position.toKey(), change, now));
  }
}
