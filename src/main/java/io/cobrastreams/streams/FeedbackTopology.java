package io.cobrastreams.streams;

import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.MissingValues;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.topology.LabelKinds;
import io.cobrastreams.topology.Timestamps;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.topology.feedback.EventReader;
import io.cobrastreams.topology.feedback.JoinTimes;
import io.cobrastreams.topology.feedback.JoinedLabels;
import io.cobrastreams.topology.feedback.Joiner;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Named;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;

/** Features, predictions and late labels in; live error and new training rows out. */
public final class FeedbackTopology {
  private FeedbackTopology() {}

  /** Builds the topology. It only reads what scoring reads and writes, so it cannot slow that. */
  public static Topology build(
      Wiring wiring, FeedbackSettings feedback, FeedbackListener listener) {
    return build(wiring, feedback, listener, Optional::empty, new JoinedLabels());
  }

  static Topology build(
      Wiring wiring,
      FeedbackSettings feedback,
      FeedbackListener listener,
      Supplier<Optional<CobraModel>> serving,
      JoinedLabels compared) {
    LabelKinds kinds = new LabelKinds(feedback.label(), feedback.task(), serving);
    JoinTimes times = new JoinTimes(feedback, serving);
    MissingValues given =
        feedback.timeline() == null
            ? MissingValues.USUAL
            : feedback.timeline().conventions().missing();
    Supplier<Label> reading =
        () ->
            new Label(
                feedback.label(),
                null,
                serving.get().map(model -> model.schema().missingValues()).orElse(given));
    Topics topics = wiring.topics();
    Serde<byte[]> bytes = Serdes.ByteArray();

    StreamsBuilder builder = new StreamsBuilder();

    KStream<byte[], EventReader.EventOrLetter> read =
        builder.stream(
                List.of(topics.features(), topics.predictions(), topics.labels()),
                Consumed.with(bytes, bytes).withTimestampExtractor(Timestamps.EXTRACTOR))
            .process(
                () -> new EventReader(wiring, reading, kinds, times, listener), Named.as("read"));

    read.filter((key, output) -> output.dead())
        .mapValues(EventReader.EventOrLetter::bytes)
        .to(topics.deadLetters(), Produced.with(bytes, bytes));

    // The topics may differ in partitions, and librdkafka and Java hash keys differently.
    read.filterNot((key, output) -> output.dead())
        .mapValues(EventReader.EventOrLetter::bytes)
        .repartition(
            Repartitioned.with(bytes, bytes)
                .withName("by-key")
                .withNumberOfPartitions(wiring.settings().partitions()))
        .process(Timestamps::presentProcessor, Named.as("stamp"))
        .process(Joiner.supplier(feedback, times, wiring, listener, compared), Named.as("join"))
        .to(topics.training(), Produced.with(bytes, bytes));

    return builder.build();
  }
}
