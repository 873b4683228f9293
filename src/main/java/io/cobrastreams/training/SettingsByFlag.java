package io.cobrastreams.training;

import io.cobrastreams.feature.Cells;
import java.util.LinkedHashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;

/** Spells out the settings that shape a model, by the names of their flags. */
final class SettingsByFlag {
  private SettingsByFlag() {}

  static Map<String, String> of(TrainingSettings settings) {
    Map<String, String> all = new LinkedHashMap<>();
    all.put("label", settings.label);
    if (settings.task() != Task.AUTO) {
      all.put("task", spell(settings.task()));
    }
    all.put("ignore", String.join(",", settings.ignore));
    if (!settings.types.isEmpty()) {
      all.put(
          "type",
          String.join(",", settings.types.entrySet().stream().map(String::valueOf).toList()));
    }
    Optional.ofNullable(settings.missingValues.stored())
        .ifPresent(texts -> all.put("missing-values", String.join(",", texts)));
    all.put("preset", spell(settings.preset));
    all.put("machines", String.join(",", settings.machines));
    if (!settings.choice.files().isEmpty()) {
      all.put("files", settings.choice.checksums());
    }
    if (settings.choice.inherited()) {
      all.put(MachineChoice.INHERITED, settings.choice.files().get(0).name());
    }
    settings.epsilon.ifPresent(value -> all.put("epsilon", Cells.spell(value)));
    settings.quorum.ifPresent(value -> all.put("quorum", Integer.toString(value)));
    if (settings.cutsRows()) {
      all.put("cut", settings.randomCut ? "random" : Cells.spell(settings.cut.orElse(0.5)));
    }
    all.put("cuts", Integer.toString(settings.cuts));
    all.put("combine", spell(settings.combine));
    all.put("grid", spell(settings.grid));
    all.put("grid-size", Integer.toString(settings.gridSize));
    all.put("coverage", Cells.spell(settings.coverage));
    all.put("seed", Long.toString(settings.seed));
    if (!settings.keepRows) {
      all.put("keep-rows", "false");
    }
    settings.time.describeIn(all);
    return all;
  }

  private static String spell(Enum<?> choice) {
    return choice.name().toLowerCase(Locale.ROOT);
  }
}
