package io.cobrastreams.feature;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Works out from training rows which columns are numbers, which categories, and which neither. */
public final class SchemaInference {
  private static final int MAX_FEATURES = Row.MAX_CELLS - 1;

  private final String label;
  private final List<String> ignored;
  private final Map<String, ColumnProfile> columns = new HashMap<>();
  private final Map<String, String> ignoredSeen = new TreeMap<>();
  private String[] lastNames = {};
  private @Nullable ColumnProfile[] lastColumns = {};
  private int rows;
  private @Nullable String clock;

  /** A schema, the columns that it leaves out with the reasons, and warnings about the rest. */
  public record Result(FeatureSchema schema, Map<String, String> leftOut, List<String> warnings) {}

  /** Starts with no rows. Ignoring {@code a} also ignores {@code a.b} and {@code a[0]}. */
  public SchemaInference(String label, List<String> ignored) {
    this.label = label;
    this.ignored = ignored;
  }

  /**
   * Names the column that gives the rows' time. It is no feature itself, and with the history that
   * it brings, the rows need no other. Call this before the first row.
   */
  public void timedBy(String column) {
    clock = Names.key(column);
  }

  /**
   * Takes a row into account.
   *
   * @throws BadRecordException if two of its cells have one name; the row then counts for nothing
   */
  public void add(Row row) {
    if (!Arrays.equals(row.names(), lastNames)) {
      lastColumns = columnsOf(row.names());
      lastNames = row.names();
    }
    for (int cell = 0; cell < row.size(); cell++) {
      ColumnProfile column = lastColumns[cell];
      if (column != null) {
        column.add(row, cell);
      }
    }
    rows++;
  }

  private @Nullable ColumnProfile[] columnsOf(String[] names) {
    Map<String, String> spellings = new HashMap<>();
    for (String name : names) {
      String earlier = isIgnored(name) ? null : spellings.put(Names.key(name), name);
      if (earlier != null) {
        throw Names.clash(earlier, name);
      }
    }
    @Nullable ColumnProfile[] profiles = new ColumnProfile[names.length];
    for (int cell = 0; cell < names.length; cell++) {
      String name = Cells.strip(names[cell]);
      String key = Names.key(name);
      if (isIgnored(name)) {
        ignoredSeen.put(name, "it is ignored");
      } else if (!key.equals(Names.key(label)) && !key.equals(clock)) {
        profiles[cell] = columns.computeIfAbsent(key, unused -> new ColumnProfile(name));
      }
    }
    if (columns.size() > MAX_FEATURES) {
      throw new CobraException(
          "The rows have over 10,000 different columns, the limit. Leave some out with --ignore.");
    }
    return profiles;
  }

  private boolean isIgnored(String name) {
    return ignored.stream().anyMatch(pattern -> covers(pattern, name));
  }

  private static boolean covers(String pattern, String name) {
    String outer = Names.key(pattern);
    String key = Names.key(name);
    return key.equals(outer) || key.startsWith(outer + ".") || key.startsWith(outer + "[");
  }

  /**
   * Returns the schema of the rows so far.
   *
   * @param carried the columns that are machines' outputs
   * @param learning whether any machine learns from the other columns
   */
  public Result finish(List<String> carried, boolean learning) {
    List<String> carriedNames = carried.stream().map(this::carriedName).toList();
    List<Feature> features = new ArrayList<>();
    Map<String, String> leftOut = new LinkedHashMap<>(ignoredSeen);
    List<String> warnings = new ArrayList<>(needlessIgnores());
    List<ColumnProfile> inOrder = new ArrayList<>(columns.values());
    inOrder.sort(
        Comparator.comparingDouble(ColumnProfile::meanPosition).thenComparing(ColumnProfile::name));
    for (ColumnProfile column : inOrder) {
      Optional<String> objection =
          learning || carriedNames.contains(column.name())
              ? column.objection()
              : Optional.of("no machine reads it");
      if (objection.isPresent()) {
        leftOut.put(column.name(), objection.get());
      } else {
        Feature feature = column.toFeature(rows);
        features.add(feature);
        pooledLevels(feature).ifPresent(warnings::add);
        column.strayWords().ifPresent(warnings::add);
      }
    }
    if (features.isEmpty() && clock == null) {
      throw new CobraException(
          "No column besides the label holds numbers or categories, so there is nothing to learn"
              + " from. Check the rows and --ignore.");
    }
    return new Result(new FeatureSchema(label, features, carriedNames), leftOut, warnings);
  }

  private static Optional<String> pooledLevels(Feature feature) {
    if (feature instanceof Feature.Categorical category
        && category.levels().size() > category.width()) {
      return Optional.of(
          "%s has %s levels. The model tells the %s commonest apart, and treats the others, in %s%% of the rows, as one."
              .formatted(
                  Cells.quote(category.name()),
                  category.levels().size(),
                  category.width(),
                  (int) Math.ceil(100 * category.shares().get(category.width()))));
    }
    return Optional.empty();
  }

  private String carriedName(String name) {
    ColumnProfile column = columns.get(Names.key(name));
    String machine = "The machine " + Cells.quote("column:" + name);
    if (column == null) {
      throw new CobraException(
          machine + " needs a column of that name, not the label or ignored." + hint(name));
    }
    if (!column.isNumeric()) {
      throw new CobraException(machine + " needs numbers, but its column holds none or few.");
    }
    return column.name();
  }

  private List<String> needlessIgnores() {
    return ignored.stream()
        .filter(pattern -> ignoredSeen.keySet().stream().noneMatch(name -> covers(pattern, name)))
        .map(name -> "There is no column " + Cells.quote(name) + " to ignore." + hint(name))
        .toList();
  }

  private String hint(String name) {
    return Names.nearest(name, columns.values().stream().map(ColumnProfile::name).toList())
        .map(nearest -> " Did you mean " + Cells.quote(nearest) + "?")
        .orElse("");
  }
}
