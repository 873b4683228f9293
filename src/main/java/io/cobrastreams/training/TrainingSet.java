package io.cobrastreams.training;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.FeatureSchema;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.inference.ColumnRules;
import io.cobrastreams.feature.inference.ColumnRules.Readers;
import io.cobrastreams.feature.inference.ColumnRules.RowClock;
import io.cobrastreams.feature.inference.SchemaInference;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.HistorySpec;
import io.cobrastreams.training.rows.Example;
import io.cobrastreams.training.rows.LabelUnit;
import io.cobrastreams.training.rows.Leaks;
import io.cobrastreams.training.rows.Sampling;
import io.cobrastreams.training.rows.TimedRows;
import io.cobrastreams.training.rows.WildLabels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * The usable training rows as vectors, sorted, so that the order of their arrival is forgotten.
 *
 * @param skipped how many rows could not be used
 * @param wild those of them that were set aside for their labels
 * @param leaks the places of the features that give the label away
 * @param fitsAtOnce how many fits the heap has room for
 * @param temporal null unless the rows have a time
 */
record TrainingSet(
    Label label,
    FeatureSchema schema,
    List<Example> examples,
    int skipped,
    List<Row> wild,
    List<Integer> leaks,
    int fitsAtOnce,
    Map<String, String> leftOut,
    List<String> warnings,
    @Nullable HistorySpec temporal) {

  /** Two fits at once hold about this many copies of a vector, and this much else for each row. */
  private static final int COPIES = 14;

  private static final int BYTES_BESIDE_A_ROW = 600;

  /** A term is in its vector, and in the sparse rows of two fits. */
  private static final int BYTES_PER_TERM = 28;

  private static final int ROWS_TO_WEIGH = 500;
  private static final long AMPLE_ROOM = 2;

  static TrainingSet of(List<Row> rows, TrainingSettings settings, long heapBytes) {
    LabelSurvey survey = new LabelSurvey(settings, rows);
    Label label = survey.label();
    TimeSpec timeline =
        settings
            .timeline()
            .map(given -> given.settledBy(rows).withClasses(label.classes()))
            .orElse(null);
    SchemaInference inference = new SchemaInference(columnRules(settings, timeline));
    List<Row> usable = new ArrayList<>();
    TreeMap<String, Integer> faults = new TreeMap<>();
    LabelUnit unit = LabelUnit.of(label, rows);
    for (Row row : rows) {
      try {
        label.of(row);
        unit.check(row);
        if (timeline != null) {
          timeline.timeOf(row);
        }
        inference.add(row);
        usable.add(row);
      } catch (BadRecordException e) {
        faults.merge(String.valueOf(e.getMessage()), 1, Integer::sum);
      }
    }
    int skipped = rows.size() - usable.size();
    String skipNote = skipped == 0 ? "" : skipNote(skipped, faults);
    if (usable.size() < Trainer.MIN_ROWS) {
      throw tooFew(rows, usable.size(), settings.label, skipNote);
    }
    List<String> carried = Learners.carriedColumns(settings.machines);
    SchemaInference.Result found = inference.finish(carried, settings.learns());
    HistorySpec temporal =
        timeline == null ? null : TimedRows.gather(timeline, usable, settings.coverage);
    FeatureSchema schema =
        found.schema().withDerived(temporal == null ? 0 : temporal.features().names().size());
    List<String> warnings = new ArrayList<>(found.warnings());
    warnings.addAll(survey.warnings());
    if (skipped > 0) {
      warnings.add(skipNote);
    }
    long room = room(heapBytes * 3 / 4, schema, usable);
    usable = fitting(usable, Math.max(room, Trainer.MIN_ROWS), label, schema, timeline, warnings);
    List<Example> examples = sorted(usable, label, schema, temporal);
    List<Example> wild =
        settings.preset == TrainingSettings.Preset.PAPER || label.classes() != null
            ? List.of()
            : WildLabels.among(examples, schema.learnedWidth(), timeline);
    if (!wild.isEmpty()) {
      warnings.add(WildLabels.warning(settings.label, wild));
      Set<Example> aside = Set.copyOf(wild);
      examples = examples.stream().filter(example -> !aside.contains(example)).toList();
    }
    List<Integer> leaks = Leaks.among(schema, examples, label.classes() != null);
    leaks.forEach(place -> warnings.add(Leaks.warning(schema, place)));
    int fitsAtOnce = (int) Math.max(2, Math.min(2 * (room / examples.size()), Integer.MAX_VALUE));
    return new TrainingSet(
        label,
        schema,
        examples,
        skipped + wild.size(),
        wild.stream().map(Example::source).toList(),
        leaks,
        fitsAtOnce,
        found.leftOut(),
        List.copyOf(warnings),
        temporal);
  }

  /** Returns how columns are to be read, given the timeline that the rows have settled. */
  private static ColumnRules columnRules(TrainingSettings settings, @Nullable TimeSpec settled) {
    Readers readers = Learners.hasPlugIn(settings.machines) ? Readers.PLUG_IN : Readers.BUILT_IN;
    return new ColumnRules(
        settings.label,
        settings.ignore,
        settings.types,
        settings.preset == TrainingSettings.Preset.PAPER ? Readers.PAPER : readers,
        settings.time.zone(),
        settled == null ? settings.time.format() : settled.format(),
        settled == null ? null : new RowClock(settled.time(), settled.format(), settled.entity()));
  }

  /** Returns as many of the rows as there is room for, and warns if that is not all. */
  private static List<Row> fitting(
      List<Row> rows,
      long room,
      Label label,
      FeatureSchema schema,
      @Nullable TimeSpec timeline,
      List<String> warnings) {
    if (rows.size() <= room) {
      return rows;
    }
    warnings.add(
        "The heap holds only %s of the %s rows, so %s used. Raise -Xmx to use all."
            .formatted(
                room, rows.size(), timeline == null ? "a random sample was" : "the newest were"));
    return timeline == null
        ? randomPart(rows, (int) room, label, schema)
        : TimedRows.newest(timeline, rows, (int) room);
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
      List<Row> rows, Label label, FeatureSchema schema, @Nullable HistorySpec temporal) {
    return rows.stream()
        .map(row -> example(row, label, schema, temporal))
        .sorted(
            Comparator.comparing(Example::features, Arrays::compare)
                .thenComparingDouble(Example::label)
                .thenComparingLong(Example::time)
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

  private static Example example(
      Row row, Label label, FeatureSchema schema, @Nullable HistorySpec temporal) {
    double[] vector = schema.encodeLeniently(row);
    long time = temporal == null ? 0 : TimedRows.write(temporal, row, vector, schema);
    return new Example(vector, label.of(row), time, row);
  }

  /** Chooses by a hash of the content, holding one vector at a time. */
  private static List<Row> randomPart(List<Row> rows, int size, Label label, FeatureSchema schema) {
    record Ticket(Row row, long number) {}
    // Equal rows need tickets of their own, or they would all be kept or all be dropped.
    Map<Long, Integer> seen = new HashMap<>();
    List<Ticket> tickets = new ArrayList<>();
    for (Row row : rows) {
      long hash = hash(example(row, label, schema, null));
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

  private static String skipNote(int skipped, TreeMap<String, Integer> faults) {
    String commonest =
        faults.entrySet().stream().max(Map.Entry.comparingByValue()).orElseThrow().getKey();
    String count = skipped == 1 ? "1 row was skipped" : skipped + " rows were skipped";
    return count + (faults.size() == 1 ? ": " : ", for example: ") + commonest;
  }

  private static CobraException tooFew(List<Row> rows, int usable, String label, String skipNote) {
    if (!rows.isEmpty() && rows.stream().allMatch(row -> row.indexOf(label) < 0)) {
      Set<String> names = new TreeSet<>();
      for (Row row : rows.subList(0, Math.min(rows.size(), 100))) {
        for (int cell = 0; cell < row.size(); cell++) {
          names.add(row.name(cell));
        }
      }
      return new CobraException(
          "No row has the label "
              + Cells.quote(label)
              + Names.nearest(label, names)
                  .map(nearest -> ". Did you mean " + Cells.quote(nearest) + "?")
                  .orElse("."));
    }
    return new CobraException(
        String.format(
                "A fit needs at least %s rows with a label, but there are %s. %s",
                Trainer.MIN_ROWS, usable, skipNote)
            .strip());
  }
}
