package io.cobrastreams.streams;

import io.cobrastreams.format.registry.RegistryUnavailableException;
import java.time.Duration;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.apache.kafka.streams.errors.TaskMigratedException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Holds a stream thread at its record while the schema registry is away.
 *
 * <p>The wait may outlast the transaction and poll time-outs. Kafka then rolls the open transaction
 * back, and the thread rejoins and reads on from its last commit.
 */
public final class Patience {
  private static final Logger LOG = LoggerFactory.getLogger(Patience.class);
  private static final Duration PAUSE = Duration.ofMillis(100);
  private static final Duration BETWEEN_WARNINGS = Duration.ofSeconds(30);

  private final CountDownLatch ended = new CountDownLatch(1);

  /** Calls until the registry answers, or the pipeline is closed. */
  public <T extends @Nullable Object> T await(Supplier<T> call) {
    long nextWarning = 0;
    while (true) {
      try {
        return call.get();
      } catch (RegistryUnavailableException e) {
        if (System.currentTimeMillis() >= nextWarning) {
          LOG.warn("Records are waiting for the schema registry. {}", e.getMessage());
          nextWarning = System.currentTimeMillis() + BETWEEN_WARNINGS.toMillis();
        }
        if (endsWithin(PAUSE)) {
          // To return would commit the record. This makes Streams let go of it, with no alarm.
          throw new TaskMigratedException("Stopped while waiting for the schema registry", e);
        }
      }
    }
  }

  void end() {
    ended.countDown();
  }

  private boolean endsWithin(Duration time) {
    try {
      return ended.await(time.toMillis(), TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      return true;
    }
  }
}
