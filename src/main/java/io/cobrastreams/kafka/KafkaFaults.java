package io.cobrastreams.kafka;

import io.cobrastreams.feature.CobraException;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.kafka.common.errors.AuthenticationException;
import org.apache.kafka.common.errors.AuthorizationException;
import org.apache.kafka.common.errors.InvalidPidMappingException;
import org.apache.kafka.common.errors.InvalidProducerEpochException;
import org.apache.kafka.common.errors.InvalidTxnStateException;
import org.apache.kafka.common.errors.ProducerFencedException;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.TimeoutException;
import org.apache.kafka.common.errors.TransactionalIdAuthorizationException;
import org.apache.kafka.common.errors.UnsupportedVersionException;
import org.apache.kafka.streams.errors.MissingSourceTopicException;

/** Tells what lies at the bottom of a failure, and what to do about it. */
public final class KafkaFaults {
  static final String SEE_DRY_RUN =
      "`cobra run --dry-run` prints the topics and rights that it needs.";

  private static final int DEEPEST = 20;

  private KafkaFaults() {}

  /** Tells whether another producer has taken this one's transactional id. */
  public static boolean isFenced(Throwable failure) {
    return has(failure, ProducerFencedException.class)
        || has(failure, InvalidProducerEpochException.class)
        || has(failure, InvalidTxnStateException.class)
        || has(failure, InvalidPidMappingException.class);
  }

  /**
   * Tells whether a broker's restart can have caused a failure that new clients get past. A commit
   * that was held up can meet the broker's rollback of its transaction as too old. And a consumer
   * that reconnects forgets all topics for a moment; if it leads a rebalance just then, the whole
   * group is told that they are missing.
   */
  static boolean mayPass(Throwable failure) {
    return has(failure, MissingSourceTopicException.class)
        || has(failure, InvalidTxnStateException.class)
        // The producer has no class for this one.
        || causes(failure)
            .map(cause -> String.valueOf(cause.getMessage()))
            .anyMatch(message -> message.startsWith("Unhandled error in EndTxnResponse"));
  }

  public static boolean has(Throwable failure, Class<? extends Throwable> kind) {
    return causes(failure).anyMatch(kind::isInstance);
  }

  public static String explain(Throwable failure) {
    return causes(failure)
        .filter(CobraException.class::isInstance)
        .map(Throwable::getMessage)
        .findFirst()
        .orElseGet(() -> describe(failure) + remedy(failure));
  }

  /** Names the deepest cause, and gives no advice. */
  static String describe(Throwable failure) {
    Throwable root = causes(failure).reduce(failure, (outer, inner) -> inner);
    String message = root.getMessage() == null ? "" : ": " + root.getMessage().strip();
    return root.getClass().getSimpleName() + message + (message.endsWith(".") ? "" : ".");
  }

  private static String remedy(Throwable failure) {
    if (has(failure, TransactionalIdAuthorizationException.class)) {
      return " Exactly-once needs write access to the transactional ids that start with --name:"
          + " grant it, or pass --guarantee at-least-once. "
          + SEE_DRY_RUN;
    }
    if (has(failure, UnsupportedVersionException.class)) {
      return " If the broker has no transactions, pass --guarantee at-least-once.";
    }
    if (has(failure, AuthenticationException.class)) {
      return " Check the credentials in --client-config-file.";
    }
    if (has(failure, AuthorizationException.class)) {
      return " Grant the user in --client-config-file access to it. " + SEE_DRY_RUN;
    }
    if (has(failure, MissingSourceTopicException.class)) {
      return " A restart creates missing topics.";
    }
    if (has(failure, RecordTooLargeException.class)) {
      return " Raise the topic's max.message.bytes to Kafka's default or more.";
    }
    if (has(failure, TimeoutException.class)) {
      return " Check that the brokers of --bootstrap-servers are up.";
    }
    if (has(failure, OutOfMemoryError.class)) {
      return " Give Java more memory, as in COBRA_JAVA_OPTS=-Xmx8g.";
    }
    return "";
  }

  private static Stream<Throwable> causes(Throwable failure) {
    return Stream.iterate(failure, Objects::nonNull, Throwable::getCause).limit(DEEPEST);
  }
}
