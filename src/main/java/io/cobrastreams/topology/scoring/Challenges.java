package io.cobrastreams.topology.scoring;

import io.cobrastreams.format.PredictionEncoder;
import io.cobrastreams.model.Prediction;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.topology.Challenger;
import io.cobrastreams.topology.TopicRules;
import io.cobrastreams.topology.Wiring;
import java.nio.ByteBuffer;
import java.util.function.Supplier;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.serialization.ByteArraySerializer;
import org.apache.kafka.streams.Topology;
import org.apache.kafka.streams.processor.TopicNameExtractor;
import org.apache.kafka.streams.processor.api.ProcessorContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives the challenger its part in each record of one task. Nothing that it fails at keeps the
 * champion from answering.
 */
public final class Challenges {
  private static final Logger LOG = LoggerFactory.getLogger(Challenges.class);
  private static final String SINK = "shadow";

  private final Wiring wiring;
  private @Nullable PredictionEncoder shadowEncoder;
  private long warnedOf;

  Challenges(Wiring wiring) {
    this.wiring = wiring;
  }

  /** Adds the shadow's sink. Its topic is named only by a record, so that no start asks for it. */
  public static Topology withShadow(Topology topology, Topics topics, String scorer) {
    String topic = Challenger.shadowTopic(topics);
    TopicNameExtractor<byte[], byte[]> whenNeeded = (key, value, context) -> topic;
    var out = new ByteArraySerializer();
    return topology.addSink(SINK, whenNeeded, out, out, scorer);
  }

  /** Tells whether a challenger scores a record. One with no key goes by its place. */
  static boolean scores(
      Challenger challenger, byte @Nullable [] key, Supplier<RecordMetadata> origin) {
    return challenger.isShadow() || challenger.takes(key != null ? key : place(origin.get()));
  }

  /** Returns what some work of the challenger gives, or null if it fails. */
  <T> @Nullable T attempt(Challenger challenger, Supplier<@Nullable T> work) {
    try {
      return work.get();
    } catch (KafkaException e) {
      throw e; // The task's own fault, and none of the model's.
    } catch (RuntimeException e) {
      if (warnedOf != challenger.served().version()) {
        warnedOf = challenger.served().version();
        LOG.warn(
            "The challenger, model {}, cannot score some records, which only the serving model answers. {}",
            warnedOf,
            e.getMessage());
      }
      return null;
    }
  }

  /** Writes the shadow's prediction of a record, in the same transaction as the real one. */
  void shadow(
      Challenger challenger,
      Record<byte[], byte[]> record,
      Prediction prediction,
      ProcessorContext<byte[], byte[]> context) {
    byte[] value =
        attempt(challenger, () -> wiring.registry().await(() -> encoder().encode(prediction)));
    if (value == null) {
      return;
    }
    TopicRules rules = challenger.shadowRules();
    Record<byte[], byte[]> result =
        rules.timely(record.withValue(value), context.currentSystemTimeMs());
    ValueHeaders.removeFrom(result.headers());
    if (rules.fits(result) && !(rules.needsKey() && result.key() == null)) {
      context.forward(result, SINK);
    }
  }

  private PredictionEncoder encoder() {
    if (shadowEncoder == null) {
      shadowEncoder =
          wiring.settings().formats().newEncoder(Challenger.shadowTopic(wiring.topics()));
    }
    return shadowEncoder;
  }

  private static byte[] place(RecordMetadata origin) {
    return ByteBuffer.allocate(Integer.BYTES + Long.BYTES)
        .putInt(origin.partition())
        .putLong(origin.offset())
        .array();
  }
}
