package io.cobrastreams.streams;

import io.cobrastreams.catalog.Candidate;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.training.Publisher;
import io.cobrastreams.topology.training.TrainingHost;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArrayDeserializer;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.TestInputTopic;
import org.apache.kafka.streams.TestOutputTopic;
import org.apache.kafka.streams.TopologyTestDriver;

/** The training topology under a test driver, with a list for its models topic. */
final class TrainingRig implements Publisher, AutoCloseable {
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
  private long timestamp;

  TrainingRig(StreamSettings.Builder settings, TrainingSettings training) {
    this(TOPICS, settings, training);
  }

  TrainingRig(Topics topics, StreamSettings.Builder settings, TrainingSettings training) {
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

  void settle() {
    pass(Duration.ofSeconds(5));
  }

  @Override
  public Optional<Served> incumbent() {
    for (int version = published.size(); version > 0; version--) {
      Candidate fit = published.get(version - 1);
      if (fit.record().getPromoted()) {
        CobraModel model = CobraModel.fromBytes(fit.model()).withVersion(Integer.toString(version));
        return Optional.of(new Served(version, model, fit.record().getNewestRow()));
      }
    }
    return Optional.empty();
  }

  @Override
  public boolean publish(Candidate fit) {
    if (topicIsDown) {
      throw new TimeoutException("no broker");
    }
    return published.add(fit);
  }

  @Override
  public void close() {
    driver.close();
  }
}
