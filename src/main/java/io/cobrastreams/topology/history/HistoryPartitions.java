package io.cobrastreams.topology.history;

import io.cobrastreams.history.HistorySize;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.apache.kafka.streams.processor.api.ProcessingContext;

/** The partitions of the history that this instance holds. Thread-safe. */
public final class HistoryPartitions {
  private final Map<Integer, HistoryPartition> held = new ConcurrentHashMap<>();

  /** Returns the partition of a running task. */
  public HistoryPartition of(ProcessingContext task) {
    return Objects.requireNonNull(held.get(task.taskId().partition()));
  }

  HistorySize size() {
    return held.values().stream()
        .map(HistoryPartition::size)
        .reduce(HistorySize.NONE, HistorySize::plus);
  }

  void opened(int number, HistoryPartition partition) {
    held.put(number, partition);
  }

  /** Another thread may have opened it again by now. */
  void closed(int number, HistoryPartition partition) {
    held.remove(number, partition);
  }
}
