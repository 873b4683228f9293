package io.cobrastreams.training.calibration;

import io.cobrastreams.consensus.Repeats;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Machine;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * What the serving machines say about rows whose features recur, as all do in data of a few
 * categories. In a cross-fitted matrix such rows agree exactly with their fellows in the same fold,
 * so any epsilon seems to find neighbors. A record's outputs come from other machines, and do not.
 *
 * @param share the part of all rows whose features recur
 * @param outputs for a sample of those rows
 */
public record Recurrence(double share, List<double[]> outputs) {
  public static final Recurrence NONE = new Recurrence(0, List.of());

  private static final int SAMPLE = 300;

  public static Recurrence of(Dataset rows, List<Machine> serving) {
    Dataset distinct = rows.distinct();
    List<Long> keys =
        IntStream.range(0, distinct.rows())
            .mapToObj(row -> Repeats.key(distinct.row(row)))
            .toList();
    Map<Long, Integer> counts =
        keys.stream().collect(Collectors.toMap(key -> key, key -> 1, Integer::sum));
    Dataset recurring = distinct.where(row -> counts.getOrDefault(keys.get(row), 0) > 1);
    return new Recurrence(
        (double) recurring.rows() / distinct.rows(),
        IntStream.range(0, Math.min(SAMPLE, recurring.rows()))
            .mapToObj(recurring::row)
            .map(
                vector ->
                    serving.stream().mapToDouble(machine -> machine.predict(vector)).toArray())
            .toList());
  }
}
