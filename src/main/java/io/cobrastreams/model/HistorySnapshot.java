package io.cobrastreams.model;

import io.cobrastreams.history.Extent;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.RowNumbers;
import io.cobrastreams.history.SeriesNames;
import io.cobrastreams.history.Spelling;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * The labels that are stored with a model, by entity and then by time. Nobody changes the arrays.
 *
 * @param counts how many of the labels each entity has
 * @param labels 0 in a {@linkplain SeriesNames series} of rows that have none
 * @param written each entity as its newest row wrote it; none if all are known by those names
 * @param clocks for each label, its {@link Spelling#offset}; none if all are 0
 * @param numbers for each label, as many cells of its {@link RowNumbers} as any has, or 0s
 * @param sources none, unless the labels are a part of a topic's history
 * @param offsets where that history's changelog ended, in each partition, when they were taken
 */
public record HistorySnapshot(
    List<String> entities,
    List<Integer> counts,
    long[] times,
    int[] contents,
    double[] labels,
    List<String> written,
    int[] clocks,
    long[] numbers,
    int[] sources,
    List<Long> offsets) {
  /** What a model without a time column holds. */
  public static final HistorySnapshot EMPTY = of(labels -> {});

  public HistorySnapshot {
    if (entities.size() != counts.size()
        || counts.stream().mapToLong(count -> count).sum() != times.length
        || contents.length != times.length
        || labels.length != times.length
        || (!written.isEmpty() && written.size() != entities.size())
        || (clocks.length > 0 && clocks.length != times.length)
        || (sources.length > 0 && sources.length != times.length)) {
      throw new IllegalArgumentException("the stored labels do not suit each other");
    }
  }

  /** Packs the labels that a source hands over, by entity and then by time. */
  public static HistorySnapshot of(Consumer<Consumer<Observation>> source) {
    Map<String, Integer> counts = new LinkedHashMap<>();
    LongStream.Builder times = LongStream.builder();
    IntStream.Builder contents = IntStream.builder();
    DoubleStream.Builder labels = DoubleStream.builder();
    IntStream.Builder sources = IntStream.builder();
    Map<String, String> written = new HashMap<>();
    IntStream.Builder clocks = IntStream.builder();
    List<RowNumbers> numbers = new ArrayList<>();
    source.accept(
        each -> {
          written.compute(each.entity(), (entity, earlier) -> each.spelling().entity());
          clocks.add(each.spelling().offset());
          numbers.add(each.spelling().numbers());
          counts.merge(each.entity(), 1, Integer::sum);
          times.add(each.time());
          contents.add(each.content());
          labels.add(SeriesNames.isUnlabelled(each.entity()) ? 0 : each.label());
          sources.add(each.source());
        });
    int[] offsets = clocks.build().toArray();
    int width = numbers.stream().mapToInt(each -> each.cells().length).max().orElse(0);
    return new HistorySnapshot(
        List.copyOf(counts.keySet()),
        List.copyOf(counts.values()),
        times.build().toArray(),
        contents.build().toArray(),
        labels.build().toArray(),
        written.isEmpty()
            ? List.of()
            : counts.keySet().stream().map(entity -> written.getOrDefault(entity, entity)).toList(),
        Arrays.stream(offsets).allMatch(offset -> offset == 0) ? new int[0] : offsets,
        width == 0
            ? new long[0]
            : numbers.stream()
                .flatMapToLong(each -> Arrays.stream(Arrays.copyOf(each.cells(), width)))
                .toArray(),
        sources.build().toArray(),
        List.of());
  }

  /** Returns these labels as a file holds them: any row of the same content replaces one. */
  public HistorySnapshot detached() {
    return new HistorySnapshot(
        entities, counts, times, contents, labels, written, clocks, numbers, new int[0], List.of());
  }

  /** Returns these labels as those of a changelog that ended at these offsets. */
  public HistorySnapshot endingAt(List<Long> ends) {
    return new HistorySnapshot(
        entities, counts, times, contents, labels, written, clocks, numbers, sources, ends);
  }

  public Extent extent() {
    LongSummaryStatistics range = Arrays.stream(times).summaryStatistics();
    return new Extent(times.length, entities.size(), range.getMin(), range.getMax());
  }

  public void forEach(Consumer<Observation> action) {
    int at = 0;
    int width = numbers.length / Math.max(1, times.length);
    for (int entity = 0; entity < entities.size(); entity++) {
      String name =
          written.isEmpty() || written.get(entity).equals(entities.get(entity))
              ? null
              : written.get(entity);
      for (int end = at + counts.get(entity); at < end; at++) {
        int source = sources.length == 0 ? Observation.HELD : sources[at];
        action.accept(
            new Observation(
                entities.get(entity),
                times[at],
                contents[at],
                source,
                SeriesNames.isUnlabelled(entities.get(entity)) ? Double.NaN : labels[at],
                Spelling.of(
                    name,
                    clocks.length == 0 ? 0 : clocks[at],
                    width == 0
                        ? RowNumbers.NONE
                        : RowNumbers.of(
                            Arrays.copyOfRange(numbers, at * width, (at + 1) * width)))));
      }
    }
  }
}
