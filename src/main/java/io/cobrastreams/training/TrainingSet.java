package io.cobrastreams.training;

import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.inference.ColumnRules;
import io.cobrastreams.feature.inference.ColumnRules.Readers;
import io.cobrastreams.feature.inference.ColumnRules.RowClock;
import io.cobrastreams.feature.inference.SchemaInference;
import io.cobrastreams.feature.schema.ComputedColumns;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.history.HistorySurvey;
import io.cobrastreams.history.LabelScan;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.model.Scaling;
import io.cobrastreams.training.rows.Draw;
import io.cobrastreams.training.rows.Example;
import io.cobrastreams.training.rows.LabelUnit;
import io.cobrastreams.training.rows.Leaks;
import io.cobrastreams.training.rows.Sampling;
import io.cobrastreams.training.rows.Surplus;
import io.cobrastreams.training.rows.WildLabels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The usable training rows as vectors, sorted, so that the order of their arrival is forgotten.
 *
 * @param skipped how many rows could not be used
 * @param wild those of them that were set aside for their labels
 * @param leaks the places of the features that give the label away
 * @param fitsAtOnce how many fits the heap has room for
 * @param draw null unless the rows have a time
 */
record TrainingSet(
    Label label,
    FeatureSchema schema,
    List<Example> examples,
    Scaling scaling,
    int skipped,
    List<Row> wild,
    List<Integer> leaks,
    int fitsAtOnce,
    Map<String, String> leftOut,
    List<String> warnings,
    @Nullable Draw draw) {

  /** Two fits at once hold about this many copies of a vector, and this much else for each row. */
  private static final int COPIES = 14;

  private static final int BYTES_BESIDE_A_ROW = 600;

  /** A term is in its vector, and in the sparse rows of two fits. */
  private static final int BYTES_PER_TERM = 28;

  private static final int ROWS_TO_WEIGH = 500;
  private static final long AMPLE_ROOM = 2;

  /** The drawn rows get one share of the heap; the fit needs the others. */
  private static final int HEAP_SHARES = 4;

  static TrainingSet of(List<Row> rows, TrainingSettings settings, long heapBytes) {
    return of(rows, rows, settings, heapBytes);
  }

  /** Takes the activity from the second rows, of which those with a label are among the first. */
  static TrainingSet of(
      List<Row> rows, List<Row> happened, TrainingSettings settings, long heapBytes) {
    LabelSurvey survey = new LabelSurvey(settings, rows);
    Label label = survey.label();
    TimeSpec timeline =
        settings
            .timeline()
            .map(given -> given.settledBy(rows).withClasses(label.classes()))
            .orElse(null);
    UsableRows usable = new UsableRows();
    if (timeline == null) {
      return of(rows, survey, usable, null, settings, heapBytes);
    }
    List<Row> timed =
        usable.passing(
            rows.stream().filter(row -> !UsableRows.isOnlyActivity(timeline, row)).toList(),
            labelCheck(label, rows).andThen(timeline::timeOf));
    usable.requireEnough(timed.size(), rows, settings.label);
    LabelScan labels =
        LabelScan.of(
            timeline,
            timed,
            happened.stream().filter(row -> UsableRows.isActivity(timeline, row)).toList());
    return of(
        new TrainingHistory(survey, labels, Trainer.ROWS_DRAWN, StoredLabels.OF_ALL_ENTITIES),
        usable,
        settings,
        heapBytes);
  }

  static TrainingSet of(
      TrainingHistory history, UsableRows usable, TrainingSettings settings, long heapBytes) {
    HistorySurvey measured = history.labels().survey(history.size());
    if (measured.extent().labels() == 0) {
      usable.requireEnough(0, List.of(), settings.label);
    }
    HistoryPlan plan = new HistoryPlan(history, measured, settings);
    Draw draw = plan.draw(heapBytes / HEAP_SHARES);
    TrainingSet set = of(draw.rows(), history.survey(), usable, draw, settings, heapBytes);
    set.warnings.addAll(plan.warnings(Objects.requireNonNull(set.historySpec())));
    history
        .stored()
        .warning(Objects.requireNonNull(set.draw), heapBytes * settings.cuts)
        .ifPresent(set.warnings::add);
    return set;
  }

  /** Returns how many rows the examples were made of. */
  int rows() {
    return examples.size() / (draw == null ? 1 : draw.turns());
  }

  /** Returns what the model needs of history, or null if the rows have no time. */
  @Nullable HistorySpec historySpec() {
    return draw == null ? null : draw.spec();
  }

  /** Returns what was drawn of rare classes beyond their share. */
  Surplus surplus() {
    return draw == null ? Surplus.NONE : draw.surplus();
  }

  static Consumer<Row> labelCheck(Label label, List<Row> rows) {
    Consumer<Row> readable = label::of;
    return readable.andThen(LabelUnit.of(label, rows)::check);
  }

  private static TrainingSet of(
      List<Row> rows,
      LabelSurvey survey,
      UsableRows sieve,
      @Nullable Draw drawn,
      TrainingSettings settings,
      long heapBytes) {
    Label label = survey.label();
    TimeSpec timeline = drawn == null ? null : drawn.spec().timeline();
    SchemaInference inference = new SchemaInference(columnRules(settings, timeline, rows));
    List<Row> usable = sieve.passing(rows, labelCheck(label, rows).andThen(inference::add));
    sieve.requireEnough(usable.size(), rows, settings.label);
    List<String> ofImports = new ArrayList<>();
    ComputedColumns computed = ImportedMachines.columns(settings.choice, label, usable, ofImports);
    List<String> carried = Learners.carriedColumns(settings.machines);
    SchemaInference.Result found = inference.finish(carried, settings.choice::needs);
    Draw draw =
        drawn == null
            ? null
            : ActivityChoice.of(
                drawn, usable, found.schema().withComputed(computed), settings, heapBytes);
    List<String> warnings = new ArrayList<>(found.warnings());
    FeatureSchema schema =
        found
            .schema()
            .withDerived(draw == null ? 0 : draw.spec().derivedNames().size())
            .withComputed(computed);
    warnings.addAll(ofImports);
    warnings.addAll(survey.warnings());
    sieve.note().ifPresent(warnings::add);
    long room = room(heapBytes * 3 / 4, schema, usable) / (draw == null ? 1 : draw.turns());
    usable = fitting(usable, Math.max(room, Trainer.MIN_ROWS), label, schema, draw, warnings);
    List<Example> examples = sorted(usable, label, schema, draw);
    List<Example> wild =
        settings.preset == TrainingSettings.Preset.PAPER || label.classes() != null
            ? List.of()
            : WildLabels.among(examples, schema.learnedWidth(), timeline != null);
    if (!wild.isEmpty()) {
      warnings.add(WildLabels.warning(settings.label, wild));
      Set<Example> aside = Set.copyOf(wild);
      examples = examples.stream().filter(example -> !aside.contains(example)).toList();
    }
    CurrentRows current =
        CurrentRows.of(examples, schema, draw == null ? null : draw.spec(), settings);
    current.warning().ifPresent(warnings::add);
    examples = current.examples();
    List<Integer> leaks = Leaks.among(schema, examples, label.classes() != null);
    leaks.forEach(place -> warnings.add(Leaks.warning(schema, place)));
    List<Row> wildRows = wild.stream().map(Example::source).distinct().toList();
    int fitsAtOnce = (int) Math.max(2, Math.min(2 * (room / examples.size()), Integer.MAX_VALUE));
    return new TrainingSet(
        label,
        schema,
        examples,
        current.scaling(),
        sieve.skipped() + wildRows.size(),
        wildRows,
        leaks,
        fitsAtOnce,
        found.leftOut(),
        warnings,
        draw);
  }

  /** Returns how columns are to be read, given the timeline that the rows have settled. */
  static ColumnRules columnRules(
      TrainingSettings settings, @Nullable TimeSpec settled, List<Row> rows) {
    Readers readers = Learners.hasPlugIn(settings.machines) ? Readers.PLUG_IN : Readers.BUILT_IN;
    return new ColumnRules(
        settings.label,
        settings.ignore.stream().filter(name -> !name.equals(ActivityChoice.IGNORED)).toList(),
        settings.types,
        settings.missingValues,
        settings.preset == TrainingSettings.Preset.PAPER ? Readers.PAPER : readers,
        settings.time.zone(),
        settled == null ? settings.time.format() : settled.format(),
        settled == null
            ? null
            : new RowClock(
                settled.time(),
                settled.format(),
                rows.stream().limit(1).flatMap(row -> settled.keyColumns(row).stream()).toList(),
                settings.hasHorizon()));
  }

  /** Returns as many of the rows as there is room for, and warns if that is not all. */
  private static List<Row> fitting(
      List<Row> rows,
      long room,
      Label label,
      FeatureSchema schema,
      @Nullable Draw draw,
      List<String> warnings) {
    int wanted = rows.size() + (draw == null ? 0 : draw.wanted() - draw.rows().size());
    int taken = (int) Math.min(room, rows.size());
    if (taken == wanted) {
      return rows;
    }
    warnings.add(
        "The heap holds only %s of the %s rows, so a random sample was used. Raise -Xmx to use all."
            .formatted(taken, wanted));
    return draw == null ? randomPart(rows, taken, label, schema) : rows.subList(0, taken);
  }

  /**
   * Returns how many rows fit. To count terms is to encode, so all are counted only if it is close.
   */
  private static long room(long bytes, FeatureSchema schema, List<Row> rows) {
    List<Row> few = Sampling.evenly(rows, ROWS_TO_WEIGH);
    long roughly = bytes / bytesPerRow(schema, few);
    return roughly >= AMPLE_ROOM * rows.size() ? roughly : bytes / bytesPerRow(schema, rows);
  }

  private static long bytesPerRow(FeatureSchema schema, List<Row> rows) {
    long terms =
        schema.layout().sources().isEmpty()
            ? 0
            : rows.stream()
                .mapToLong(row -> schema.encodeLeniently(row).length - schema.width())
                .sum();
    return COPIES * Double.BYTES * (long) schema.width()
        + BYTES_PER_TERM * terms / rows.size()
        + BYTES_BESIDE_A_ROW;
  }

  private static List<Example> sorted(
      List<Row> rows, Label label, FeatureSchema schema, @Nullable Draw draw) {
    return rows.stream()
        .flatMap(
            row ->
                draw == null
                    ? Stream.of(example(row, label, schema))
                    : draw.examples(row, label.of(row), schema))
        .sorted(
            Comparator.comparingLong(Example::time)
                .thenComparing(example -> example.place().entity())
                .thenComparingLong(example -> example.place().upTo())
                .thenComparing(Example::features, Arrays::compare)
                .thenComparingDouble(Example::label)
                .thenComparing(example -> example.source().key().orElse(""))
                .thenComparingLong(example -> spelling(example.source())))
        .toList();
  }

  /** Tells rows apart that machines see as one, since an explanation shows their texts. */
  private static long spelling(Row row) {
    long hash = 0;
    for (int cell = 0; cell < row.size(); cell++) {
      hash += row.isNumber(cell) || row.isMissing(cell) ? 0 : row.text(cell).hashCode();
    }
    return hash;
  }

  private static Example example(Row row, Label label, FeatureSchema schema) {
    return new Example(schema.encodeLeniently(row), label.of(row), Example.NOWHERE, row);
  }

  /** Chooses by a hash of the content, holding one vector at a time. */
  private static List<Row> randomPart(List<Row> rows, int size, Label label, FeatureSchema schema) {
    record Ticket(Row row, long number) {}
    // Equal rows need tickets of their own, or they would all be kept or all be dropped.
    Map<Long, Integer> seen = new HashMap<>();
    List<Ticket> tickets = new ArrayList<>();
    for (Row row : rows) {
      long hash = hash(example(row, label, schema));
      tickets.add(
          new Ticket(
              row, new SplittableRandom(hash + seen.merge(hash, 1, Integer::sum)).nextLong()));
    }
    return tickets.stream()
        .sorted(Comparator.comparingLong(Ticket::number))
        .limit(size)
        .map(Ticket::row)
        .toList();
  }

  private static long hash(Example example) {
    long hash = Double.doubleToLongBits(example.label());
    for (double feature : example.features()) {
      hash = new SplittableRandom(hash).nextLong() ^ Double.doubleToLongBits(feature);
    }
    return new SplittableRandom(hash).nextLong();
  }
}
