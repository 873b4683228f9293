package io.cobrastreams.topology.scoring;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.cobrastreams.feature.Row;
import io.cobrastreams.testing.Logs;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import java.util.List;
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
  void eachRowHasAKeyOfItsOwnTheRequestsTimeAndNoLabelAndIsSentOnce() {
    try (RequestFeed feed = new RequestFeed(producer, "features", registry)) {
      assertThat(feed.send("one", 1, row -> ROW, "y", 5)).isEmpty();
      assertThat(feed.send("two", 2, row -> ROW, "y", 6)).isEmpty();
      assertThat(feed.send("one", 1, row -> ROW, "y", 7)).as("tried again").isEmpty();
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
