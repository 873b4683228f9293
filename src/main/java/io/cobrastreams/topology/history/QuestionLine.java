package io.cobrastreams.topology.history;

import io.cobrastreams.kafka.Futures;
import io.cobrastreams.kafka.KafkaFaults;
import io.cobrastreams.serving.HistoryUnavailableException;
import io.cobrastreams.streams.Cluster;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import org.apache.kafka.clients.consumer.CloseOptions;
import org.apache.kafka.clients.consumer.Consumer;
import org.apache.kafka.clients.consumer.ConsumerConfig;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.Producer;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.utils.Bytes;
import org.jspecify.annotations.Nullable;

/**
 * Puts questions to the instances that hold some partitions, and waits for the answers. An answer
 * has its question's value for its key. Thread-safe.
 *
 * <p>Both go through Kafka. Interactive queries over HTTP would save a few milliseconds, but need
 * every instance to know, reach and trust the others' ports, and a library has none.
 */
public final class QuestionLine {
  private static final Duration POLL = Duration.ofMillis(200);

  /** A question is lost on a partition that is moving, or on an instance that swaps models. */
  private static final Duration BETWEEN_TRIES = Duration.ofSeconds(2);

  private final Cluster cluster;
  private final HistoryTopics topics;
  private final Executor background;
  private final String wanted;
  private final String holder;
  private final Map<Bytes, CompletableFuture<byte[]>> open = new ConcurrentHashMap<>();
  private @Nullable Producer<byte[], byte[]> producer;

  /** A question's record. No two may have one value. */
  public record Asked(int partition, byte[] key, Bytes value) {}

  /**
   * Connects at the first question. Its thread ends when it is interrupted.
   *
   * @param wanted what is asked for, in the plural, to begin a sentence
   * @param holder who answers, such as "scorer"
   */
  public QuestionLine(Cluster cluster, Executor background, String wanted, String holder) {
    this.cluster = cluster;
    this.background = background;
    this.wanted = wanted;
    this.holder = holder;
    topics = HistoryTopics.of(cluster);
  }

  /** Returns the answers in order, or throws {@link HistoryUnavailableException}. */
  public List<byte[]> ask(List<Asked> questions) {
    questions.forEach(question -> open.put(question.value, new CompletableFuture<>()));
    try {
      await(questions);
      return questions.stream().map(question -> answerTo(question).join()).toList();
    } catch (KafkaException e) {
      throw unavailable(KafkaFaults.explain(e));
    } finally {
      questions.forEach(question -> open.remove(question.value));
    }
  }

  private void await(List<Asked> questions) {
    Producer<byte[], byte[]> sender = connect();
    CompletableFuture<Void> all =
        CompletableFuture.allOf(
            questions.stream().map(this::answerTo).toArray(CompletableFuture<?>[]::new));
    for (long tries = Question.PATIENCE.dividedBy(BETWEEN_TRIES); !all.isDone(); tries--) {
      if (tries == 0) {
        throw unavailable(
            "No %s answered within %d s. Check that one runs, and has caught up."
                .formatted(holder, Question.PATIENCE.toSeconds()));
      }
      questions.stream()
          .filter(question -> !answerTo(question).isDone())
          .map(
              each ->
                  sender.send(
                      new ProducerRecord<>(
                          topics.questions(), each.partition, each.key, each.value.get())))
          .toList()
          .forEach(Futures::await);
      Futures.await(
          all.copy().completeOnTimeout(null, BETWEEN_TRIES.toMillis(), TimeUnit.MILLISECONDS));
    }
  }

  private CompletableFuture<byte[]> answerTo(Asked question) {
    return Objects.requireNonNull(open.get(question.value));
  }

  private synchronized Producer<byte[], byte[]> connect() {
    if (producer != null) {
      return producer;
    }
    // An answer changes nothing, so it need not wait for its scorer's commit.
    Consumer<byte[], byte[]> answers =
        cluster.consumer(
            Map.of(
                ConsumerConfig.ISOLATION_LEVEL_CONFIG,
                "read_uncommitted",
                ConsumerConfig.AUTO_OFFSET_RESET_CONFIG,
                "latest"));
    try {
      if (answers.partitionsFor(topics.answers(), Question.PATIENCE).isEmpty()) {
        throw unavailable("No scorer has run. Start one with --role scoring.");
      }
      TopicPartition only = new TopicPartition(topics.answers(), 0);
      answers.assign(List.of(only));
      answers.position(only, Question.PATIENCE);
    } catch (RuntimeException e) {
      answers.close(CloseOptions.timeout(Duration.ZERO));
      throw e;
    }
    int patience = (int) Question.PATIENCE.toMillis();
    Producer<byte[], byte[]> sender =
        cluster.producer(
            Map.of(
                ProducerConfig.LINGER_MS_CONFIG,
                0,
                ProducerConfig.MAX_BLOCK_MS_CONFIG,
                patience,
                ProducerConfig.REQUEST_TIMEOUT_MS_CONFIG,
                patience,
                ProducerConfig.DELIVERY_TIMEOUT_MS_CONFIG,
                patience));
    background.execute(() -> listen(answers, sender));
    producer = sender;
    return sender;
  }

  private void listen(Consumer<byte[], byte[]> answers, Producer<byte[], byte[]> sender) {
    try {
      while (!Thread.currentThread().isInterrupted()) {
        for (ConsumerRecord<byte[], byte[]> answer : answers.poll(POLL)) {
          Optional.ofNullable(open.get(Bytes.wrap(answer.key())))
              .ifPresent(asked -> asked.complete(answer.value()));
        }
      }
    } finally {
      Thread.interrupted(); // or the clients would not close
      sender.close(Duration.ZERO);
      answers.close(CloseOptions.timeout(Duration.ZERO));
    }
  }

  private HistoryUnavailableException unavailable(String cause) {
    return new HistoryUnavailableException(
        "%s are with the %ss, and cannot be had. %s".formatted(wanted, holder, cause));
  }
}
