package io.cobrastreams.feature.inference;

import io.cobrastreams.feature.BadRecordException;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.feature.CobraException;
import io.cobrastreams.feature.ColumnKind;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.Row;
import io.cobrastreams.feature.inference.ColumnRules.RowClock;
import io.cobrastreams.feature.schema.FeatureSchema;
import io.cobrastreams.feature.schema.Reading;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Gathers the training rows by column, and makes a schema of them. */
public final class SchemaInference {
  private static final int MAX_FEATURES = Row.MAX_CELLS - 1;

  /** Sparse rows are the rule if one in this many is sparse. Fewer are damaged ones. */
  private static final int ROWS_PER_SPARSE = 50;

  private static final int FEWEST_CELLS = 4;
  private static final int ROWS_FOR_A_CELL = 2000;

  private final ColumnRules rules;
  private final List<String> notFeatures = new ArrayList<>();
  private final Map<String, ColumnProfile> columns = new HashMap<>();
  private final Map<String, String> ignoredSeen = new TreeMap<>();
  private final List<Row> rows = new ArrayList<>();
  private @Nullable ColumnProfile[] lastColumns = {};
  private List<String> lastNames = List.of();

  /** A schema, the columns that it leaves out with the reasons, and warnings about the rest. */
  public record Result(FeatureSchema schema, Map<String, String> leftOut, List<String> warnings) {}

  /** Starts with no rows. */
  public SchemaInference(ColumnRules rules) {
    this.rules = rules;
    notFeatures.add(Names.key(rules.label()));
    if (rules.clock() != null) {
      notFeatures.add(Names.key(rules.clock().time()));
      if (rules.clock().forecasts() && rules.clock().entity().size() == 1) {
        notFeatures.add(Names.key(rules.clock().entity().get(0)));
      }
    }
  }

  /**
   * Takes a row into account.
   *
   * @throws BadRecordException if two of its cells have one name; the row then counts for nothing
   */
  public void add(Row given) {
    Row row = rules.missingValues().read(given);
    if (rows.isEmpty() || !haveLikeNames(row, rows.get(rows.size() - 1))) {
      lastColumns = columnsOf(IntStream.range(0, row.size()).mapToObj(row::name).toList());
    }
    for (int cell = 0; cell < row.size(); cell++) {
      ColumnProfile column = lastColumns[cell];
      if (column != null) {
        column.add(row, cell);
      }
    }
    rows.add(row);
  }

  private static boolean haveLikeNames(Row one, Row other) {
    boolean alike = one.size() == other.size();
    for (int cell = 0; alike && cell < one.size(); cell++) {
      alike = one.name(cell).equals(other.name(cell));
    }
    return alike;
  }

  private @Nullable ColumnProfile[] columnsOf(List<String> names) {
    lastNames = names;
    Map<String, String> spellings = new HashMap<>();
    for (String name : names) {
      String earlier = isIgnored(name) ? null : spellings.put(Names.key(name), name);
      if (earlier != null) {
        throw Names.clash(earlier, name);
      }
    }
    @Nullable ColumnProfile[] profiles = new ColumnProfile[names.size()];
    for (int cell = 0; cell < profiles.length; cell++) {
      String name = Cells.strip(names.get(cell));
      String key = Names.key(name);
      if (isIgnored(name)) {
        ignoredSeen.put(name, "it is ignored");
      } else if (notFeatures.stream().noneMatch(other -> Names.meantBy(other, names).equals(key))) {
        ColumnProfile column = columns.computeIfAbsent(key, unused -> new ColumnProfile(name));
        column.spelled(name);
        profiles[cell] = column;
      }
    }
    if (columns.size() > MAX_FEATURES) {
      throw new CobraException(
          "The rows have over 10,000 different columns, the limit. Leave some out with --ignore.");
    }
    return profiles;
  }

  private boolean isIgnored(String name) {
    return rules.ignored().stream().anyMatch(pattern -> covers(pattern, name));
  }

  private boolean covers(String pattern, String name) {
    String outer = Names.key(Names.meantBy(pattern, lastNames));
    String key = Names.key(name);
    return key.equals(outer) || key.startsWith(outer + ".") || key.startsWith(outer + "[");
  }

  /** Returns the schema of the rows so far, given whether machines read all columns or none. */
  public Result finish(List<String> carried, boolean learning) {
    return finish(carried, column -> learning);
  }

