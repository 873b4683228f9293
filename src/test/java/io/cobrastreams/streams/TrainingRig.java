package io.cobrastreams.streams;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.catalog.Decision;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Verdict;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.training.MemoryPublisher;
import io.cobrastreams.topology.training.TrainingHost;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TestOutputTopic;
import org.apache.kafka.streams.TopologyTestDriver;

/** The training topology under a test driver, with a list for its models topic. */
final class TrainingRig extends MemoryPublisher implements AutoCloseable {
  static final Topics TOPICS = Topics.named("rig");

  private static final Duration TICK = Duration.ofMillis(250);

  final Heard heard = new Heard();
  final List<Candidate> published = new ArrayList<>();
  final Queue<Runnable> work = new ArrayDeque<>();
  final TopologyTestDriver driver;
  final TestInputTopic<byte[], byte[]> input;
  final TestOutputTopic<byte[], byte[]> deadLetters;
  boolean workerIsBusy;
  boolean topicIsDown;
  boolean servesModels = true;
  private long timestamp;

  TrainingRig(StreamSettings.Builder settings, TrainingSettings training) {
    this(TOPICS, settings, training);
  }

  TrainingRig(Topics topics, StreamSettings.Builder settings, TrainingSettings training) {
    super(PipelineListener.NONE);
    Wiring wiring = new Wiring(topics, settings.build(), heard);
    driver =
        new TopologyTestDriver(
            TrainingTopology.build(wiring, training, new TrainingHost(this, work::add)));
    input =
        driver.createInputTopic(
            topics.training(), new ByteArraySerializer(), new ByteArraySerializer());
    deadLetters =
        driver.createOutputTopic(
            topics.deadLetters(), new ByteArrayDeserializer(), new ByteArrayDeserializer());
  }

  void send(List<Row> rows) {
    rows.forEach(row -> input.pipeInput(null, RowEncoder.json(row), ++timestamp));
  }

  /** Lets time pass tick by tick, and the worker do its work between ticks. */
  void pass(Duration time) {
    for (long tick = 0; tick < time.dividedBy(TICK); tick++) {
      driver.advanceWallClockTime(TICK);
      while (!workerIsBusy && !work.isEmpty()) {
        work.remove().run();
      }
    }
  }

  /** Lets rows come in a steady flow, so many in each tick. */
  void flow(List<Row> rows, int perTick) {
    for (int from = 0; from < rows.size(); from += perTick) {
      send(rows.subList(from, Math.min(rows.size(), from + perTick)));
      pass(TICK);
    }
  }

  /** Sends rows, and returns when their fit has ended and is yet to be published. */
  void fit(List<Row> rows) {
    int before = heard.fits.size();
    send(rows);
    for (int tick = 0; tick < 100 && heard.fits.size() == before; tick++) {
      pass(TICK);
    }
  }

  /** Publishes a model as if from a file, before any row came. */
  void serve(CobraModel model) {
    byte[] bytes = model.toBytes();
    super.publish(
        new Candidate(
            Candidate.describe(model, "", 0, Duration.ZERO, new Verdict(true, ""), bytes.length),
            bytes));
    decide(Decision.endWatch());
  }

  long serving() {
    return incumbent().orElseThrow().version();
  }

  String verdictOn(long version) {
    return catalog().find(version).orElseThrow().verdict();
  }

  void settle() {
    pass(Duration.ofSeconds(5));
  }

  @Override
  public boolean publish(Candidate fit) {
    if (topicIsDown) {
      throw new TimeoutException("no broker");
    }
    published.add(fit);
    return !servesModels || super.publish(fit);
  }

  @Override
  public void close() {
    driver.close();
  }
}
