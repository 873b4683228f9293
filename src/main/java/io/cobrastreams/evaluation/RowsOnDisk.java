package io.cobrastreams.evaluation;

import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.NaiveForecasts;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.serving.Scorer;
import io.cobrastreams.training.SortedRows;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.function.BiConsumer;
import java.util.stream.StreamSupport;

/** A long file. A fair sample of the later rows is tested, each with all of its history. */
final class RowsOnDisk implements ReplayedRows {
  /** With so many, the RMSE of normal errors is known to a third of a percent. */
  private static final int MOST_TESTED = 50_000;

  /** A tested row, its features and all guesses at it take 1 kB, so a quarter of the heap. */
  private static final int HEAP_FOR_EACH_TESTED = 4000;

  /** Each part of a block costs a few passes over the history. */
  private static final int MOST_PARTS = 64;

  private final SortedRows rows;
  private final LabelScan labels;
  private final Untested untested;
  private final List<LabelledRow> later;

  RowsOnDisk(SortedRows rows, int mostTested, Untested untested) {
    this.rows = rows;
    this.untested = untested;
    labels = rows.labels();
    List<LabelledRow> sample = sample(labels, 2 * mostTested);
    later = List.copyOf(sample.subList(sample.size() / 2, sample.size()));
    if (sample.size() < rows.size()) {
      untested.noteSampleOf(rows.size() - rows.size() / 2);
    }
  }

  static int mostTested() {
    return (int) Math.min(MOST_TESTED, Runtime.getRuntime().maxMemory() / HEAP_FOR_EACH_TESTED);
  }

  /** A row's ticket follows from the row alone, so the file's order decides nothing. */
  private static List<LabelledRow> sample(LabelScan labels, int size) {
    record Ticket(double number, LabelledRow row) {}
    PriorityQueue<Ticket> lowest =
        new PriorityQueue<>(Comparator.comparingDouble(Ticket::number).reversed());
    for (LabelledRow row : labels.rows()) {
      double ticket = row.observation().ticket();
      if (lowest.size() < size || ticket < lowest.element().number) {
        lowest.add(new Ticket(ticket, row));
        if (lowest.size() > size) {
          lowest.remove();
        }
      }
    }
    return lowest.stream().map(Ticket::row).sorted(ORDER).toList();
  }

  @Override
  public TimeSpec timeline() {
    return labels.timeline();
  }

  @Override
  public List<LabelledRow> later() {
    return later;
  }

  @Override
  public long countUpTo(long time) {
    return StreamSupport.stream(rows.upTo(time).labels().rows().spliterator(), false).count();
  }

  @Override
  public TimedFit fitUpTo(long time, TrainingSettings settings) {
    long heap = Runtime.getRuntime().maxMemory() - (long) later.size() * HEAP_FOR_EACH_TESTED / 4;
    return new TimedFit(
        progress -> new Trainer(settings).within(heap).validate(rows.upTo(time), progress).model());
  }

  @Override
  public void replay(
      CobraModel model, List<LabelledRow> block, BiConsumer<CobraModel, LabelledRow> test) {
    replay(model, block, test, MOST_PARTS);
  }

  /** The live matrix holds the sampled entities' rows of the whole stretch, or it is halved. */
  private void replay(
      CobraModel model,
      List<LabelledRow> stretch,
      BiConsumer<CobraModel, LabelledRow> test,
      int parts) {
    Scorer scorer =
        model.scorer().reading(labels, stretch.stream().map(row -> row.row().get()).toList());
    // The model was fitted with no stored labels, so only a live scorer has any.
    boolean live = scorer.history().orElseThrow().labels() > 0;
    if (!live && parts > 1 && stretch.size() > 1) {
      Statistics.divide(stretch, 2).forEach(half -> replay(model, half, test, parts / 2));
      return;
    }
    if (!live) {
      untested.warn(
          "The heap is too small for the live matrix, so some rows were scored with the calibration of their fit. Raise -Xmx in COBRA_JAVA_OPTS.");
    }
    CobraModel reading = model.scoredBy(scorer);
    stretch.forEach(row -> test.accept(reading, row));
  }

  @Override
  public NaiveForecasts naive() {
    return NaiveForecasts.of(
        labels, later.stream().map(row -> timeline().place(row.observation())).toList());
  }
}
