package io.cobrastreams.training;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Classes;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.Label;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.schema.ComputedColumn;
import io.cobrastreams.feature.schema.ComputedColumns;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.machine.ColumnMachine;
import io.cobrastreams.machine.Dataset;
import io.cobrastreams.machine.Learner;
import io.cobrastreams.machine.Machine;
import io.cobrastreams.machine.imported.ImportedColumn;
import io.cobrastreams.machine.imported.ImportedFile;
import io.cobrastreams.machine.imported.ImportedModel;
import io.cobrastreams.model.CobraModel;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;

/** Makes machines of imported models: checks each against the rows, and matches up the classes. */
public final class ImportedMachines {
  private static final int ROWS_TO_TRY = 200;

  private ImportedMachines() {}

  /**
   * Returns settings under which a file that was published stays a machine, from fit to fit.
   * Settings that name a file of their own are left as they are.
   */
  public static TrainingSettings inheriting(TrainingSettings settings, CobraModel serving) {
    List<ImportedFile> files = ImportedFile.in(serving.schema());
    boolean published =
        !serving.isFitted()
            || (serving.report().settings().containsKey(MachineChoice.INHERITED)
                && Names.key(serving.label().name()).equals(Names.key(settings.label)));
    return files.isEmpty() || !published || !settings.choice.files().isEmpty()
        ? settings
        : settings.toBuilder()
            .choosing(new MachineChoice(settings.choice.named(), files, true))
            .build();
  }

  /** Tells whether a fit holds the serving model's file, or those that its settings named. */
  public static boolean succeeds(CobraModel fit, CobraModel serving) {
    List<ImportedFile> files = ImportedFile.in(fit.schema());
    return !files.isEmpty()
        && (!fit.report().settings().containsKey(MachineChoice.INHERITED)
            || Arrays.equals(
                files.get(0).bytes(), ImportedFile.in(serving.schema()).get(0).bytes()));
  }

  /**
   * Returns a column for each imported model.
   *
   * @throws CobraException if one that the user named does not suit the rows
   */
  static ComputedColumns columns(
      MachineChoice choice, Label label, List<Row> rows, List<String> warnings) {
    List<ComputedColumn> columns = new ArrayList<>();
    for (ImportedFile file : choice.files()) {
      try {
        checkColumns(file, label, rows);
        ImportedColumn bare =
            new ImportedColumn(
                file, picks(file, label, warnings), label.classes() != null, new double[0]);
        columns.add(
            new ImportedColumn(
                file, bare.picks(), bare.logOdds(), usualOutputs(bare, label, rows, warnings)));
      } catch (CobraException e) {
        String fault = "The machine " + Cells.quote(file.name()) + " " + e.getMessage();
        if (!choice.inherited()) {
          throw new CobraException(fault, e);
        }
        warnings.add(fault + " It was left out.");
      }
    }
    return new ComputedColumns(List.copyOf(columns), false);
  }

  /** Returns each imported machine's learner, which only points at its outputs in a vector. */
  static Optional<Learner> learner(String machine, FeatureSchema schema) {
    List<String> names = schema.computed().columns().stream().map(ComputedColumn::name).toList();
    return Optional.of(names.indexOf(machine))
        .filter(place -> place >= 0)
        .map(
            place ->
                new Output(schema.layout().computedOffset() + schema.computed().offset(place)));
  }

  private record Output(int place) implements Learner {
    @Override
    public Machine fit(Dataset data, long seed) {
      return new ColumnMachine(place);
    }

    @Override
    public Learner forIndicator(int indicator) {
      return new Output(place + indicator);
    }
  }

  private static void checkColumns(ImportedFile file, Label label, List<Row> rows) {
    if (file.reads(label.name())) {
      throw new CobraException(
          "reads the label, " + Cells.quote(label.name()) + ". Check --label.");
    }
    Set<String> absent = new LinkedHashSet<>(file.absentFrom(rows.get(0)));
    for (int row = 1; row < rows.size() && !absent.isEmpty(); row++) {
      absent.retainAll(Set.copyOf(file.absentFrom(rows.get(row))));
    }
    if (!absent.isEmpty()) {
      List<String> names = List.copyOf(absent);
      throw new CobraException(
          "reads %s, which no row has.%s"
              .formatted(ImportedFile.listed(names), ImportedFile.adviceOn(names)));
    }
  }