  /**
   * Returns the schema of the rows so far.
   *
   * @param carried the columns that are machines' outputs
   * @param needed tells whether any machine reads one of the other columns
   */
  public Result finish(List<String> carried, Predicate<String> needed) {
    List<String> carriedNames = carried.stream().map(this::carriedName).toList();
    Findings found = new Findings(rows.size(), rules);
    found.leftOut.putAll(ignoredSeen);
    found.warnings.addAll(needlessIgnores());
    Map<String, ColumnKind> given = givenKinds(found.warnings);
    ColumnKinds kinds = new ColumnKinds(found);
    List<ColumnProfile> inOrder = new ArrayList<>(columns.values());
    inOrder.sort(
        Comparator.comparingDouble(ColumnProfile::meanPosition).thenComparing(ColumnProfile::name));
    for (ColumnProfile column : inOrder) {
      ColumnKind kind = given.get(Names.key(column.name()));
      boolean learning = needed.test(column.name());
      if (carriedNames.contains(column.name())) {
        kinds.addCarried(column);
      } else if (!learning || column.size() == 0) {
        found.leftOut.put(column.name(), learning ? "it has no values" : "no machine reads it");
      } else if (kind != null) {
        kinds.add(column, kind);
      } else if (isEntity(column)) {
        kinds.addEntity(column);
      } else if (isHardlyFilled(column)) {
        found.leftOut.put(column.name(), "almost no row fills it");
      } else {
        kinds.add(column);
      }
    }
    if (rules.clock() == null) {
      requireFeatures(found);
      suggestTime(found);
    }
    return new Result(
        allowingGaps(found, carriedNames).withMissingValues(rules.missingValues()),
        found.leftOut,
        found.warnings);
  }

  private static void requireFeatures(Findings found) {
    if (found.features.isEmpty()) {
      throw new CobraException(
          "No column besides the label holds numbers, categories, times or text, so there is nothing to learn from."
              + found.leftOut.entrySet().stream()
                  .findFirst()
                  .map(
                      column ->
                          " "
                              + Cells.quote(column.getKey())
                              + " was left out: "
                              + column.getValue()
                              + ".")
                  .orElse("")
              + " Check the rows and --ignore.");
    }
  }

  private static void suggestTime(Findings found) {
    found.features.stream()
        .filter(feature -> feature.kind() == ColumnKind.TIME)
        .findFirst()
        .ifPresent(
            time ->
                found.warnings.add(
                    "%1$s holds times. If it says when each row happened and you predict later rows, pass --time %1$s: the model then learns from history, and is judged forward in time."
                        .formatted(Cells.quote(time.name()))));
  }

  /** Such a column teaches nothing, and one stray array can bring thousands of them. */
  private boolean isHardlyFilled(ColumnProfile column) {
    return ROWS_PER_SPARSE * column.size() <= rows.size()
        && column.size() < Math.max(FEWEST_CELLS, rows.size() / ROWS_FOR_A_CELL);
  }

  private boolean isEntity(ColumnProfile column) {
    RowClock clock = rules.clock();
    return clock != null
        && clock.entity().stream().map(Names::key).anyMatch(Names.key(column.name())::equals);
  }

  /** Lets a record lack as many features as training rows commonly do. */
  private FeatureSchema allowingGaps(Findings found, List<String> carried) {
    FeatureSchema strict = new FeatureSchema(rules.label(), found.features, carried, 0);
    int count = found.features.size();
    long gappy =
        found.features.stream()
            .filter(feature -> feature.shares().get(feature.shares().size() - 1) > 0)
            .count();
    if (2 * gappy <= count || rules.clock() != null) {
      return strict;
    }
    int[] gaps =
        rows.stream()
            .mapToInt(
                row -> (int) Arrays.stream(strict.readings(row)).filter(Reading::isGap).count())
            .sorted()
            .toArray();
    int common = gaps[gaps.length - 1 - gaps.length / ROWS_PER_SPARSE];
    if (2 * common > count) {
      int most = Math.max(common, Math.min(gaps[gaps.length - 1], count - 1));
      return new FeatureSchema(rules.label(), found.features, carried, most);
    }
    long sparse = Arrays.stream(gaps).filter(lacked -> 2 * lacked > count).count();
    if (sparse > 0) {
      found.warnings.add(
          "%s of the %s rows lack over half of the features. Scoring refuses such records: fill the gaps, or name sparse columns in --ignore."
              .formatted(sparse, rows.size()));
    }
    return strict;
  }

  private Map<String, ColumnKind> givenKinds(List<String> warnings) {
    Map<String, ColumnKind> given = new HashMap<>();
    rules
        .kinds()
        .forEach(
            (name, kind) -> {
              given.put(Names.key(name), kind);
              if (!columns.containsKey(Names.key(name))
                  && !notFeatures.contains(Names.key(name))
                  && !isIgnored(name)) {
                warnings.add(
                    "There is no column " + Cells.quote(name) + " for --type." + hint(name));
              }
            });
    return given;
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
    return rules.ignored().stream()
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
