package io.cobrastreams.feature;

import io.cobrastreams.feature.BadRecordException.Reason;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * A model's features, and the way from a row to the vector that its machines read.
 *
 * <p>The vector is ordered by name, so the order of a record's fields changes nothing. Carried
 * columns, which are machines' outputs and no input to the other machines, come last.
 */
public final class FeatureSchema {
  /** Larger numbers are cut to this size, so that their squares and products stay finite. */
  public static final double LARGEST = 1e50;

  private static final int NAMES_IN_A_MESSAGE = 10;

  private final String label;
  private final List<Feature> features;
  private final List<String> carried;
  private final Map<String, Integer> places = new HashMap<>();
  private final int[] offsets;
  private final int width;
  private final int derived;

  // Racy by design: a binding is immutable, and a stale one is only computed again.
  private Binding lastBinding;

  /** Which cell holds each feature, or -1, in rows that have these names. */
  private record Binding(String[] names, int[] cells) {}

  /** Describes rows with these features, of which the {@code carried} are machines' outputs. */
  public FeatureSchema(String label, List<Feature> features, List<String> carried) {
    this(label, features, carried, 0);
  }

  private FeatureSchema(String label, List<Feature> features, List<String> carried, int derived) {
    this.derived = derived;
    this.label = label;
    this.features = List.copyOf(features);
    this.carried = List.copyOf(carried);
    List<String> keys = features.stream().map(feature -> Names.key(feature.name())).toList();
    List<Integer> vectorOrder =
        IntStream.range(0, features.size())
            .boxed()
            .sorted(
                Comparator.comparing((Integer f) -> carried.contains(features.get(f).name()))
                    .thenComparing(keys::get))
            .toList();
    offsets = new int[features.size()];
    int next = 0;
    for (int f : vectorOrder) {
      places.put(keys.get(f), f);
      places.put(features.get(f).name(), f);
      offsets[f] = next + (carried.contains(features.get(f).name()) ? derived : 0);
      next += features.get(f).width();
    }
    width = next + derived;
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

  /** Returns the length of a vector. */
  public int width() {
    return width;
  }

  /** Returns the length of the part of a vector that machines learn from. */
  public int learnedWidth() {
    return width - carried.size();
  }

  /**
   * Returns this schema with room in the vector for numbers that come from no cell, such as an
   * entity's last label. They are the last that machines learn from, and encoding leaves them 0.
   */
  public FeatureSchema withDerived(int count) {
    return new FeatureSchema(label, features, carried, count);
  }

  /** Returns where the derived numbers start in a vector. */
  public int derivedOffset() {
    return learnedWidth() - derived;
  }

  /** Returns where a feature starts in a vector. */
  public int offset(String feature) {
    Integer place = places.get(Names.key(feature));
    if (place == null) {
      throw new IllegalArgumentException("No feature is named " + Cells.quote(feature) + ".");
    }
    return offsets[place];
  }

  /**
   * Turns a record into a vector, and adds to {@code warnings} what was imputed, unseen or far out.
   *
   * @throws BadRecordException if a number is not one, or more features are missing than allowed
   */
  public double[] encode(Row row, boolean imputeGaps, List<String> warnings) {
    int[] cells = cells(row);
    double[] vector = new double[width];
    int gaps = 0;
    for (int f = 0; f < cells.length; f++) {
      int cell = cells[f];
      Feature feature = features.get(f);
      if (isGap(feature, row, cell)) {
        gaps++;
      } else if (feature instanceof Feature.Numeric numeric) {
        if (!Double.isFinite(row.number(cell))) {
          throw notNumbers(row, cells);
        }
        if (numeric.isFar(row.number(cell))) {
          warnings.add(describe(feature, row, cell) + ", far outside the training rows");
        }
      } else if (feature instanceof Feature.Categorical levels && levels.place(row, cell) < 0) {
        warnings.add(describe(feature, row, cell) + ", a category not seen in training");
      }
      write(f, row, cell, vector);
    }
    if (gaps > 0) {
      reportGaps(row, cells, imputeGaps, warnings);
    }
    return vector;
  }

  /** Tells whether a row lacks so many features that {@link #encode} refuses it. */
  public boolean isTooSparse(Row row) {
    int[] cells = cells(row);
    return 2
            * IntStream.range(0, cells.length)
                .filter(f -> isGap(features.get(f), row, cells[f]))
                .count()
        > cells.length;
  }

  /** Turns a training row into a vector. Whatever is not a usable value counts as a gap. */
  public double[] encodeLeniently(Row row) {
    int[] cells = cells(row);
    double[] vector = new double[width];
    for (int f = 0; f < cells.length; f++) {
      write(f, row, cells[f], vector);
    }
    return vector;
  }

  private void write(int f, Row row, int cell, double[] vector) {
    Feature feature = features.get(f);
    if (feature instanceof Feature.Numeric numeric) {
      double value = cell < 0 ? Double.NaN : row.number(cell);
      vector[offsets[f]] = Double.isFinite(value) ? bounded(value) : numeric.median();
    } else if (feature instanceof Feature.Categorical levels) {
      int place = isGap(feature, row, cell) ? -1 : levels.place(row, cell);
      if (place < 0) {
        for (int level = 0; level < levels.width(); level++) {
          vector[offsets[f] + level] = levels.shares().get(level);
        }
      } else if (place < levels.width()) {
        vector[offsets[f] + place] = 1;
      }
    }
  }

  static double bounded(double value) {
    return Math.abs(value) <= LARGEST ? value : Math.copySign(LARGEST, value);
  }

  private static boolean isGap(Feature feature, Row row, int cell) {
    return cell < 0
        || row.isMissing(cell)
        || (feature instanceof Feature.Numeric numeric && numeric.isGapWord(row, cell));
  }

  /** Records of a stream nearly always have the names of the one before, so match them once. */
  private int[] cells(Row row) {
    Binding binding = lastBinding;
    if (!Arrays.equals(binding.names, row.names())) {
      binding = bind(row.names());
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

  private void reportGaps(Row row, int[] cells, boolean impute, List<String> warnings) {
    List<String> missing = new ArrayList<>();
    for (int f = 0; f < cells.length; f++) {
      if (isGap(features.get(f), row, cells[f])) {
        missing.add(Cells.quote(features.get(f).name()));
      }
    }
    if (!impute || isTooSparse(row)) {
      throw new BadRecordException(
          Reason.MISSING_FEATURES,
          String.format(
              "The record lacks %s of the model's %s features: %s.",
              missing.size(), cells.length, list(missing)));
    }
    warnings.add(
        list(missing)
            + (missing.size() == 1 ? " is missing and was" : " are missing and were")
            + " imputed");
  }

  private BadRecordException notNumbers(Row row, int[] cells) {
    List<String> faults = new ArrayList<>();
    for (int f = 0; f < cells.length; f++) {
      if (features.get(f) instanceof Feature.Numeric
          && !isGap(features.get(f), row, cells[f])
          && !Double.isFinite(row.number(cells[f]))) {
        faults.add(describe(features.get(f), row, cells[f]));
      }
    }
    return new BadRecordException(
        Reason.BAD_VALUE, list(faults) + ", where the model needs a finite number.");
  }

  private static String describe(Feature feature, Row row, int cell) {
    return Cells.quote(feature.name()) + " is " + Cells.quote(row.text(cell));
  }

  private static String list(List<String> items) {
    int more = items.size() - NAMES_IN_A_MESSAGE;
    return items.stream().limit(NAMES_IN_A_MESSAGE).collect(Collectors.joining(", "))
        + (more > 0 ? " and " + more + " more" : "");
  }
}
