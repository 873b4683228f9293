package io.cobrastreams.feature.schema;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.BadRecordException.Reason;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.Limits;
import io.cobrastreams.feature.MissingValues;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * A model's features, and the way from a row to the {@link VectorLayout vector} of its machines.
 */
public final class FeatureSchema {

  private static final int NAMES_IN_A_MESSAGE = 10;

  private final String label;
  private final List<Feature> features;
  private final List<String> carried;
  private final int derived;
  private final int mostGaps;
  private final MissingValues missingValues;
  private final ComputedColumns computed;
  private final Map<String, Integer> places = new HashMap<>();
  private final VectorLayout layout;

  // Racy by design: a binding is immutable, and a stale one is only computed again.
  private Binding lastBinding;

  /** Which cell holds each feature, or -1, in rows that have these names. */
  private record Binding(String[] names, int[] cells) {}

  /**
   * Describes rows with these features, of which the {@code carried} are machines' outputs.
   *
   * @param mostGaps how many features a record may lack, if that is more than half of them
   */
  public FeatureSchema(String label, List<Feature> features, List<String> carried, int mostGaps) {
    this(label, features, carried, mostGaps, 0, MissingValues.USUAL, ComputedColumns.NONE);
  }

  private FeatureSchema(
      String label,
      List<Feature> features,
      List<String> carried,
      int mostGaps,
      int derived,
      MissingValues missingValues,
      ComputedColumns computed) {
    this.computed = computed;
    this.missingValues = missingValues;
    this.label = label;
    this.features = List.copyOf(features);
    this.carried = List.copyOf(carried);
    this.mostGaps = mostGaps;
    this.derived = derived;
    for (int f = 0; f < features.size(); f++) {
      places.put(Names.key(features.get(f).name()), f);
      places.put(features.get(f).name(), f);
    }
    layout = new VectorLayout(features, carried, derived, computed.width());
    lastBinding = bind(new String[0]);
  }

  /** Returns the name of the column that is predicted. */
  public String label() {
    return label;
  }

  /** Returns the features, in the order that the training rows had them. */
  public List<Feature> features() {
    return features;
  }

  /** Returns the names of the features that are machines' outputs. */
  public List<String> carried() {
    return carried;
  }

  /** Returns how many features a record may lack, if that is more than half of them. */
  public int mostGaps() {
    return mostGaps;
  }

  public VectorLayout layout() {
    return layout;
  }

  /** Returns how many numbers a vector has before its terms. */
  public int width() {
    return layout.width();
  }

  /** Returns the length of the part of a vector that machines learn from. */
  public int learnedWidth() {
    return layout.learnedWidth();
  }

  /**
   * Returns this schema with room in the vector for numbers that come from no cell, such as an
   * entity's last label. They are the last that machines learn from, and encoding leaves them 0.
   */
  public FeatureSchema withDerived(int count) {
    return new FeatureSchema(label, features, carried, mostGaps, count, missingValues, computed);
  }

  /** Returns this schema for rows in which these texts mean a gap. */
  public FeatureSchema withMissingValues(MissingValues texts) {
    return new FeatureSchema(label, features, carried, mostGaps, derived, texts, computed);
  }

  /** Returns this schema with the outputs of imported models at the end of the vector. */
  public FeatureSchema withComputed(ComputedColumns columns) {
    return new FeatureSchema(label, features, carried, mostGaps, derived, missingValues, columns);
  }

  public ComputedColumns computed() {
    return computed;
  }

  public MissingValues missingValues() {
    return missingValues;
  }

  /** Returns where the derived numbers start in a vector. */
  public int derivedOffset() {
    return layout.derivedOffset();
  }

  /** Returns where a number or a one-hot category starts in a vector. */
  public int offset(String feature) {
    Integer place = places.get(Names.key(feature));
    if (place == null) {
      throw new IllegalArgumentException("No feature is named " + Cells.quote(feature) + ".");
    }
    return layout.plainOffset(place);
  }

  /**
   * Turns a record into a vector, and adds to {@code warnings} what was imputed, unseen or far out.
   *
   * @throws BadRecordException if a cell cannot be read, or more features are missing than allowed
   */
  public double[] encode(Row given, boolean imputeGaps, List<String> warnings) {
    Row row = missingValues.read(given);
    int[] cells = cells(row);
    VectorWriter out = new VectorWriter(layout);
    List<String> missing = null;
    for (int f = 0; f < cells.length && !computed.alone(); f++) {
      Feature feature = features.get(f);
      Reading reading = feature.write(row, cells[f], out.at(f));
      if (reading == Reading.UNREADABLE) {
        throw unreadable(row, cells);
      }
      if (reading.isGap()) {
        missing = missing == null ? new ArrayList<>() : missing;
        missing.add(feature.name());
      }
      if (!reading.remark().isEmpty()) {
        warnings.add(describe(feature, row, cells[f]) + ", " + reading.remark());
      }
    }
    if (missing != null) {
      reportGaps(missing, imputeGaps, warnings);
    }
    double[] vector = out.vector();
    computed.write(row, imputeGaps, vector, layout.computedOffset(), warnings);
    return vector;
  }

