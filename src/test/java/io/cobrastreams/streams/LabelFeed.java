package io.cobrastreams.streams;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.TopicSetup;
import io.cobrastreams.testing.Readings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;

/**
 * Makes meter readings for {@link Traffic}, one shift of hours at a time, and labels some of them.
 *
 * <p>Scoring does not wait for labels, so a prediction usually depends on a race. But a shift is as
 * long as the label delay, so its records read only labels of earlier shifts. If those have all
 * arrived before it begins, each record has one right prediction, while new labels keep coming.
 */
final class LabelFeed implements AutoCloseable {
  static final int SHIFT_HOURS = 6;

  /** Of so many records, one gets a training row and one a late label. */
  private static final int CYCLE = 21;

  private static final int FIRST_HOURS = 6 * SHIFT_HOURS;
  private static final int METERS = 80;

  private final Topics topics;
  private final Producer<byte[], byte[]> producer;
  private final List<Future<RecordMetadata>> receipts = new ArrayList<>();
  private final Map<Integer, Row> records = new HashMap<>();
  private final SortedMap<Integer, Row> labelled = new TreeMap<>();
  private int shiftStart = FIRST_HOURS - SHIFT_HOURS;
  private boolean labelling;

  /** Sends enough rows for a first model, under negative numbers. */
  LabelFeed(Cluster cluster) {
    topics = cluster.topics();
    TopicSetup.create(cluster, topics.training(), topics.labels());
    producer = cluster.producer(Map.of());
    for (int place = 0; place < FIRST_HOURS * METERS; place++) {
      Row row = Readings.row(place % METERS, place / METERS);
      label(-1 - labelled.size(), row, topics.training(), RowEncoder.json(row));
    }
  }

  /** Returns a record's row. The first call places it in the present shift, and may label it. */
  synchronized Row record(int number) {
    return records.computeIfAbsent(number, this::next);
  }

  synchronized void beginShift() {
    shiftStart += SHIFT_HOURS;
    labelling = true;
  }

  /** Labels no more records of this shift. Returns all labelled rows so far, by their numbers. */
  synchronized SortedMap<Integer, Row> endShift() {
    labelling = false;
    receipts.forEach(Futures::await);
    return new TreeMap<>(labelled);
  }

  private Row next(int number) {
    SplittableRandom random = new SplittableRandom(number);
    int meter = random.nextInt(METERS);
    Row hourly = Readings.row(meter, shiftStart + random.nextInt(SHIFT_HOURS));
    double heat = random.nextDouble(2);
    double load = hourly.number(hourly.indexOf("load")) + heat;
    Row whole = cells(hourly, heat).number("load", load).build();
    if (labelling && number % CYCLE == 0) {
      label(number, whole, topics.training(), RowEncoder.json(whole));
    } else if (labelling && number % CYCLE == CYCLE / 2) {
      label(number, whole, topics.labels(), Double.toString(load).getBytes(UTF_8));
    }
    return cells(hourly, heat).build();
  }

  private static Row.Builder cells(Row hourly, double heat) {
    return Row.builder()
        .text("at", hourly.text(hourly.indexOf("at")))
        .text("meter", hourly.text(hourly.indexOf("meter")))
        .number("heat", heat);
  }

  private void label(int number, Row row, String topic, byte[] value) {
    labelled.put(number, row);
    receipts.add(producer.send(new ProducerRecord<>(topic, Kafka.key(number), value)));
  }

  @Override
  public void close() {
    producer.close(Duration.ZERO);
  }
}
