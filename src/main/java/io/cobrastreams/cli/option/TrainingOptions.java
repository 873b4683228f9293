package io.cobrastreams.cli.option;

import io.cobrastreams.cli.console.UsageException;
import io.cobrastreams.training.TrainingSettings;
import io.cobrastreams.training.TrainingSettings.Combine;
import io.cobrastreams.training.TrainingSettings.Grid;
import io.cobrastreams.training.TrainingSettings.Preset;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of every command that fits a model. The defaults are {@link TrainingSettings}'s. */
public final class TrainingOptions {
  @Option(names = "--label", paramLabel = "COL", description = "The column to predict.")
  private @Nullable String label;

  @Option(
      names = "--ignore",
      paramLabel = "COL",
      split = ",",
      description = "Columns that are not features.")
  private List<String> ignore = new ArrayList<>();

  @Option(
      names = "--preset",
      paramLabel = "default|paper",
      description = "The estimator: our cross-fitted one (default), or exactly the paper's.")
  private @Nullable Preset preset;

  @Option(
      names = "--machines",
      paramLabel = "NAME",
      split = ",",
      description =
          "The machines to combine: built-in ones such as lasso and forest, a plug-in's, or"
              + " column:NAME for a prediction that the record carries. Default: the preset's.")
  private List<String> machines = new ArrayList<>();

  @Option(
      names = "--epsilon",
      paramLabel = "E",
      description = "How close two outputs must be to agree. Default: calibrated.")
  private @Nullable Double epsilon;

  @Option(
      names = "--quorum",
      paramLabel = "Q",
      description = "How many machines must agree on a neighbor. Default: calibrated.")
  private @Nullable Integer quorum;

  @Option(
      names = "--coverage",
      paramLabel = "SHARE",
      description = "The share of true values that the interval should hold. Default: 0.9.")
  private @Nullable Double coverage;

  @Option(
      names = "--cut",
      paramLabel = "SHARE|random",
      description =
          "Fit the machines on this share of the rows and fill the matrix with the rest."
              + " Default: no cut but cross-fitting; 0.5 under --preset paper.")
  private @Nullable String cut;

  @Option(
      names = "--cuts",
      paramLabel = "N",
      description = "Fit N estimators, each on its own division of the rows. Default: 1.")
  private @Nullable Integer cuts;

  @Option(
      names = "--combine",
      paramLabel = "mean|median",
      description = "How the predictions of several cuts become one. Default: mean.")
  private @Nullable Combine combine;

  @Option(
      names = "--grid",
      paramLabel = "log|linear",
      description = "The spacing of the values of epsilon that calibration tries. Default: log.")
  private @Nullable Grid grid;

  @Option(
      names = "--grid-size",
      paramLabel = "N",
      description = "How many values of epsilon calibration tries. Default: 200.")
  private @Nullable Integer gridSize;

  @Option(
      names = "--seed",
      paramLabel = "N",
      description = "Seeds every random choice. Default: 1.")
  private @Nullable Long seed;

  @Option(
      names = "--fit-threads",
      paramLabel = "N",
      description = "Threads for a fit; the model does not depend on it. Default: one a core.")
  private @Nullable Integer fitThreads;

  public Optional<String> label() {
    return Optional.ofNullable(label);
  }

  /** Returns the settings; it is a usage error if they name no label. */
  public TrainingSettings settings() {
    return settings(
        label()
            .orElseThrow(() -> new UsageException("Name the column to predict with --label COL.")));
  }

  /** Returns the settings for data whose label the command knows. */
  public TrainingSettings settings(String column) {
    try {
      TrainingSettings.Builder settings = TrainingSettings.forLabel(column);
      settings.ignore(ignore).machines(machines);
      ifSet(preset, settings::preset);
      ifSet(epsilon, settings::epsilon);
      ifSet(quorum, settings::quorum);
      ifSet(coverage, settings::coverage);
      ifSet(cut, share -> cut(settings, share));
      ifSet(cuts, settings::cuts);
      ifSet(combine, settings::combine);
      ifSet(grid, settings::grid);
      ifSet(gridSize, settings::gridSize);
      ifSet(seed, settings::seed);
      ifSet(fitThreads, settings::threads);
      return settings.build();
    } catch (IllegalArgumentException e) {
      throw new UsageException(String.valueOf(e.getMessage()));
    }
  }

  private static void cut(TrainingSettings.Builder settings, String share) {
    if (share.equalsIgnoreCase("random")) {
      settings.randomCut();
      return;
    }
    try {
      settings.cut(Double.parseDouble(share));
    } catch (NumberFormatException e) {
      throw new UsageException("cut must be a share such as 0.5, or random, but is " + share + ".");
    }
  }

  private static <T> void ifSet(@Nullable T value, Consumer<T> setter) {
    if (value != null) {
      setter.accept(value);
    }
  }
}
