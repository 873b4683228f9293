package io.cobrastreams.kafka;

import static io.cobrastreams.kafka.Futures.await;

import io.cobrastreams.streams.Topics;
import java.util.Optional;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.DescribeFeaturesOptions;
import org.apache.kafka.clients.admin.SupportedVersionRange;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.common.errors.ApiException;
import org.apache.kafka.streams.StreamsConfig;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds, at start-up, what can give a record two results in spite of exactly-once. */
public final class DoublingRisks {
  private static final Logger LOG = LoggerFactory.getLogger(DoublingRisks.class);

  // A broker does not tell its release, only the newest metadata.version that it supports.
  private static final int KAFKA_4_3 = 30;
  private static final int KAFKA_4_4 = 33;

  private DoublingRisks() {}

  /** Warns if the brokers may be of a release that loses the markers of transactions. */
  public static void warnOfBrokers(Admin admin) {
    try {
      ofBrokers(metadataVersion(admin)).ifPresent(LOG::warn);
    } catch (ApiException notOursToRead) {
      LOG.debug("The brokers' release is unknown: {}", notOursToRead.toString());
    }
  }

  /** Warns if scoring has run before, and yet its group no longer knows how far it had come. */
  public static void warnOfLostOffsets(ConsumerGroup scoring) {
    try {
      ofLostOffsets(scoring).ifPresent(LOG::warn);
    } catch (ApiException notOursToRead) {
      LOG.debug("The offsets of {} are unknown: {}", scoring.id(), notOursToRead.toString());
    }
  }

  static int metadataVersion(Admin admin) {
    SupportedVersionRange range =
        await(admin.describeFeatures(new DescribeFeaturesOptions()).featureMetadata())
            .supportedFeatures()
            .get("metadata.version");
    return range == null ? 0 : range.maxVersion();
  }

  static Optional<String> ofBrokers(int metadataVersion) {
    if (metadataVersion < KAFKA_4_3 || metadataVersion > KAFKA_4_4) {
      return Optional.empty();
    }
    return Optional.of(
        "These brokers are Kafka %s. Releases 4.3.0 to 4.3.2 and 4.4.0 can double or lose results when a broker crashes (KAFKA-20734). Check that yours is a later one."
            .formatted(metadataVersion == KAFKA_4_3 ? "4.3" : "4.4"));
  }

  static Optional<String> ofLostOffsets(ConsumerGroup scoring) {
    Topics topics = scoring.cluster().topics();
    Object reset =
        scoring
            .cluster()
            .config(StreamsConfig.CONSUMER_PREFIX)
            .get(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG);
    if ("latest".equals(reset)
        || scoring.offsets(topics.features()).stream().anyMatch(offset -> offset > 0)
        || scoring.span(topics.predictions()) == 0
        || scoring.span(topics.features()) == 0) {
      return Optional.empty();
    }
    return Optional.of(
        ("%s holds predictions, but the group %s has no offsets: brokers drop those of a stopped group after offsets.retention.minutes."
                + " All that %s retains will be scored again. To skip it, start with --kafka auto.offset.reset=latest.")
            .formatted(topics.predictions(), scoring.id(), topics.features()));
  }
}
