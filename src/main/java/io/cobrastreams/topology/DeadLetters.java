package io.cobrastreams.topology;

import static io.cobrastreams.topology.TopicRules.length;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.streams.DeadLetter;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicLong;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.apache.kafka.streams.processor.api.ProcessingContext;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Makes dead letters. Kafka's own handlers would do, but for one fault: a letter is larger than its
 * record, and one that the topic refuses stops the stream at that record for ever.
 */
public final class DeadLetters {
  private static final Logger LOG = LoggerFactory.getLogger(DeadLetters.class);
  private static final Duration BETWEEN_WARNINGS = Duration.ofSeconds(30);
  private static final int LONGEST_MESSAGE = 2000;

  private final TopicRules rules;
  private final AtomicLong nextWarning = new AtomicLong();

  public DeadLetters(TopicRules rules) {
    this.rules = rules;
  }

  /** Makes the letter for the record that a processor is working on. */
  public DeadLetter of(
      Record<byte[], byte[]> record, ProcessingContext context, BadRecordException fault) {
    return of(record, context.recordMetadata().orElseThrow(), context, fault);
  }

  /** Makes the letter for a record that first stood elsewhere. */
  public DeadLetter of(
      Record<byte[], byte[]> record,
      RecordMetadata origin,
      ProcessingContext context,
      BadRecordException fault) {
    String message = String.valueOf(fault.getMessage());
    if (message.length() > LONGEST_MESSAGE) {
      message = message.substring(0, LONGEST_MESSAGE) + "...";
    }
    Headers ours = new RecordHeaders();
    add(ours, "__streams.errors.exception", fault.getClass().getName());
    add(ours, "__streams.errors.message", message);
    add(ours, "__streams.errors.topic", origin.topic());
    add(ours, "__streams.errors.partition", origin.partition());
    add(ours, "__streams.errors.offset", origin.offset());
    add(ours, "cobra.reason", fault.reason().name().toLowerCase(Locale.ROOT));
    String place = "%s/%s/%s".formatted(origin.topic(), origin.partition(), origin.offset());
    byte[] spareKey = rules.needsKey() ? place.getBytes(UTF_8) : null;
    Record<byte[], byte[]> keyed =
        rules.timely(
            record.key() == null ? record.withKey(spareKey) : record,
            context.currentSystemTimeMs());
    Record<byte[], byte[]> whole = withMore(keyed, ours);
    DeadLetter letter =
        new DeadLetter(
            origin.topic(),
            origin.partition(),
            origin.offset(),
            fault.reason(),
            message,
            rules.fits(whole) ? whole : cut(keyed, ours, spareKey));
    warn(letter);
    return letter;
  }

  /** Gives up the end of the value; if that is too little, the headers; and then the key. */
  private Record<byte[], byte[]> cut(
      Record<byte[], byte[]> record, Headers ours, byte @Nullable [] spareKey) {
    add(ours, "cobra.truncated", length(record.value()));
    Record<byte[], byte[]> frame = withMore(record.withValue(new byte[0]), ours);
    if (!rules.fits(frame)) {
      frame = frame.withHeaders(ours);
    }
    if (!rules.fits(frame)) {
      frame = frame.withKey(spareKey);
    }
    int kept = Math.min(length(record.value()), rules.room(frame));
    return kept > 0 ? frame.withValue(Arrays.copyOf(record.value(), kept)) : frame;
  }

  private void warn(DeadLetter letter) {
    long now = System.currentTimeMillis();
    long due = nextWarning.get();
    if (now >= due && nextWarning.compareAndSet(due, now + BETWEEN_WARNINGS.toMillis())) {
      LOG.warn(
          "Dead letter from {}, partition {}, offset {}: {} `cobra tail dead-letters` shows them all.",
          letter.topic(),
          letter.partition(),
          letter.offset(),
          letter.message());
    }
  }

  private static Record<byte[], byte[]> withMore(Record<byte[], byte[]> record, Headers more) {
    Record<byte[], byte[]> copy = record.withHeaders(record.headers());
    more.forEach(copy.headers()::add);
    return copy;
  }

  private static void add(Headers headers, String name, Object value) {
    headers.add(name, value.toString().getBytes(UTF_8));
  }
}
