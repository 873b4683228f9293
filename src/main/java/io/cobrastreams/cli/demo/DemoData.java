package io.cobrastreams.cli.demo;

import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.format.RowEncoder;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.training.LabelSurvey;
import io.cobrastreams.training.Task;
import io.cobrastreams.training.Trainer;
import io.cobrastreams.training.TrainingSettings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The demo's labelled rows. The first are to learn from and the last are held out. If they have a
 * time they are in its order, and between those two lie the rows whose labels come too late for the
 * first fit.
 *
 * @param source where they came from, in words
 * @param generator gives these rows and no end of new ones; null for a file
 */
public record DemoData(
    String source,
    TrainingSettings settings,
    List<Row> rows,
    int firstHeldOut,
    @Nullable Supplier<Stream<Row>> generator) {
  /** The label of the generated rows. */
  public static final String GENERATED_LABEL = ShopSales.LABEL;

  /** The label that asks for generated events in their place. */
  public static final String PAYMENTS_LABEL = FraudStream.LABEL;

  /** Rows with a time are held out in so many rounds. A generated round is as long as its delay. */
  static final int ROUNDS = 8;

  private static final Duration GENERATED_HISTORY = Duration.ofDays(35);
  private static final int MAX_ROWS = 10_000;
  private static final int MIN_HELD_OUT = 5;

  /** A row to be scored, and whether its true value is to follow. */
  record Visit(Row row, boolean judged) {}

  /** Generates a stream, and gives the settings its time, entity and delay. */
  public static DemoData generate(TrainingSettings settings) {
    return settings.label().equals(PAYMENTS_LABEL)
        ? generate(
            "a generated stream of card payments", FraudStream.timed(settings), FraudStream::rows)
        : generate("a generated stream of five shops", ShopSales.timed(settings), ShopSales::rows);
  }

  private static DemoData generate(
      String source, TrainingSettings settings, Supplier<Stream<Row>> generator) {
    TimeSpec timeline = settings.timeline().orElseThrow();
    long heldOutFrom =
        timeline.timeOf(generator.get().findFirst().orElseThrow()) + GENERATED_HISTORY.toMillis();
    long end = heldOutFrom + ROUNDS * timeline.delay().toMillis();
    List<Row> rows = generator.get().takeWhile(row -> timeline.timeOf(row) < end).toList();
    int known = (int) rows.stream().filter(row -> timeline.timeOf(row) < heldOutFrom).count();
    return new DemoData(source, settings, rows, known, generator);
  }

  /** Tells whether there is no end of new rows. */
  public boolean generated() {
    return generator != null;
  }

  /** Holds out a fifth of a file's rows: the newest if they have a time, or else any. */
  public static DemoData of(String source, List<Row> file, TrainingSettings given) {
    Optional<TimeSpec> timeline = given.timeline().map(named -> named.settledBy(file));
    Label label = new LabelSurvey(given, file).label();
    TrainingSettings.Builder settled = given.toBuilder();
    timeline.ifPresent(found -> settled.timeFormat(found.format()));
    TrainingSettings settings =
        settled.task(label.classes() == null ? given.task() : Task.CLASSIFICATION).build();
    List<Row> rows = new ArrayList<>(file);
    rows.removeIf(row -> !label.isIn(row));
    timeline.ifPresent(found -> rows.removeIf(row -> !found.hasTime(row)));
    if (rows.isEmpty()) {
      // The trainer knows best why: it names the column that was probably meant.
      new Trainer(settings).train(file);
    }
    int needed = Trainer.MIN_ROWS + MIN_HELD_OUT;
    if (rows.size() < needed) {
      throw new CobraException(
          "%s has %d rows with a label, and the demo needs %d."
              .formatted(source, rows.size(), needed));
    }
    Collections.shuffle(rows, new Random(1));
    timeline.ifPresent(found -> rows.sort(Comparator.comparingLong(found::timeOf)));
    List<Row> kept = List.copyOf(rows.subList(Math.max(0, rows.size() - MAX_ROWS), rows.size()));
    DemoData data =
        new DemoData(
            kept.size() < rows.size() ? "10,000 rows of " + source : source,
            settings,
            kept,
            Math.max(Trainer.MIN_ROWS, kept.size() - kept.size() / 5),
            null);
    if (data.training().size() < Trainer.MIN_ROWS) {
      throw new CobraException(
          "Only %d labels of %s are known when its last fifth begins, and a fit needs %d. Check --time and --label-delay."
              .formatted(data.training().size(), source, Trainer.MIN_ROWS));
    }
    return data;
  }

  /** Returns the rows of the first fit. */
  public List<Row> training() {
    return rows.subList(0, knownTo(heldOut().get(0)));
  }

  List<Row> heldOut() {
    return rows.subList(firstHeldOut, rows.size());
  }

  /** Returns how many rows, from the first on, have labels that a held-out row may use. */
  int knownTo(Row record) {
    if (settings.timeline().isEmpty()) {
      return firstHeldOut;
    }
    TimeSpec timeline = settings.timeline().get();
    long upTo = timeline.timeOf(record) - timeline.delayMillis();
    return (int) rows.stream().takeWhile(row -> timeline.timeOf(row) <= upTo).count();
  }

  /**
   * Returns rows without end: the next ones if they are generated, or else the file's again. The
   * held-out rows alone, over and over, would look like drift, so training rows go between them.
   * Those would flatter the model, and are not judged.
   */
  Iterator<Visit> endless() {
    if (generator != null) {
      return generator.get().skip(rows.size()).map(row -> new Visit(row, true)).iterator();
    }
    List<Row> others = new ArrayList<>(training());
    Collections.shuffle(others, new Random(1));
    List<Visit> lap = new ArrayList<>();
    int share = Math.max(1, others.size() / heldOut().size());
    for (int place = 0; place < heldOut().size(); place++) {
      lap.add(new Visit(heldOut().get(place), true));
      IntStream.range(share * place, share * (place + 1))
          .forEach(other -> lap.add(new Visit(others.get(other % others.size()), false)));
    }
    return Stream.generate(() -> lap).flatMap(List::stream).iterator();
  }

  double truth(Row row) {
    return new Label(settings.label()).of(row);
  }

  String trueClass(Row row) {
    return new Label(settings.label()).spellingIn(row);
  }

  /** Returns a row's true value as a record of the labels topic. */
  byte[] labelRecord(Row row) {
    return RowEncoder.json(
        Row.builder().text(settings.label(), row.text(row.indexOf(settings.label()))).build());
  }

  Row withoutLabel(Row row) {
    Row.Builder features = Row.builder();
    int hidden = row.indexOf(settings.label());
    for (int cell = 0; cell < row.size(); cell++) {
      if (cell != hidden) {
        features.text(row.name(cell), row.text(cell));
      }
    }
    return features.build();
  }
}