  /** Returns the model's output for the number, or for each indicator of the classes. */
  private static int[] picks(ImportedFile file, Label label, List<String> warnings) {
    List<String> theirs = file.model().classes();
    Classes ours = label.classes();
    if (ours == null && theirs.isEmpty()) {
      return new int[] {0};
    }
    if (ours == null || theirs.isEmpty()) {
      throw new CobraException(
          "predicts %s, but the label %s holds %s."
              .formatted(
                  theirs.isEmpty() ? "a number" : theirs.size() + " classes",
                  Cells.quote(label.name()),
                  ours == null ? "numbers. Check --label and --task" : "classes"));
    }
    List<String> keys = theirs.stream().map(Classes::key).toList();
    int[] places = ours.names().stream().map(Classes::key).mapToInt(keys::indexOf).toArray();
    // A library that was given 1, 2 and 3 saves them as 0, 1 and 2.
    boolean shifted =
        theirs.equals(ImportedModel.numbered(theirs.size()))
            && Arrays.stream(places).noneMatch(place -> place == 0);
    if (shifted || Arrays.stream(places).anyMatch(place -> place < 0)) {
      List<String> sorted = asPythonSorts(ours, theirs);
      places = ours.names().stream().mapToInt(sorted::indexOf).toArray();
      warnings.add(
          "The machine %s knows its classes only by number. From 0 on, they were taken to be %s."
              .formatted(Cells.quote(file.name()), ImportedFile.listed(sorted)));
    }
    return places.length > 2 ? places : new int[] {places[places.length - 1]};
  }

  /** The libraries number classes in sorted order, and save only the numbers. */
  private static List<String> asPythonSorts(Classes ours, List<String> theirs) {
    if (!theirs.equals(ImportedModel.numbered(ours.size()))) {
      throw new CobraException(
          "has the classes %s, but the rows have %s."
              .formatted(ImportedFile.listed(theirs), ImportedFile.listed(ours.names())));
    }
    boolean numbers = ours.names().stream().noneMatch(name -> Double.isNaN(Cells.parse(name)));
    return numbers ? ours.names() : ours.names().stream().sorted().toList();
  }

  /** Tries the model on some rows, chosen whatever their order, and returns its mean outputs. */
  private static double[] usualOutputs(
      ImportedColumn column, Label label, List<Row> rows, List<String> warnings) {
    List<Row> tried =
        rows.stream()
            .map(row -> Map.entry(contentHash(row), row))
            .sorted(Map.Entry.comparingByKey())
            .limit(ROWS_TO_TRY)
            .map(entry -> label.missing().read(entry.getValue()))
            .toList();
    List<double[]> outputs = new ArrayList<>();
    String fault = "";
    for (Row row : tried) {
      try {
        outputs.add(column.picked(row));
      } catch (BadRecordException e) {
        fault = String.valueOf(e.getMessage());
      }
    }
    if (2 * outputs.size() <= tried.size()) {
      throw new CobraException("fails on most rows. " + fault);
    }
    if (!fault.isEmpty()) {
      warnings.add(
          "The machine %s fails on some rows, where its usual output stands in. %s"
              .formatted(Cells.quote(column.name()), fault));
    }
    double[] means = new double[column.width()];
    outputs.forEach(row -> Arrays.setAll(means, at -> means[at] + row[at] / outputs.size()));
    return means;
  }

  private static long contentHash(Row row) {
    long hash = 0;
    for (int cell = 0; cell < row.size(); cell++) {
      long value =
          row.isNumber(cell)
              ? Double.doubleToLongBits(row.number(cell))
              : row.isMissing(cell) ? 0 : row.text(cell).hashCode();
      hash += value == 0 ? 0 : new SplittableRandom(value + row.name(cell).hashCode()).nextLong();
    }
    return hash;
  }
}
