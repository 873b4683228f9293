package io.cobrastreams.topology.scoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cobrastreams.feature.Row;
import io.cobrastreams.testing.Logs;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.producer.MockProducer;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.junit.jupiter.api.Test;

class RequestFeedTest {
  private static final Row ROW = Row.builder().number("a", 1).number("y", 9).build();

  private final MeterRegistry registry = new SimpleMeterRegistry();
  private final MockProducer<byte[], byte[]> producer =
      new MockProducer<>(true, null, new ByteArraySerializer(), new ByteArraySerializer());

  @Test
  void eachRowHasAKeyOfItsOwnTheRequestsTimeAndNoLabel() {
    try (RequestFeed feed = new RequestFeed(producer, "features", registry)) {
      assertThat(feed.send("one", 1, row -> ROW, "y", 5)).isEmpty();
      assertThat(feed.send("two", 2, row -> ROW, "y", 6)).isEmpty();
    }

    assertThat(producer.history())
        .map(
            sent ->
                "%s %s %s"
                    .formatted(
                        new String(sent.key(), UTF_8),
                        sent.timestamp(),
                        new String(sent.value(), UTF_8)))
        .containsExactly("one 5 {\"a\":1}", "two/0 6 {\"a\":1}", "two/1 6 {\"a\":1}");
  }

  @Test
  void onlyTheSameRowsWithinAMinuteAreARetry() {
    try (RequestFeed feed = new RequestFeed(producer, "features", registry)) {
      assertThat(feed.send("id", 1, row -> at(1000), "y", 1000)).isEmpty();
      assertThat(feed.send("id", 1, row -> at(2000), "y", 2000)).get().asString().contains("retry");
      assertThat(feed.send("id", 1, row -> at(5), "y", 3000))
          .as("with a time of its own")
          .isEmpty();
      assertThat(feed.send("id", 2, row -> at(4000), "y", 4000)).as("with more rows").isEmpty();
      assertThat(feed.send("id", 1, row -> at(70_000), "y", 70_000)).as("later").isEmpty();
    }

    assertThat(producer.history())
        .map(sent -> sent.timestamp())
        .containsExactly(1000L, 3000L, 4000L, 4000L, 70_000L);
  }

  private static Row at(long time) {
    return Row.of(Map.of("a", 1, "@timestamp", Instant.ofEpochMilli(time).toString()));
  }

  @Test
  void aFailureIsCountedLoggedAndToldToTheNextCaller() {
    producer.sendException = new TimeoutException("No broker answers.");
    List<String> log =
        Logs.of(
            "io.cobrastreams",
            () -> {
              try (RequestFeed feed = new RequestFeed(producer, "features", registry)) {
                feed.send("one", 1, row -> ROW, "y", 5);
                await().until(() -> registry.counter("cobra.http.unsent").count() == 1);
                assertThat(feed.send("two", 1, row -> ROW, "y", 6))
                    .get()
                    .asString()
                    .contains("No broker answers");
              }
            });

    assertThat(log).singleElement().asString().contains("could not be sent to features");
  }
}