  /** Turns a training row into a vector. Whatever is not a usable value counts as a gap. */
  public double[] encodeLeniently(Row row) {
    return encodeWithout(row, -1);
  }

  /** Does the same as if the row lacked the feature at a place. */
  public double[] encodeWithout(Row given, int feature) {
    Row row = missingValues.read(given);
    int[] cells = cells(row);
    VectorWriter out = new VectorWriter(layout);
    for (int f = 0; f < cells.length; f++) {
      features.get(f).write(row, f == feature ? -1 : cells[f], out.at(f));
    }
    double[] vector = out.vector();
    if (!computed.columns().isEmpty()) {
      Row rest =
          feature < 0 || cells[feature] < 0
              ? row
              : missingValues.read(Cells.without(row, cells[feature]));
      computed.write(rest, true, vector, layout.computedOffset(), new ArrayList<>());
    }
    return vector;
  }

  /** Returns what each feature makes of a row. */
  public Reading[] readings(Row given) {
    Row row = missingValues.read(given);
    int[] cells = cells(row);
    VectorWriter unused = new VectorWriter(layout);
    Reading[] readings = new Reading[cells.length];
    Arrays.setAll(readings, f -> features.get(f).write(row, cells[f], unused.at(f)));
    return readings;
  }

  /** Returns the cell that holds a feature in a row, or -1. */
  public int cell(Row row, int feature) {
    return cells(row)[feature];
  }

  /** Returns the cell that holds each feature in a row, or -1. */
  public int[] cellsOf(Row row) {
    return cells(row).clone();
  }

  public static double bounded(double value) {
    return Math.abs(value) <= Limits.LARGEST ? value : Math.copySign(Limits.LARGEST, value);
  }

  /** Records of a stream nearly always have the names of the one before, so match them once. */
  private int[] cells(Row row) {
    Binding binding = lastBinding;
    if (!Arrays.equals(binding.names, Cells.names(row))) {
      binding = bind(Cells.names(row));
      lastBinding = binding;
    }
    return binding.cells;
  }

  private Binding bind(String[] names) {
    int[] cells = new int[features.size()];
    Arrays.fill(cells, -1);
    for (int cell = 0; cell < names.length; cell++) {
      Integer place = places.get(names[cell]);
      if (place == null) {
        place = places.get(Names.key(names[cell]));
      }
      if (place != null) {
        if (cells[place] >= 0) {
          throw Names.clash(names[cells[place]], names[cell]);
        }
        cells[place] = cell;
      }
    }
    return new Binding(names, cells);
  }

  private void reportGaps(List<String> missing, boolean impute, List<String> warnings) {
    String names =
        list(missing.stream().limit(NAMES_IN_A_MESSAGE).map(Cells::quote).toList(), missing.size());
    // History carries a record that has nothing else.
    boolean tooSparse = derived == 0 && missing.size() > Math.max(mostGaps, features.size() / 2);
    if (!impute || tooSparse) {
      throw new BadRecordException(
          Reason.MISSING_FEATURES,
          String.format(
              "The record lacks %s of the model's %s features: %s.",
              missing.size(), features.size(), names));
    }
    warnings.add(
        names
            + (missing.size() == 1 ? " is missing and was" : " are missing and were")
            + " imputed");
  }

  private BadRecordException unreadable(Row row, int[] cells) {
    Reading[] readings = readings(row);
    Map<String, List<String>> byNeed = new LinkedHashMap<>();
    for (int f = 0; f < cells.length; f++) {
      Feature feature = features.get(f);
      if (readings[f] == Reading.UNREADABLE) {
        byNeed
            .computeIfAbsent(feature.needs(), need -> new ArrayList<>())
            .add(describe(feature, row, cells[f]));
      }
    }
    return new BadRecordException(
        Reason.BAD_VALUE,
        byNeed.entrySet().stream()
            .limit(NAMES_IN_A_MESSAGE)
            .map(
                faults ->
                    list(faults.getValue(), faults.getValue().size())
                        + ", where the model needs "
                        + faults.getKey()
                        + ".")
            .collect(Collectors.joining(" ")));
  }

  private static String describe(Feature feature, Row row, int cell) {
    return Cells.quote(feature.name()) + " is " + Cells.quote(row.text(cell));
  }

  private static String list(List<String> first, int count) {
    int more = count - NAMES_IN_A_MESSAGE;
    return first.stream().limit(NAMES_IN_A_MESSAGE).collect(Collectors.joining(", "))
        + (more > 0 ? " and " + more + " more" : "");
  }
}
