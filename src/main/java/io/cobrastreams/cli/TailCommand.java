package io.cobrastreams.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.cli.console.DeadLetterText;
import io.cobrastreams.cli.console.Terminal;
import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.cli.option.KafkaOptions;
import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.format.ForecastRecords;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.PredictionDecoder;
import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.kafka.Preflight;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.Challenger;
import io.cobrastreams.topology.forecast.ForecastTopics;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Prints the committed records of an output topic. */
@Command(
    name = "tail",
    description = {
      "Print predictions, forecasts or dead letters as they arrive.",
      "",
      "Starts at the oldest record and goes on until Ctrl-C. A prediction or a forecast is one line of JSON,"
          + " whatever its form on the topic. A dead letter shows its origin, cause and payload."
    })
final class TailCommand implements Callable<Integer> {
  private static final Duration POLL = Duration.ofMillis(200);

  private final Terminal terminal;
  private final PredictionEncoder json = PredictionEncoder.json();

  @Parameters(
      arity = "0..1",
      paramLabel = "predictions|dead-letters|forecasts|shadow",
      description = "The topic; shadow has a challenger's predictions. Default: predictions.")
  private String target = "predictions";

  @Option(
      names = {"-n", "--count"},
      paramLabel = "N",
      description = "Stop after N records.")
  private @Nullable Long count;

  @Option(names = "--no-follow", description = "Stop at the last record that is there now.")
  private boolean noFollow;

  @Option(names = "--only-new", description = "Start after the last record that is there now.")
  private boolean onlyNew;

  @Option(
      names = "--keys",
      description = "Put each prediction's or forecast's key and a tab before it.")
  private boolean keys;

  @Mixin private KafkaOptions kafka;

  TailCommand(Terminal terminal) {
    this.terminal = terminal;
  }

  @Override
  public Integer call() {
    if (count != null && count < 1) {
      throw new UsageException("--count must be 1 or more, but is " + count + ".");
    }
    Cluster cluster = kafka.cluster();
    String topic =
        switch (target) {
          case "predictions" -> cluster.topics().predictions();
          case "forecasts" -> ForecastTopics.of(cluster).forecasts();
          case "dead-letters" -> cluster.topics().deadLetters();
          case "shadow" -> Challenger.shadowTopic(cluster.topics());
          default ->
              throw new UsageException(
                  "Tail predictions, dead-letters, forecasts or shadow, not " + target + ".");
        };
    Preflight.connect(cluster).close();
    CompletableFuture<Void> stop = terminal.stopRequested();
    try (Consumer<byte[], byte[]> consumer = cluster.consumer(Map.of())) {
      List<TopicPartition> partitions = awaitPartitions(consumer, topic, stop);
      if (!partitions.isEmpty()) {
        print(consumer, partitions, stop);
      }
    } catch (KafkaException e) {
      throw new CobraException("Cannot read " + topic + ": " + e.getMessage(), e);
    }
    return ExitCode.OK;
  }

  /** The topic is not created here: `run` knows how many partitions it should have. */
  private List<TopicPartition> awaitPartitions(
      Consumer<byte[], byte[]> consumer, String topic, CompletableFuture<Void> stop) {
    for (boolean told = false; !stop.isDone(); told = true) {
      List<TopicPartition> partitions =
          consumer.partitionsFor(topic).stream()
              .map(info -> new TopicPartition(topic, info.partition()))
              .toList();
      if (!partitions.isEmpty()) {
        return partitions;
      }
      if (noFollow) {
        throw new CobraException(
            "There is no topic %s. Start `cobra run`%s, or check --name."
                .formatted(topic, target.equals("forecasts") ? " with --horizon" : ""));
      }
      if (!told) {
        terminal.err().println("Waiting for the topic " + topic + " to be created.");
      }
      stop.copy().completeOnTimeout(null, POLL.toMillis(), TimeUnit.MILLISECONDS).join();
    }
    return List.of();
  }

  private void print(
      Consumer<byte[], byte[]> consumer,
      List<TopicPartition> partitions,
      CompletableFuture<Void> stop) {
    consumer.assign(partitions);
    Map<TopicPartition, Long> ends = consumer.endOffsets(partitions);
    if (onlyNew) {
      ends.forEach(consumer::seek);
    }
    // No field: every command is constructed at each start, and loading Avro takes a while.
    PredictionDecoder decoder = FormatSettings.defaults().newPredictionDecoder();
    long left = count == null ? Long.MAX_VALUE : count;
    while (left > 0 && !stop.isDone() && !(noFollow && hasReached(consumer, ends))) {
      for (ConsumerRecord<byte[], byte[]> record : consumer.poll(POLL)) {
        if (left-- > 0) {
          terminal
              .out()
              .println(
                  target.equals("dead-letters")
                      ? DeadLetterText.of(record)
                      : result(record, decoder));
        }
      }
      terminal.out().flush();
    }
  }

  private static boolean hasReached(
      Consumer<byte[], byte[]> consumer, Map<TopicPartition, Long> ends) {
    return ends.entrySet().stream()
        .allMatch(end -> consumer.position(end.getKey()) >= end.getValue());
  }

  private String result(ConsumerRecord<byte[], byte[]> record, PredictionDecoder decoder) {
    String key = keys ? DeadLetterText.bytes(record.key()) + "\t" : "";
    try {
      return key + (record.value() == null ? "null" : asJson(record.value(), decoder));
    } catch (BadRecordException notOurs) {
      return key + DeadLetterText.bytes(record.value());
    }
  }

  private String asJson(byte[] value, PredictionDecoder decoder) {
    return target.equals("forecasts")
        ? ForecastRecords.read(value).toString()
        : new String(json.encode(decoder.decode(value)), UTF_8);
  }
}
