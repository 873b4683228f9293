package io.cobrastreams.topology.feedback;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.feature.Row;
import io.cobrastreams.format.FormatSettings;
import io.cobrastreams.format.RecordDecoder;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.history.Observation;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.FeedbackListener;
import io.cobrastreams.streams.FeedbackSettings;
import io.cobrastreams.streams.PipelineListener;
import io.cobrastreams.streams.StreamSettings;
import io.cobrastreams.streams.Topics;
import io.cobrastreams.testing.MemoryStores;
import io.cobrastreams.testing.Payments;
import io.cobrastreams.testing.Payments.Payment;
import io.cobrastreams.topology.Wiring;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.apache.kafka.common.serialization.Serdes;
import org.apache.kafka.streams.processor.api.MockProcessorContext;
import org.apache.kafka.streams.processor.api.Processor;
import org.apache.kafka.streams.processor.api.Record;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

/** Models that are fitted on what the join sends, where only fraud is ever reported. */
@Tag("slow")
class DefaultLabelRefitsTest {
  private static final TrainingSettings SETTINGS = Payments.settings().defaultLabel("no").build();
  private static final int DELAY = (int) (Payments.DELAY.toMillis() / Payments.STEP);
  private static final int FIRST = 9000;
  private static final int BATCH = 2000;
  private static final int REFITS = 10;
  private static final List<Payment> PAYMENTS = Payments.of(FIRST + (REFITS + 1) * BATCH, -2.5);

  private final MockProcessorContext<byte[], byte[]> context = new MockProcessorContext<>();
  private final RecordDecoder decoder = FormatSettings.defaults().newDecoder();

  /** As in the trainers' store, a row replaces one that differs only in its label. */
  private final Map<Observation, Row> history = new TreeMap<>(Observation.BY_ENTITY);

  private CobraModel serving;

  @Test
  void theMeanProbabilityStaysWithinAFifthOfTheTrueRateThroughTenRefits() {
    Processor<byte[], byte[], byte[], byte[]> join = join();

    for (int from = 0, to = FIRST; to < PAYMENTS.size(); from = to, to += BATCH) {
      for (int n = from; n < to; n++) {
        Payment payment = PAYMENTS.get(n);
        byte[] cells = RowEncoder.avro(payment.features());
        send(join, n, new Event(EventKind.RECORD, payment.time(), 0, payment.time(), cells));
        if (n >= DELAY && PAYMENTS.get(n - DELAY).fraud()) {
          send(join, n - DELAY, Event.label("yes").at(payment.time()));
        }
      }
      serving = new Trainer(SETTINGS).train(List.copyOf(history.values()));

      List<Payment> next = PAYMENTS.subList(to, to + BATCH);
      assertThat(serving.report().rows()).isEqualTo(to - DELAY);
      assertThat(Payments.overTheTruth(serving.knowing(Payments.rows(next)), next))
          .isBetween(0.8, 1.2);
    }
  }

  private Processor<byte[], byte[], byte[], byte[]> join() {
    FeedbackSettings feedback = FeedbackSettings.of(SETTINGS, true);
    Processor<byte[], byte[], byte[], byte[]> join =
        Joiner.supplier(
                feedback,
                new JoinTimes(feedback, () -> Optional.ofNullable(serving)),
                new Wiring(
                    Topics.named("t"), StreamSettings.builder().build(), PipelineListener.NONE),
                new FeedbackListener() {},
                new JoinedLabels())
            .get();
    MemoryStores.open(context, Joiner.STORE, Serdes.Bytes());
    context.setCurrentSystemTimeMs(System.currentTimeMillis());
    join.init(context);
    return join;
  }

  private void send(Processor<byte[], byte[], byte[], byte[]> join, int number, Event event) {
    join.process(new Record<>(("p" + number).getBytes(UTF_8), Event.write(List.of(event)), 0));
    for (var sent : context.forwarded()) {
      Row row = decoder.decode(sent.record().value());
      int source = Arrays.hashCode(sent.record().key());
      history.put(SETTINGS.timeline().orElseThrow().written(row, source).asNumber(), row);
    }
    context.resetForwards();
  }
}
