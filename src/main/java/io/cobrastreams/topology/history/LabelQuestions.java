package io.cobrastreams.topology.history;

import io.cobrastreams.history.Series;
import io.cobrastreams.serving.HistoryUnavailableException;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.labels.LabelKeys;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Set;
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

  /** A series, and the time up to which a record reads it. */
  record Wanted(String series, long upTo) {}

  /** Returns some series, or throws {@link HistoryUnavailableException}. */
  Map<Wanted, Series> ask(LabelReading reading, Set<Wanted> all, int partitions) {
    List<Question> questions =
        all.stream()
            .map(
                wanted ->
                    new Question(
                        wanted.series, wanted.upTo, reading.fingerprint(), UUID.randomUUID()))
            .toList();
    Iterator<byte[]> answers =
        line.ask(
                questions.stream()
                    .map(
                        each ->
                            new QuestionLine.Asked(
                                LabelKeys.partition(each.key(), partitions),
                                each.key(),
                                Bytes.wrap(each.value())))
                    .toList())
            .iterator();
    Map<Wanted, Series> labels = new HashMap<>();
    questions.forEach(
        each ->
            labels.put(new Wanted(each.entity(), each.upTo()), each.readAnswer(answers.next())));
    return labels;
  }
}
