package io.cobrastreams.training;

import io.cobrastreams.feature.Cells;
import io.cobrastreams.model.FitReport;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.ToDoubleFunction;

/** Writes down how a model was made and how well it did. */
final class FitReports {
  private FitReports() {}

  static FitReport of(
      TrainingSet sample,
      TrainingSettings settings,
      FittedMachines machines,
      Cut first,
      List<? extends FinishedCut> cuts) {
    List<FitReport.MachineScore> scores = new ArrayList<>();
    for (String name : machines.serving()) {
      List<FitReport.MachineScore> byCut =
          cuts.stream().map(cut -> cut.score(machines.serving().indexOf(name), name)).toList();
      scores.add(
          new FitReport.MachineScore(
              name,
              mean(byCut, FitReport.MachineScore::error),
              mean(byCut, FitReport.MachineScore::weight)));
    }
    Map<String, String> described = describe(settings);
    if (sample.label().classes() != null) {
      described.put("machines", String.join(",", machines.tried()));
    }
    if (settings.randomCut) {
      double retainedShare = (double) first.retained().rows() / sample.examples().size();
      described.put("drawn-cut", Cells.spell(1 - retainedShare));
    }
    return new FitReport(
        sample.examples().size(),
        sample.skipped(),
        Collections.unmodifiableMap(sample.leftOut()),
        sample.warnings(),
        Collections.unmodifiableMap(described),
        scores,
        machines.failed(),
        mean(cuts, FinishedCut::error),
        cuts.get(0).calibration());
  }

  /** Returns the settings that shape a model, by the names of their flags. */
  static Map<String, String> describe(TrainingSettings settings) {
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
    all.put("preset", spell(settings.preset));
    all.put("machines", String.join(",", settings.machines));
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

  private static <T> double mean(List<? extends T> cuts, ToDoubleFunction<T> figure) {
    return cuts.stream().mapToDouble(figure).average().orElseThrow();
  }
}
