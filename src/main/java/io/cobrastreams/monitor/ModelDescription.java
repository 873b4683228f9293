package io.cobrastreams.monitor;

import io.cobrastreams.explanation.Importance;
import io.cobrastreams.feature.Names;
import io.cobrastreams.feature.schema.Feature;
import io.cobrastreams.history.EntityColumns;
import io.cobrastreams.history.Observation;
import io.cobrastreams.history.TimeSpec;
import io.cobrastreams.model.CobraModel;
import io.cobrastreams.model.FitReport;
import io.cobrastreams.model.HistorySnapshot;
import io.cobrastreams.model.HistorySpec;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What the status page asks for once for each version.
 *
 * @param classes empty if the label is a number
 * @param entity the columns that say whose a row is, or null
 * @param delayMillis how late labels come, or -1 if the model has no time column
 */
public record ModelDescription(
    String version,
    String label,
    List<String> classes,
    double coverage,
    @Nullable String entity,
    boolean forecasts,
    long delayMillis,
    FitReport fit,
    List<Importance> importance,
    List<FormField> fields) {
  private static final int LEVELS_OFFERED = 100;

  /** One input of the form, with a typical value. */
  record FormField(String name, Object typical, List<String> levels) {}

  /** Describes a model, with a form that starts with its time and its entity. */
  public static ModelDescription of(CobraModel model) {
    Map<String, FormField> fields = new LinkedHashMap<>();
    if (model.historySpec().isPresent()) {
      placeInTime(model.historySpec().get(), model.storedHistory())
          .forEach(field -> fields.put(Names.key(field.name), field));
    }
    for (Feature feature : model.schema().features()) {
      fields.putIfAbsent(Names.key(feature.name()), field(feature));
    }
    return new ModelDescription(
        model.version(),
        model.schema().label(),
        model.predictsClasses() ? model.baseRates().classes() : List.of(),
        coverageOf(model),
        model.timeline().map(TimeSpec::entity).orElse(null),
        model.hasHorizon(),
        model.timeline().map(timeline -> timeline.delay().toMillis()).orElse(-1L),
        model.report(),
        model.importance(),
        List.copyOf(fields.values()));
  }

  /** Returns the share of true values that a model's interval should hold. */
  static double coverageOf(CobraModel model) {
    return Double.parseDouble(model.report().settings().getOrDefault("coverage", "NaN"));
  }

  /** Offers the first record that may use the newest label. */
  private static List<FormField> placeInTime(HistorySpec spec, HistorySnapshot labels) {
    TimeSpec timeline = spec.timeline();
    Map<String, Observation> byEntity = new HashMap<>();
    labels.forEach(label -> byEntity.put(label.entity(), label));
    List<Observation> newest =
        byEntity.values().stream()
            .sorted(
                Comparator.comparingLong(Observation::time)
                    .reversed()
                    .thenComparing(Observation::entity))
            .limit(LEVELS_OFFERED)
            .toList();
    long step = Math.max(timeline.delay().toMillis(), spec.features().seasonality().cadence());
    String next =
        newest.isEmpty()
            ? timeline.spell(System.currentTimeMillis(), 0)
            : timeline.spell(
                timeline.after(newest.get(0), 1, step), newest.get(0).spelling().offset());
    List<FormField> fields =
        new ArrayList<>(List.of(new FormField(timeline.time(), next, List.of())));
    if (timeline.entity() != null) {
      EntityColumns columns = new EntityColumns(timeline.entity());
      List<Map<String, String>> names =
          newest.stream().map(label -> columns.cellsOf(label.writtenEntity())).toList();
      (names.isEmpty() ? columns.cellsOf("") : names.get(0))
          .forEach(
              (column, first) ->
                  fields.add(
                      new FormField(
                          column,
                          first,
                          names.stream()
                              .map(cells -> cells.getOrDefault(column, ""))
                              .distinct()
                              .toList())));
    }
    return fields;
  }

  private static FormField field(Feature feature) {
    return new FormField(feature.name(), feature.typical(), offered(feature.levels()));
  }

  private static List<String> offered(List<String> levels) {
    return levels.stream().limit(LEVELS_OFFERED).toList();
  }
}
