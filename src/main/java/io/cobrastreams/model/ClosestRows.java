package io.cobrastreams.model;

import io.cobrastreams.consensus.Rule;
import io.cobrastreams.explanation.ExplanationParts;
import io.cobrastreams.explanation.RowArchive.ShownRow;
import io.cobrastreams.history.LabelledRow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lists one record's closest neighbors. It scans the matrix, since the index knows only sums. */
final class ClosestRows {
  /** Rows past this many characters come without features, so that a prediction fits a topic. */
  private static final int MOST_CHARACTERS = 100_000;

  private static final int CHARACTERS_OF_A_NUMBER = 24;
  private static final Comparator<NearRow> CLOSEST_FIRST =
      Comparator.comparingDouble(NearRow::distance)
          .thenComparingDouble(NearRow::total)
          .thenComparingInt(NearRow::row);

  private final int limit;
  private final List<String> machines;
  private final @Nullable ExplanationParts parts;
  private final List<LabelledRow> newer;

  /** One cut's matrix and rule, and its machines' outputs for the record. */
  record CutView(double[][] matrix, double[] labels, Rule rule, double[] outputs) {
    double gap(int machine, int row) {
      return Math.abs(matrix[machine][row] - outputs[machine]);
    }
  }

  private record NearRow(int cut, int row, double distance, double total) {}

  /** Takes the rows that a live matrix has gained since the fit, oldest first. */
  ClosestRows(
      int limit, List<String> machines, @Nullable ExplanationParts parts, List<LabelledRow> newer) {
    this.limit = limit;
    this.machines = machines;
    this.parts = parts;
    this.newer = newer;
  }

  List<Neighbor> among(List<CutView> cuts) {
    List<NearRow> nearest =
        IntStream.range(0, cuts.size())
            .boxed()
            .flatMap(cut -> scan(cut, cuts.get(cut)).stream())
            .sorted(Comparator.comparingDouble(NearRow::distance))
            .limit(limit)
            .toList();
    List<Neighbor> neighbors = new ArrayList<>();
    long characters = 0;
    for (NearRow near : nearest) {
      CutView cut = cuts.get(near.cut);
      ShownRow shown = shown(near.cut, cut.labels.length - 1 - near.row);
      characters += length(shown.features());
      neighbors.add(
          new Neighbor(
              cut.labels[near.row],
              near.distance,
              agreed(cut, near.row),
              shown.key(),
              characters <= MOST_CHARACTERS ? shown.features() : Map.of()));
    }
    return List.copyOf(neighbors);
  }

  private List<NearRow> scan(int place, CutView cut) {
    PriorityQueue<NearRow> kept = new PriorityQueue<>(CLOSEST_FIRST.reversed());

    double[] gaps = new double[cut.outputs.length];
    int quorum = cut.rule.quorum();
    // Once the list is full, only a row within its farthest one's distance can join it.
    double reach = cut.rule.epsilon();
    for (int row = 0; row < cut.labels.length; row++) {
      int agreeing = 0;
      for (int m = 0; m < gaps.length; m++) {
        gaps[m] = cut.gap(m, row);
        agreeing += gaps[m] <= reach ? 1 : 0;
      }
      if (agreeing >= quorum) {
        Arrays.sort(gaps);
        kept.add(new NearRow(place, row, gaps[quorum - 1], Arrays.stream(gaps).sum()));
        if (kept.size() > limit) {
          kept.remove();
          reach = kept.element().distance;
        }
      }
    }
    return kept.stream().sorted(CLOSEST_FIRST).toList();
  }

  private List<String> agreed(CutView cut, int row) {
    return IntStream.range(0, cut.outputs.length)
        .filter(m -> cut.gap(m, row) <= cut.rule.epsilon())
        .mapToObj(machines::get)
        .toList();
  }

  private ShownRow shown(int cut, int fromEnd) {
    if (parts == null || parts.archive() == null) {
      return ShownRow.NONE;
    }
    return fromEnd < newer.size()
        ? parts.archive().show(newer.get(newer.size() - 1 - fromEnd).row().get())
        : parts.row(cut, fromEnd - newer.size());
  }

  private static long length(Map<String, Object> features) {
    return features.entrySet().stream()
        .mapToLong(
            cell ->
                cell.getKey().length()
                    + (cell.getValue() instanceof String text
                        ? text.length()
                        : CHARACTERS_OF_A_NUMBER))
        .sum();
  }
}
