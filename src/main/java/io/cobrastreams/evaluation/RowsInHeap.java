package io.cobrastreams.evaluation;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.Row;
import io.cobrastreams.history.History;
import io.cobrastreams.history.LabelledRow;
import io.cobrastreams.history.NaiveForecasts;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.training.LabelSurvey;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** A short file. Every later row is tested, by the same road as in {@code cobra predict}. */
final class RowsInHeap implements ReplayedRows {
  private final List<Row> file;
  private final TimeSpec timeline;
  private final List<LabelledRow> rows = new ArrayList<>();
  private final List<Row> unlabelled = new ArrayList<>();

  RowsInHeap(TrainingSettings given, List<Row> file, Untested untested) {
    this.file = file;
    Classes classes = new LabelSurvey(given, file).label().classes();
    timeline = given.timeline().orElseThrow().settledBy(file).withClasses(classes);
    for (Row row : file) {
      try {
        rows.add(new LabelledRow(timeline.observe(row), () -> row));
      } catch (BadRecordException refusal) {
        if (timeline.hasTime(row) && !timeline.reading().isIn(row)) {
          unlabelled.add(row);
        }
        untested.refuse(refusal);
      }
    }
    rows.sort(ORDER);
    if (rows.size() < Trainer.MIN_ROWS) {
      // The trainer has the better message: it names the fault, or suggests a column.
      new Trainer(given).train(file);
    }
  }

  @Override
  public TimeSpec timeline() {
    return timeline;
  }

  @Override
  public List<LabelledRow> later() {
    return rows.subList(rows.size() / 2, rows.size());
  }

  @Override
  public long countUpTo(long time) {
    return upTo(time).size();
  }

  @Override
  public TimedFit fitUpTo(long time, TrainingSettings settings) {
    List<Row> activity = unlabelled.stream().filter(row -> timeline.timeOf(row) <= time).toList();
    return new TimedFit(
        progress -> new Trainer(settings).validate(upTo(time), activity, progress).model());
  }

  @Override
  public void replay(
      CobraModel model, List<LabelledRow> block, BiConsumer<CobraModel, LabelledRow> test) {
    CobraModel live = model.knowing(file);
    block.forEach(row -> test.accept(live, row));
  }

  @Override
  public NaiveForecasts naive() {
    History labels = new History(timeline, 0);
    labels.learn(file);
    return new NaiveForecasts(labels);
  }

  private List<Row> upTo(long time) {
    return rows.stream()
        .takeWhile(row -> row.observation().time() <= time)
        .map(row -> row.row().get())
        .toList();
  }
}
