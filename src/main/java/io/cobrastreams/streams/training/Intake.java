package io.cobrastreams.streams.training;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.streams.processing.RowProcessor;
import io.cobrastreams.streams.processing.TopicRules;
import io.cobrastreams.streams.processing.Wiring;
import io.cobrastreams.training.Trainer;
import org.apache.kafka.streams.processor.api.Record;
import org.apache.kafka.streams.processor.api.RecordMetadata;
import org.jspecify.annotations.Nullable;

/** Turns a training record into a row of the sample, while it can still be a dead letter. */
public final class Intake extends RowProcessor {
  private final RecordDecoder feedback = FormatSettings.defaults().newDecoder();
  private final String label;

  public Intake(Wiring wiring, String label) {
    super(wiring);
    this.label = label;
  }

  @Override
  protected @Nullable Record<byte[], byte[]> resultOf(Record<byte[], byte[]> record) {
    Row row =
        record.headers().lastHeader(Topics.FEEDBACK_HEADER) == null
            ? decode(record)
            : feedback.decode(record.value());
    if (row == null) {
      return null;
    }
    Trainer.labelOf(row, label);
    RecordMetadata origin = context().recordMetadata().orElseThrow();
    Record<byte[], byte[]> stored =
        new Record<>(
            SampleRows.key(record.timestamp(), origin.partition(), origin.offset()),
            SampleRows.write(row),
            record.timestamp());
    if (!TopicRules.DEFAULT.fits(stored)) {
      throw new BadRecordException(
          BadRecordException.Reason.TOO_LARGE,
          "With its names spelt out, the training row is over the limit of 1 MiB.");
    }
    return stored;
  }
}
