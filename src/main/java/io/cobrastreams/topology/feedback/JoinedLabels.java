package io.cobrastreams.topology.feedback;

import io.cobrastreams.catalog.ModelFollower;
import io.cobrastreams.catalog.ModelTopic;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.kafka.KafkaFaults;
import io.cobrastreams.promotion.FittedRow;
import io.cobrastreams.promotion.NewLabels;
import io.cobrastreams.promotion.Past;
import io.cobrastreams.promotion.Scorecard;
import io.cobrastreams.promotion.Served;
import io.cobrastreams.streams.FeedbackSettings;
import io.cobrastreams.topology.Challenger;
import io.cobrastreams.topology.RecordKeys;
import io.cobrastreams.topology.rows.SampleRows;
import io.cobrastreams.topology.training.Trainers;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Queue;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Compares the challenger with the champion on the labels that this instance joins, where those
 * reach no trainer to do it. The join only hands rows over, and another thread has them predicted.
 */
public final class JoinedLabels {
  private static final Logger LOG = LoggerFactory.getLogger(JoinedLabels.class);
  private static final Duration BETWEEN_COMPARISONS = Duration.ofSeconds(1);

  private final Queue<Joined> waiting = new ArrayBlockingQueue<>(NewLabels.MOST);
  private final Scorecard scorecard = new Scorecard();
  private volatile @Nullable ModelFollower follower;
  private volatile String column = "";
  private long lastArrival;
  private long warnedOf;

  private record Joined(Row row, @Nullable String key, long timestamp) {}

  /** Tells whether there is a challenger that no trainer compares on the join's labels. */
  boolean areWanted(FeedbackSettings settings) {
    ModelFollower models = follower;
    return models != null
        && models.challenger() != null
        && !(settings.train() && Trainers.haveEverRun(models.catalog()));
  }

  /** Takes a record with its label, unless too many wait already. */
  void offer(Row row, String label, @Nullable String key, long timestamp) {
    column = label;
    waiting.offer(new Joined(row, key, timestamp));
  }

  /** Compares until the thread is interrupted. */
  public void compare(ModelFollower models, ModelTopic topic) {
    follower = models;
    while (!Thread.currentThread().isInterrupted()) {
      LockSupport.parkNanos(BETWEEN_COMPARISONS.toNanos());
      Challenger challenger = models.challenger();
      if (challenger == null) {
        waiting.clear();
      } else if (!waiting.isEmpty()) {
        compare(challenger.served(), models.served().orElseThrow(), topic);
      }
    }
  }

  private void compare(Served challenger, Served champion, ModelTopic topic) {
    try {
      scorecard
          .count(
              challenger,
              champion,
              take(champion.model().timeline().or(challenger.model()::timeline)))
          .ifPresent(topic::report);
    } catch (RuntimeException e) {
      if (warnedOf != challenger.version() && !Thread.currentThread().isInterrupted()) {
        warnedOf = challenger.version();
        LOG.warn(
            "Model {} cannot be compared with the serving one. {}",
            warnedOf,
            KafkaFaults.explain(e));
      }
    }
  }

  private NewLabels take(Optional<TimeSpec> timeline) {
    lastArrival = Math.max(System.currentTimeMillis(), lastArrival + 1);
    List<FittedRow> rows = new ArrayList<>();
    for (int left = waiting.size(); left > 0; left--) {
      Joined joined = waiting.remove();
      Row row =
          timeline
              .map(spec -> RecordKeys.stamped(spec, joined.row, joined.key, joined.timestamp))
              .orElse(joined.row);
      rows.add(
          new FittedRow(
              row, ByteBuffer.wrap(SampleRows.write(row)), joined.timestamp, lastArrival));
    }
    return new NewLabels(column, rows, Past.NONE);
  }
}
