package io.cobrastreams.topology.entity;

import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.KafkaFaults;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.streams.Cluster;
import io.cobrastreams.topology.entity.EntityQuestion.Answer;
import io.cobrastreams.topology.history.HistoryTopics;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.errors.RetriableException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Answers questions about the partitions that this instance's trainer has. */
final class EntityDesk {
  static final int NAMES_FOUND = 20;

  private static final Logger LOG = LoggerFactory.getLogger(EntityDesk.class);
  private static final Duration BETWEEN_LOOKS = Duration.ofSeconds(1);
  private static final Duration AFTER_A_FAULT = Duration.ofSeconds(30);

  private final Cluster cluster;
  private final HistoryTopics topics;
  private final OwnPartitions own;
  private final EntityRanking ranking;

  EntityDesk(Cluster cluster, OwnPartitions own, EntityRanking ranking) {
    this.cluster = cluster;
    this.own = own;
    this.ranking = ranking;
    topics = HistoryTopics.of(cluster);
  }

  /** Returns none if the question is another instance's to answer. Any thread may ask. */
  Optional<Answer> answer(EntityQuestion question) {
    return own.read(question.partition(), (model, store) -> answer(question, model, store));
  }

  private Answer answer(EntityQuestion question, CobraModel model, StoredEntities store) {
    return switch (question.kind()) {
      case SEARCH ->
          new Answer(
              store.matching(question.text(), NAMES_FOUND).stream().map(EntityName::of).toList(),
              null,
              WorstEntities.NONE_YET);
      case VIEW ->
          new Answer(
              List.of(),
              EntityReplay.view(model, store, question.text()).orElse(null),
              WorstEntities.NONE_YET);
      case WORST -> {
        store.first(); // A store tells that it is elsewhere only once it is read.
        yield new Answer(List.of(), null, ranking.of(question.partition()));
      }
    };
  }

  /** Answers other instances until the thread is interrupted. */
  void run() {
    for (boolean warned = false; !Thread.currentThread().isInterrupted(); ) {
      try {
        if (own.model().isPresent()) {
          listen();
        }
        LockSupport.parkNanos(BETWEEN_LOOKS.toNanos());
      } catch (KafkaException e) {
        if (!warned
            && !Thread.currentThread().isInterrupted()
            && !(e instanceof RetriableException)) {
          warned = true;
          LOG.warn(
              "The status pages of other instances cannot look up this trainer's entities. {}",
              KafkaFaults.explain(e));
        }
        LockSupport.parkNanos(AFTER_A_FAULT.toNanos());
      }
    }
  }

  private void listen() {
    Consumer<byte[], byte[]> questions =
        cluster.consumer(Map.of(ConsumerConfig.AUTO_OFFSET_RESET_CONFIG, "latest"));
    Producer<byte[], byte[]> answers = null;
    try {
      // The first scorer creates the topics.
      while (questions.partitionsFor(topics.questions()).isEmpty()) {
        LockSupport.parkNanos(BETWEEN_LOOKS.toNanos());
      }
      questions.assign(
          questions.partitionsFor(topics.questions()).stream()
              .map(each -> new TopicPartition(each.topic(), each.partition()))
              .toList());
      answers = cluster.producer(Map.of(ProducerConfig.LINGER_MS_CONFIG, 0));
      while (!Thread.currentThread().isInterrupted()) {
        for (ConsumerRecord<byte[], byte[]> record : questions.poll(BETWEEN_LOOKS)) {
          Optional<byte[]> answer = answerTo(record);
          if (answer.isPresent()) {
            Futures.await(
                answers.send(new ProducerRecord<>(topics.answers(), record.value(), answer.get())));
          }
        }
      }
    } finally {
      boolean interrupted = Thread.interrupted(); // or the clients would not close
      if (answers != null) {
        answers.close(Duration.ZERO);
      }
      questions.close(CloseOptions.timeout(Duration.ZERO));
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private Optional<byte[]> answerTo(ConsumerRecord<byte[], byte[]> record) {
    if (!EntityQuestion.isOne(record.key())) {
      return Optional.empty();
    }
    try {
      return answer(EntityQuestion.read(record.value(), EntityQuestion.class))
          .map(EntityQuestion::write);
    } catch (RuntimeException e) {
      // A page's question is no reason to stop the pipeline.
      LOG.warn("A question about an entity could not be answered: {}", e.toString());
      return Optional.empty();
    }
  }
}
