package io.cobrastreams.topology.history;

import io.cobrastreams.history.FeatureSource.EntityTime;
import io.cobrastreams.history.Series;
import io.cobrastreams.serving.HistoryUnavailableException;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.labels.LabelKeys;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.Executor;
import org.apache.kafka.common.utils.Bytes;

/** Asks the scorers for the labels of entities that this instance does not hold. Thread-safe. */
final class LabelQuestions {
  private final QuestionLine line;

  /** Connects at the first question. Its thread ends when it is interrupted. */
  LabelQuestions(Cluster cluster, Executor background) {
    line = new QuestionLine(cluster, background, "The entity's labels", "scorer");
  }

  /** Returns each record's labels, or throws {@link HistoryUnavailableException}. */
  Map<EntityTime, Series> ask(LabelReading reading, List<EntityTime> records, int partitions) {
    List<Question> questions =
        records.stream()
            .map(
                record ->
                    new Question(
                        record.entity(), record.upTo(), reading.fingerprint(), UUID.randomUUID()))
            .toList();
    List<byte[]> answers =
        line.ask(
            questions.stream()
                .map(
                    each ->
                        new QuestionLine.Asked(
                            LabelKeys.partition(each.key(), partitions),
                            each.key(),
                            Bytes.wrap(each.value())))
                .toList());
    Map<EntityTime, Series> labels = new HashMap<>();
    for (int place = 0; place < records.size(); place++) {
      labels.put(records.get(place), questions.get(place).readAnswer(answers.get(place)));
    }
    return labels;
  }
}
