package io.cobrastreams.streams;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.cobrastreams.cli.Cobra;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.HistorySnapshot;
import io.cobrastreams.testing.CardPayments;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Activity under two keys on the real broker, against {@code cobra predict}. */
class EventsIT {
  private static final Instant LATER = CardPayments.START.plus(Duration.ofDays(CardPayments.DAYS));
  private static final int BURST = 6;
  private static final int CARDS_IN_A_WAVE = 20;
  private static final int WAVES = 4;

  private final Cluster cluster = TestBroker.cluster();
  private final List<Row> sent = new ArrayList<>();

  @TempDir private Path folder;

  @Test
  void aBurstRaisesItsCardsRiskAndTheTopicEqualsPredictThroughTwoInstancesAndAKill()
      throws Exception {
    List<Row> history = new ArrayList<>(CardPayments.rows(1));
    history.addAll(CardPayments.burst(LATER.minusSeconds(15), 0, 0, 3));
    Kafka.sendRows(cluster, cluster.topics().training(), history);
    StreamSettings settings =
        StreamSettings.builder()
            .stateDir(folder.resolve("first"))
            .fitInterval(Duration.ofHours(1))
            .build();

    try (Fleet fleet = new Fleet(folder);
        Pipeline first = new Pipeline(cluster, settings, PipelineListener.NONE)) {
      first.addTraining(CardPayments.settings().build());
      first.addScoring();
      first.start();
      Kafka.awaitServing(first, 1);
      CobraModel served = first.serving().orElseThrow();
      assertThat(served.timeline().orElseThrow().keeping().by()).containsExactly("terminal");
      CobraProcess second = fleet.run("second", cluster, "scoring");
      Kafka.eventually().until(() -> Fleet.members(cluster, "history", 1) == 2);
      for (int wave = 0; wave < WAVES; wave++) {
        sendWave(wave);
        if (wave == 2) {
          second.kill();
        }
        Kafka.await(cluster, cluster.topics().predictions(), sent.size());
      }
      CobraModel file = Kafka.models(cluster).load(1).withStoredHistory(HistorySnapshot.EMPTY);
      List<Row> all = Stream.concat(history.stream(), sent.stream()).toList();
      List<String> streamed =
          Kafka.read(cluster, cluster.topics().predictions()).stream()
              .sorted(
                  Comparator.comparing(
                      record -> Integer.valueOf(Kafka.header(record.headers(), "place"))))
              .map(record -> new String(record.value(), UTF_8))
              .toList();

      assertThat(streamed)
          .containsExactlyElementsOf(predict(file, all).subList(history.size(), all.size()));
      List<Double> risks =
          sent.stream().map(file.knowing(all)::predict).map(CardPayments::risk).toList();
      assertThat(risks.get(0)).as("after three rows with no label").isGreaterThan(0.7);
      assertThat(meanAt(risks, 0)).isLessThan(0.25);
      assertThat(meanAt(risks, BURST - 1)).isGreaterThan(0.7);
      // What is not on the topic asks the scorers, as HTTP does.
      Row next =
          CardPayments.with(
              sent.get(sent.size() - 1),
              "at",
              CardPayments.time(sent.get(sent.size() - 1)).plusSeconds(5).toString());
      assertThat(CardPayments.risk(served.predict(next)))
          .isEqualTo(CardPayments.risk(file.knowing(all).predict(next)));
    }
    assertThat(Kafka.read(cluster, cluster.topics().deadLetters())).isEmpty();
  }

  /** Records of two cards have no order between them, so in a wave they share no terminal. */
  private void sendWave(int wave) {
    List<ProducerRecord<byte[], byte[]>> records = new ArrayList<>();
    for (int card = 0; card < CARDS_IN_A_WAVE; card++) {
      Instant from = LATER.plus(Duration.ofHours(9L * wave));
      for (Row row : CardPayments.burst(from, card, (card + 7 * wave) % CARDS_IN_A_WAVE, BURST)) {
        var record =
            new ProducerRecord<>(
                cluster.topics().features(), Kafka.key(card), RowEncoder.json(row));
        record.headers().add("place", Integer.toString(sent.size()).getBytes(UTF_8));
        records.add(record);
        sent.add(row);
      }
    }
    Kafka.send(cluster, records);
  }

  private static double meanAt(List<Double> risks, int turn) {
    return IntStream.range(0, risks.size() / BURST)
        .mapToDouble(burst -> risks.get(BURST * burst + turn))
        .average()
        .orElseThrow();
  }

  private List<String> predict(CobraModel model, List<Row> rows) throws IOException {
    Path saved = folder.resolve("model.cobra");
    model.save(saved);
    Path file =
        Files.write(
            folder.resolve("rows.jsonl"),
            rows.stream().map(row -> new String(RowEncoder.json(row), UTF_8)).toList());
    return Cobra.run("predict", saved, file, "--output-format", "json")
        .out()
        .lines()
        .map(line -> line.replaceFirst("\"model\":\"\\w+\"", "\"model\":\"1\""))
        .toList();
  }
}
