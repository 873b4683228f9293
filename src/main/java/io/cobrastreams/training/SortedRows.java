package io.cobrastreams.training;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.history.WrittenLabel;
import io.cobrastreams.history.sort.LabelSorter;
import io.cobrastreams.model.HistorySpec;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.AbstractList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntConsumer;

/**
 * The rows of a long file with a time column, sorted on disk. They are looked over exactly as those
 * of a short file are, so a fit gives the same model.
 */
public final class SortedRows implements AutoCloseable {
  /** The label's kind, the form of the times, the label's unit, and the sort itself. */
  private static final List<String> PASSES =
      List.of("checking labels", "checking times", "checking units", "sorting rows");

  private static final int ROWS_BETWEEN_REPORTS = 1 << 14;

  private final LabelSurvey survey;
  private final UsableRows usable;
  private final LabelSorter sorter;
  private final LabelScan labels;
  private long size;

  /**
   * Sorts rows by the time column that the settings name.
   *
   * @param rows may lie on disk: they are gone through a few times, and none is held on to
   * @param refused hears of each row that has no usable label or time
   */
  public SortedRows(
      TrainingSettings settings,
      List<Row> rows,
      Path folder,
      Progress progress,
      Consumer<BadRecordException> refused) {
    survey = new LabelSurvey(settings, pass(0, rows, progress));
    TimeSpec timeline =
        settings
            .timeline()
            .orElseThrow()
            .settledBy(pass(1, rows, progress))
            .withClasses(survey.label().classes());
    Consumer<Row> check =
        TrainingSet.labelCheck(survey.label(), pass(2, rows, progress)).andThen(timeline::timeOf);
    usable = new UsableRows(refused);
    sorter =
        LabelSorter.keepingCopies(folder, number -> rows.get(ByteBuffer.wrap(number).getInt()));
    try {
      int number = 0;
      for (Row row : pass(3, rows, progress)) {
        byte[] place = ByteBuffer.allocate(Integer.BYTES).putInt(number).array();
        if (!UsableRows.isOnlyActivity(timeline, row) && usable.passes(row, check)) {
          sorter.put(new WrittenLabel(timeline.observe(row), 0), place);
          size++;
        } else if (UsableRows.isActivity(timeline, row)) {
          sorter.put(new WrittenLabel(timeline.unlabelled(row), 0), place);
        }
        number++;
      }
      usable.requireEnough(size, rows, settings.label);
      // Classes were sorted as their places, and must not be looked up again.
      LabelScan sorted = sorter.scan(timeline.withClasses(null));
      labels = new LabelScan(timeline, sorted.rows(), sorted.beside());
    } catch (RuntimeException | Error e) {
      sorter.close();
      throw e;
    }
  }

  /** Returns the usable rows, with the format of their times and their classes settled. */
  public LabelScan labels() {
    return labels;
  }

  /** Returns the number of usable rows. */
  public long size() {
    return size;
  }

  /** Returns the rows up to a time, for a model that is tested and never saved. */
  public TrainingHistory upTo(long time) {
    return new TrainingHistory(survey, labels.upTo(time), Trainer.ROWS_DRAWN, StoredLabels.NONE);
  }

  /** Returns what a fit on all rows would make of their history. */
  public HistorySpec plan(TrainingSettings settings) {
    return new HistoryPlan(all(), labels.survey(Trainer.ROWS_DRAWN), settings).spec();
  }

  TrainingHistory all() {
    return new TrainingHistory(survey, labels, Trainer.ROWS_DRAWN, StoredLabels.OF_ALL_ENTITIES);
  }

  /** Returns the count of the rows that were skipped, for a fit to add its own to. */
  UsableRows skipped() {
    return usable.copy();
  }

  /** Returns the rows as a list that reports, in percent, how far all passes have come. */
  private static List<Row> pass(int pass, List<Row> rows, Progress progress) {
    IntConsumer report =
        row ->
            progress.advanced(
                PASSES.get(pass),
                (int) (100 * (pass + (double) row / rows.size()) / PASSES.size()),
                100);
    return new AbstractList<>() {
      @Override
      public Row get(int index) {
        if (index % ROWS_BETWEEN_REPORTS == 0) {
          report.accept(index);
        }
        return rows.get(index);
      }

      @Override
      public int size() {
        return rows.size();
      }
    };
  }

  @Override
  public void close() {
    sorter.close();
  }
}
