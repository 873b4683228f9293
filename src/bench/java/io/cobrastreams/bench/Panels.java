package io.cobrastreams.bench;

import io.cobrastreams.evaluation.Contender;
import io.cobrastreams.evaluation.ForecastScore;
import io.cobrastreams.evaluation.HorizonBacktest;
import io.cobrastreams.evaluation.HorizonResult;
import io.cobrastreams.format.file.RowFile;
import io.cobrastreams.training.Progress;
import io.cobrastreams.training.TrainingSettings;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.OptionalInt;

/** Forecasts of public panels, against the published figures of pretrained models. */
final class Panels {
  /**
   * A panel, its protocol, and the better of the figures of Chronos-2 and TiRex.
   *
   * @param season in steps
   */
  private record Panel(
      String file, int horizon, int windows, int season, double mase, double quantileLoss) {}

  private static final List<Panel> PANELS =
      List.of(
          new Panel("m4-hourly", 48, 1, 24, 0.722, 0.0202),
          new Panel("epf-np", 24, 20, 24, 0.850, 0.0297),
          new Panel("nn5", 56, 1, 1, 0.548, 0.143),
          new Panel("pasta", 28, 10, 7, 0.685, 0.556),
          new Panel("m4-weekly", 13, 1, 1, 1.990, 0.0367),
          new Panel("hospital", 12, 1, 12, 0.740, 0.0507),
          new Panel("car-parts", 12, 1, 12, 0.836, 0.966));

  private Panels() {}

  static void run(Workbench bench, Results results) throws Exception {
    double[] sums = new double[6];
    for (Panel panel : PANELS) {
      HorizonResult found = test(panel, bench.file("sorted"));
      int quarter = panel.horizon / 4;
      double[] figures = {
        found.of(Contender.DEFAULT, ForecastScore::mase) / panel.mase,
        found.of(Contender.DEFAULT, ForecastScore::quantileLoss) / panel.quantileLoss,
        found.of(HorizonResult.POOLED, ForecastScore::quantileLoss) / panel.quantileLoss,
        found.of(HorizonResult.NAIVE, ForecastScore::mase) / panel.mase,
        ForecastScore.sum(found.byStep().subList(0, quarter)).bandCoverage(),
        ForecastScore.sum(found.byStep().subList(panel.horizon - quarter, panel.horizon))
            .bandCoverage()
      };
      Arrays.setAll(
          sums, at -> sums[at] + (at < 4 ? Math.log(figures[at]) : figures[at]) / PANELS.size());
      results.check(
          panel.file + ": at most 1.10 of the pretrained MASE, and a fit in two minutes",
          describe(figures) + String.format(Locale.ROOT, "; %.0f s", found.fitSeconds()),
          figures[0] <= 1.1 && found.fitSeconds() < 120);
    }
    Arrays.setAll(sums, at -> at < 4 ? Math.exp(sums[at]) : sums[at]);
    results.check(
        "Their means: at most 1.00 in MASE and 1.05 in quantile loss; the 80% band holds 76–84%",
        describe(sums),
        sums[0] <= 1
            && sums[1] <= 1.05
            && Arrays.stream(sums, 4, 6).allMatch(share -> share >= 0.76 && share <= 0.84));
  }

  private static HorizonResult test(Panel panel, Path folder) {
    TrainingSettings.Builder settings =
        TrainingSettings.forLabel("y").time("time").entity("series").horizon(panel.horizon);
    // The pretrained models were not told of the promotions.
    settings.ignore(panel.file.equals("pasta") ? List.of("promo") : List.of());
    return HorizonBacktest.run(
        settings.build(),
        RowFile.read(Path.of("../shared/panels", panel.file + ".csv.gz")).rows(),
        folder,
        new HorizonBacktest.Protocol(
            OptionalInt.of(panel.windows), List.of(), OptionalInt.of(panel.season)),
        Progress.SILENT);
  }

  private static String describe(double[] figures) {
    return String.format(
        Locale.ROOT,
        "MASE %.3f, quantile loss %.3f (pooled %.3f), naive MASE %.3f, band %.1f%% then %.1f%%",
        figures[0],
        figures[1],
        figures[2],
        figures[3],
        100 * figures[4],
        100 * figures[5]);
  }
}
