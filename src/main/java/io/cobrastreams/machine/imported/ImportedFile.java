package io.cobrastreams.machine.imported;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.Wording;
import io.cobrastreams.feature.schema.FeatureSchema;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.commons.lang3.StringUtils;

/** A model file under its name as a machine, with the way from a record's names to its own. */
public final class ImportedFile {
  public static final String PREFIX = "file:";

  private static final Pattern NO_LETTER = Pattern.compile("[^\\p{L}\\p{N}]");
  private static final int NAMES_IN_A_MESSAGE = 10;

  /** How far from 1 probabilities may add up to, given the rounding of floats. */
  private static final double SLACK = 1e-3;

  private final String name;
  private final byte[] bytes;
  private final ImportedModel model;

  // Racy by design, as in FeatureSchema.
  private Binding lastBinding;

  private record Binding(String[] names, int[] cells, List<String> absent) {}

  /** Reads the bytes, as {@link Library#read} does. */
  public ImportedFile(String name, byte[] bytes) {
    this.name = name;
    this.bytes = bytes;
    model = Library.read(bytes);
    lastBinding = bind(new String[0]);
  }

  /** Returns the files that a schema holds. */
  public static List<ImportedFile> in(FeatureSchema schema) {
    return schema.computed().columns().stream()
        .map(column -> ((ImportedColumn) column).file())
        .toList();
  }

  public String name() {
    return name;
  }

  /** Returns the file as it was given. Do not change it. */
  public byte[] bytes() {
    return bytes;
  }

  public ImportedModel model() {
    return model;
  }

  /** Tells whether the model reads a column of this name. */
  public boolean reads(String column) {
    return bind(new String[] {column}).absent.size() < model.inputs().size();
  }

  /** Returns the model's columns that a row does not have, even as a gap. */
  public List<String> absentFrom(Row row) {
    return binding(row).absent;
  }

  /** Returns those, and the ones in which the row has a gap. */
  List<String> gapsIn(Row row) {
    int[] cells = binding(row).cells;
    return IntStream.range(0, cells.length)
        .filter(input -> cells[input] < 0 || row.isMissing(cells[input]))
        .mapToObj(input -> model.inputs().get(input).name())
        .toList();
  }

  /**
   * Returns the number, or each class's probability.
   *
   * @throws BadRecordException if the model cannot score the row, or gives something else
   */
  public double[] outputs(Row row) {
    double[] outputs = model.predict(row, binding(row).cells);
    int classes = model.classes().size();
    double sum = 0;
    boolean sound = outputs.length == Math.max(1, classes);
    for (double output : outputs) {
      sound &= Math.abs(output) <= Limits.LARGEST && (classes == 0 || output > -SLACK);
      sum += output;
    }
    if (!sound || (classes > 0 && Math.abs(sum - 1) > SLACK)) {
      List<String> gaps = gapsIn(row);
      throw new BadRecordException(
          BadRecordException.Reason.BAD_VALUE,
          "The model gave %s, and not %s.%s"
              .formatted(
                  Wording.printable(Arrays.toString(outputs), 80),
                  classes == 0 ? "one finite number" : classes + " probabilities",
                  gaps.isEmpty() ? "" : " The record lacks " + listed(gaps) + "."));
    }
    return outputs;
  }

  /** Quotes the first few of some names. */
  public static String listed(List<String> names) {
    int more = names.size() - NAMES_IN_A_MESSAGE;
    return names.stream()
            .limit(NAMES_IN_A_MESSAGE)
            .map(Cells::quote)
            .collect(Collectors.joining(", "))
        + (more > 0 ? " and " + more + " more" : "");
  }

  /** Returns a sentence on how to name columns, if these names are a library's stopgaps. */
  public static String adviceOn(List<String> absent) {
    return absent.get(0).matches("Column_\\d+|f\\d+|.*\\[\\d+]")
        ? " It seems to have been saved without names. Fit it on a DataFrame, or give an ONNX file the metadata feature_names."
        : "";
  }

  private Binding binding(Row row) {
    Binding binding = lastBinding;
    if (!Arrays.equals(binding.names, Cells.names(row))) {
      binding = bind(Cells.names(row));
      lastBinding = binding;
    }
    return binding;
  }

  private Binding bind(String[] names) {
    int[] cells = new int[model.inputs().size()];
    Arrays.fill(cells, -1);
    for (UnaryOperator<String> form :
        List.<UnaryOperator<String>>of(same -> same, Names::key, ImportedFile::asSaved)) {
      Map<String, Integer> places = new HashMap<>();
      IntStream.range(0, names.length).forEach(at -> places.putIfAbsent(form.apply(names[at]), at));
      Arrays.setAll(
          cells,
          input ->
              cells[input] >= 0
                  ? cells[input]
                  : places.getOrDefault(form.apply(model.inputs().get(input).name()), -1));
    }
    List<String> absent =
        IntStream.range(0, cells.length)
            .filter(input -> cells[input] < 0)
            .mapToObj(input -> model.inputs().get(input).name())
            .toList();
    return new Binding(names, cells, absent);
  }

  /** LightGBM saves a space as an underscore. skl2onnx does so with all signs, and adds one. */
  private static String asSaved(String column) {
    return StringUtils.stripStart(NO_LETTER.matcher(Names.key(column)).replaceAll("_"), "_");
  }
}
