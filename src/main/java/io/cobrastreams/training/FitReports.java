package io.cobrastreams.training;

import io.cobrastreams.explanation.ExplanationParts;
import io.cobrastreams.feature.Cells;
import io.cobrastreams.model.FitReport;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;

/** Writes down how a model was made and how well it did. */
final class FitReports {
  private FitReports() {}

  static FitReport of(
      TrainingSet sample,
      TrainingSettings settings,
      FittedMachines machines,
      Cut first,
      List<? extends FinishedCut> cuts,
      ExplanationParts explanations) {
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
    Map<String, String> described = SettingsByFlag.of(settings);
    if (sample.label().classes() != null) {
      described.put("machines", String.join(",", machines.tried()));
    }
    if (settings.randomCut) {
      double retainedShare = (double) first.retained().rows() / sample.examples().size();
      described.put("drawn-cut", Cells.spell(1 - retainedShare));
    }
    return new FitReport(
        sample.rows(),
        sample.skipped(),
        Collections.unmodifiableMap(sample.leftOut()),
        Stream.concat(
                sample.warnings().stream(),
                FitChecks.warnings(sample, machines.serving(), first, cuts.get(0), explanations)
                    .stream())
            .toList(),
        Collections.unmodifiableMap(described),
        scores,
        machines.failed(),
        mean(cuts, FinishedCut::error),
        cuts.get(0).calibration());
  }

  private static <T> double mean(List<? extends T> cuts, ToDoubleFunction<T> figure) {
    return cuts.stream().mapToDouble(figure).average().orElseThrow();
  }
}
