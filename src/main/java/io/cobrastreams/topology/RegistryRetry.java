package io.cobrastreams.topology;

import io.cobrastreams.format.registry.RegistryUnavailableException;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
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
public final class RegistryRetry {
  private static final Logger LOG = LoggerFactory.getLogger(RegistryRetry.class);
  private static final Duration PAUSE = Duration.ofMillis(100);
  private static final Duration BETWEEN_WARNINGS = Duration.ofSeconds(30);

  private final CountDownLatch ended = new CountDownLatch(1);
  private final AtomicInteger waiting = new AtomicInteger();
  private volatile String lastFault = "";

  /** Calls until the registry answers, or the pipeline is closed. */
  public <T extends @Nullable Object> T await(Supplier<T> call) {
    try {
      return call.get();
    } catch (RegistryUnavailableException fault) {
      waiting.incrementAndGet();
      try {
        return retry(call, fault);
      } finally {
        waiting.decrementAndGet();
      }
    }
  }

  private <T extends @Nullable Object> T retry(
      Supplier<T> call, RegistryUnavailableException fault) {
    long nextWarning = 0;
    while (true) {
      lastFault = "Records are waiting for the schema registry. " + fault.getMessage();
      if (System.currentTimeMillis() >= nextWarning) {
        LOG.warn("{}", lastFault);
        nextWarning = System.currentTimeMillis() + BETWEEN_WARNINGS.toMillis();
      }
      if (endsWithin(PAUSE)) {
        // To return would commit the record. This makes Streams let go of it, with no alarm.
        throw new TaskMigratedException("Stopped while waiting for the schema registry", fault);
      }
      try {
        return call.get();
      } catch (RegistryUnavailableException again) {
        fault = again;
      }
    }
  }

  /** Says why records are waiting, if any are. */
  public Optional<String> outage() {
    return waiting.get() > 0 ? Optional.of(lastFault) : Optional.empty();
  }

  public void end() {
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
