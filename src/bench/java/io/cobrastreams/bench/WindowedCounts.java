package io.cobrastreams.bench;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.streams.Pipeline;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.streams.Topics;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import org.apache.kafka.common.serialization.Serde;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.StreamsBuilder;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.kstream.Consumed;
import org.apache.kafka.streams.kstream.KStream;
import org.apache.kafka.streams.kstream.Produced;
import org.apache.kafka.streams.kstream.Repartitioned;
import org.apache.kafka.streams.processor.api.ContextualProcessor;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.state.Stores;
import org.apache.kafka.streams.state.WindowStore;

/**
 * The speed limit of activity under two keys: it sends each payment to its card's partition and on
 * to its terminal's, keeps a count for each hour in both, and writes the second. It scores nothing.
 */
final class WindowedCounts {
  private static final Duration WINDOW = Duration.ofHours(1);
  private static final ObjectMapper JSON = new ObjectMapper();
  private static final String OWN_KEY = "key";

  private WindowedCounts() {}

  /** Takes the servers, the pipeline's name and a folder for state. */
  public static void main(String[] args) {
    StreamSettings settings = StreamSettings.builder().stateDir(Path.of(args[2])).build();
    Cluster cluster = new Cluster(args[0], args[1]);
    try (Pipeline pipeline = new Pipeline(cluster, settings, PipelineListener.NONE)) {
      pipeline.add("counts", wiring -> topology(cluster.topics(), settings.partitions()));
      pipeline.start();
      pipeline.termination().join();
    }
  }

  private static Topology topology(Topics topics, int partitions) {
    Serde<byte[]> bytes = Serdes.ByteArray();
    StreamsBuilder builder = new StreamsBuilder();
    KStream<byte[], byte[]> payments =
        builder.stream(topics.features(), Consumed.with(bytes, bytes));
    for (String key : List.of("card", "terminal")) {
      builder.addStateStore(
          Stores.windowStoreBuilder(
                  Stores.persistentWindowStore(key, Duration.ofDays(1), WINDOW, false),
                  bytes,
                  Serdes.Long())
              .withCachingEnabled());
      payments =
          payments
              .process(() -> new Rekey(key))
              .repartition(
                  Repartitioned.with(bytes, bytes).withName(key).withNumberOfPartitions(partitions))
              .process(() -> new Count(key), key);
    }
    payments.to(topics.predictions(), Produced.with(bytes, bytes));
    return builder.build();
  }

  private static final class Rekey extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    private final String column;

    Rekey(String column) {
      this.column = column;
    }

    @Override
    public void process(Record<byte[], byte[]> payment) {
      payment.headers().remove(OWN_KEY).add(OWN_KEY, payment.key());
      try {
        context()
            .forward(
                payment.withKey(
                    JSON.readTree(payment.value()).path(column).asText().getBytes(UTF_8)));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
    }
  }

  private static final class Count extends ContextualProcessor<byte[], byte[], byte[], byte[]> {
    private final String store;

    Count(String store) {
      this.store = store;
    }

    @Override
    public void process(Record<byte[], byte[]> payment) {
      WindowStore<byte[], Long> counts = context().getStateStore(store);
      long start = payment.timestamp() / WINDOW.toMillis() * WINDOW.toMillis();
      long count = Objects.requireNonNullElse(counts.fetch(payment.key(), start), 0L) + 1;
      counts.put(payment.key(), count, start);
      payment.headers().add(store, Long.toString(count).getBytes(UTF_8));
      context().forward(payment.withKey(payment.headers().lastHeader(OWN_KEY).value()));
    }
  }
}
